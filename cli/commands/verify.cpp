// leafbin verify: checks a level's structure, geometry and budgets.
#include "cli/commands/commands.h"

namespace leafbin {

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
    return put_findings(findings, arguments, "ok", "faults", arguments.level.string() + ": no faults");
}

}  // namespace leafbin
