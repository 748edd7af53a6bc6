#include <cstdio>

#include "cli/terminal.h"
#include "compiler/command/commands.h"
#include "compiler/core/failure.h"
#include "compiler/core/os.h"

namespace leafbin {

CompileEvents terminal_events(bool quiet) {
    const bool shows_progress = !quiet && stderr_is_terminal();
    const std::string erase_line = shows_progress ? "\r\x1b[K" : "";
    return {
        .on_stage =
            [=](std::string_view stage) {
                exit_on_crash("");
                if (shows_progress)
                    std::fputs(fmt::format("{}{}{}", erase_line, stage, stage.empty() ? "" : "...").c_str(), stderr);
            },
        .on_scene =
            [=](const std::filesystem::path& scene) {
                exit_on_crash(fmt::format("{}leafbin: {}: the importer crashed on this file, which may be damaged\n",
                                          erase_line, printable(scene.string())));
            },
        .on_warning = [=](std::string_view text) { say(erase_line + "warning: ", text); },
        .on_print =
            [=](std::string_view text) {
                if (!quiet) say(erase_line, text);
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

}  // namespace leafbin
