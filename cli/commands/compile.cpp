#include "cli/commands/commands.h"
#include "cli/inspect/depfile.h"
#include "cli/inspect/expect.h"
#include "cli/inspect/summary.h"
#include "cli/shared/terminal.h"

namespace leafbin {
namespace {

std::string summary_of(const std::filesystem::path& output, const CompiledLevel& compiled) {
    const Level level = expect(Level::borrow(compiled.bytes, Trust::trusted));
    const Summary summary = summarise(level);
    std::string text = fmt::format(
        "{}: {}, {} triangles, {} vertices in {} buffers, {} leaves, {} bins, {} textures, {} nodes\n",
        printable(output.string()), format_bytes(compiled.bytes.size()), summary.triangles, summary.vertices,
        level.vertex_buffers().size(), level.leaf_count(), summary.bins, level.textures().size(), level.nodes().size());
    if (!level.instances().empty()) text += fmt::format("{:>10}  instances\n", level.instances().size());
    for (const auto& [name, value] : compiled.counts) text += fmt::format("{:>10}  {}\n", value, name);
    std::string stages;
    double total = 0;
    for (const auto& [name, seconds] : compiled.stages) {
        stages += fmt::format("{}{} {:.2f}", stages.empty() ? "" : ", ", name, seconds);
        total += seconds;
    }
    return text + fmt::format("{:>8.2f} s  {}\n", total, stages);
}

// TrenchBroom draws such a file as a line, which leads through the hole.
void write_point_files(const Arguments& arguments, const CompiledLevel& compiled) {
    for (std::size_t k = 0; k < compiled.leaks.size(); ++k) {
        std::filesystem::path path = arguments.output;
        path.replace_extension(k == 0 ? ".pts" : fmt::format(".{}.pts", k + 1));
        std::string text;
        for (const DVec3 point : compiled.leaks[k].second)
            text += fmt::format("{:.2f} {:.2f} {:.2f}\n", point.x, point.y, point.z);
        refuse_to_overwrite(path, compiled.files_read);
        expect_none(write_file(path, std::as_bytes(std::span(text))));
        if (!arguments.quiet)
            say("", fmt::format("{} shows the way out of {}", path.string(), compiled.leaks[k].first.string()));
    }
}

}  // namespace

int run_compile(const Arguments& arguments) {
    CompileEvents events = terminal_events(arguments.quiet);
    events.on_read = arguments.on_read;
    Result<CompiledLevel> result = compile(arguments.sources, arguments.options, events);
    events.on_stage("");
    if (!result && result.error().code == ErrorCode::bad_usage) {
        say("leafbin: ", result.error().message);
        return exit_usage;
    }
    CompiledLevel compiled = expect(std::move(result));
    if (!arguments.config.empty()) compiled.files_read.push_back(arguments.config);
    refuse_to_overwrite(arguments.output, compiled.files_read);
    const std::string summary = summary_of(arguments.output, compiled);
    write_point_files(arguments, compiled);
    // The level goes last, so that any failure leaves the old one.
    if (!arguments.depfile.empty()) {
        const std::string rule = depfile_text(arguments.output, compiled.files_read);
        compiled.files_read.push_back(arguments.output);
        refuse_to_overwrite(arguments.depfile, compiled.files_read);
        expect_none(write_file(arguments.depfile, std::as_bytes(std::span(rule))));
    }
    expect_none(write_file(arguments.output, compiled.bytes));
    if (!arguments.quiet) put(summary);
    return exit_done;
}

}  // namespace leafbin
