#include <chrono>
#include <cstdio>

#include "cli/commands/commands.h"
#include "cli/inspect/text_files.h"
#include "cli/os.h"
#include "cli/shared/terminal.h"
#include "compiler/support/failure.h"

namespace leafbin {

namespace {

// Draws the running stage on one line of the terminal, with a bar and the time left once it tells its progress.
class ProgressLine {
public:
    void begin(std::string_view stage) {
        stage_ = stage;
        start_ = Clock::now();
        draw(stage.empty() ? "" : "...");
    }

    void show(float share) const {
        constexpr std::size_t width = 30;
        const double spent = std::chrono::duration<double>(Clock::now() - start_).count();
        const auto filled = static_cast<std::size_t>(std::clamp(share, 0.0F, 1.0F) * width);
        const auto seconds = static_cast<long>(spent / std::max(share, 0.01F) - spent + 1);
        draw(fmt::format(" [{:<{}}] {:3.0f}%{}", std::string(filled, '#'), width, share * 100,
                         share < 0.05F ? "" : fmt::format(", {}:{:02} left", seconds / 60, seconds % 60)));
    }

private:
    using Clock = std::chrono::steady_clock;

    void draw(const std::string& rest) const { std::fputs(("\r\x1b[K" + stage_ + rest).c_str(), stderr); }

    std::string stage_;
    Clock::time_point start_;
};

}  // namespace

CompileEvents terminal_events(bool quiet) {
    const auto line = std::make_shared<ProgressLine>();
    const bool shows_progress = !quiet && stderr_is_terminal();
    const std::string erase_line = shows_progress ? "\r\x1b[K" : "";
    return {.on_stage =
                [=](std::string_view stage) {
                    guard_importer("");
                    if (shows_progress) line->begin(stage);
                },
            .on_scene =
                [=](const std::filesystem::path& scene) {
                    guard_importer(fmt::format("{}leafbin: {}: ", erase_line, printable(scene.string())));
                },
            .on_warning = [=](std::string_view text) { say(erase_line + "warning: ", text); },
            .on_print =
                [=](std::string_view text) {
                    if (!quiet) say(erase_line, text);
                },
            .on_progress =
                [=](float share) {
                    if (shows_progress) line->show(share);
                }};
}

void refuse_to_overwrite(const std::filesystem::path& output, std::span<const std::filesystem::path> inputs) {
    std::error_code ignored;
    for (const std::filesystem::path& input : inputs) {
        if (std::filesystem::equivalent(output, input, ignored))
            fail("{}: it is one of the inputs, and is not overwritten", output.string());
    }
}

void put(std::string_view text) {
    if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
        fail("cannot write to stdout: {}", std::generic_category().message(errno));
    }
}

int put_findings(const Findings& findings, const Arguments& arguments, const char* verdict_key, const char* list_key,
                 const std::string& text_if_none) {
    if (arguments.json) {
        put(findings.as_json(verdict_key, list_key));
    } else if (!findings.empty() || !arguments.quiet) {
        put(findings.empty() ? printable(text_if_none) + "\n" : findings.as_text());
    }
    return findings.empty() ? exit_done : exit_failed;
}

void save_output(const Arguments& arguments, std::span<const std::byte> bytes) {
    refuse_to_overwrite(arguments.output, {&arguments.level, 1});
    expect_none(write_file(arguments.output, bytes));
}

std::vector<Viewpoint> views_of(const Arguments& arguments) {
    return arguments.views.empty() ? std::vector<Viewpoint>{} : read_viewpoints(arguments.views);
}

}  // namespace leafbin
