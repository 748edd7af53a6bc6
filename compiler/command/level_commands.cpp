// The commands that read compiled levels.
#include "cli/terminal.h"
#include "compiler/command/commands.h"
#include "compiler/inspect/diff.h"
#include "compiler/inspect/expect.h"
#include "compiler/inspect/export_glb.h"
#include "compiler/inspect/info.h"
#include "compiler/inspect/report.h"
#include "compiler/inspect/surface_match.h"
#include "compiler/inspect/text_files.h"
#include "compiler/inspect/view_cost.h"

namespace leafbin {
namespace {

std::vector<Viewpoint> views_of(const Arguments& arguments) {
    return arguments.views.empty() ? std::vector<Viewpoint>{} : read_viewpoints(arguments.views);
}

int save(const Arguments& arguments, std::span<const std::byte> bytes) {
    refuse_to_overwrite(arguments.output, {&arguments.level, 1});
    expect_none(write_file(arguments.output, bytes));
    return exit_done;
}

int conclude(const Findings& findings, const Arguments& arguments, const char* verdict, const char* list,
             const std::string& all_well) {
    if (arguments.json) {
        put(findings.as_json(verdict, list));
    } else if (!findings.empty() || !arguments.quiet) {
        put(findings.empty() ? printable(all_well) + "\n" : findings.as_text());
    }
    return findings.empty() ? exit_done : exit_failed;
}

}  // namespace

int run_info(const Arguments& arguments) {
    const Level level = expect(Level::open(arguments.level));
    put(arguments.json ? info_as_json(level) : info_as_text(level));
    return exit_done;
}

int run_export(const Arguments& arguments) {
    const Level level = expect(Level::open(arguments.level));
    // A server's level draws nothing, but its surface is still worth looking at.
    const bool takes_all = !level.has_render_data() && !arguments.view;
    return save(arguments,
                export_glb(takes_all ? gather_all(level) : gather_drawn(level, arguments.view, arguments.camera),
                           level.origin()));
}

int run_cull(const Arguments& arguments) {
    const std::vector<ViewCost> costs =
        measure_views(expect(Level::open(arguments.level)), views_of(arguments), arguments.camera, arguments.repeats);
    const ViewCost mean = mean_of(costs);
    if (arguments.json) {
        put(fmt::format("{{\"views\": {}, \"cull_us\": {:.3f}, \"triangles\": {}, \"batches\": {}, \"draws\": {}}}\n",
                        costs.size(), mean.cull_us, mean.triangles, mean.batches, mean.draws));
    } else {
        put(fmt::format("{} views, on average {:.1f} us, {:.0f} triangles, {:.1f} batches, {:.1f} draws\n",
                        costs.size(), mean.cull_us, mean.triangles, mean.batches, mean.draws));
    }
    return exit_done;
}

int run_verify(const Arguments& arguments) {
    Findings findings;
    const Result<Level> level = Level::open(arguments.level);
    if (level) {
        verify_level(*level, findings);
        if (!arguments.sources.files.empty())
            verify_source(*level, arguments.sources, arguments.options, terminal_events(true), findings);
        verify_budgets(*level, arguments.budgets, views_of(arguments), arguments.camera, findings);
    } else {
        if (!arguments.json) throw Failure(level.error().message);
        findings.add({"load", level.error().message});
    }
    return conclude(findings, arguments, "ok", "faults", arguments.level.string() + ": no faults");
}

int run_diff(const Arguments& arguments) {
    const Level before = expect(Level::open(arguments.level));
    const Level after = expect(Level::open(arguments.other_level));
    Findings findings;
    if (arguments.surface) {
        compare_surfaces(before, after, {arguments.tolerance}, findings);
    } else {
        diff_levels(before, after, views_of(arguments), arguments.camera, findings);
    }
    return conclude(findings, arguments, "equal", "changes",
                    arguments.surface ? "the surfaces match" : "the levels are equal");
}

int run_report(const Arguments& arguments) {
    const std::string page = report_as_html(expect(Level::open(arguments.level)));
    return save(arguments, std::as_bytes(std::span(page)));
}

}  // namespace leafbin
