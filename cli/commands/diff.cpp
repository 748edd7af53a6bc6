// leafbin diff: explains how one level differs from another.
#include "cli/inspect/diff.h"

#include "cli/commands/commands.h"
#include "cli/inspect/surface_match.h"

namespace leafbin {

int run_diff(const Arguments& arguments) {
    const Level before = expect(Level::open(arguments.level));
    const Level after = expect(Level::open(arguments.other_level));
    Findings findings;
    if (arguments.surface) {
        compare_surfaces(before, after, {arguments.tolerance}, findings);
    } else {
        diff_levels(before, after, views_of(arguments), arguments.camera, findings);
    }
    return put_findings(findings, arguments, "equal", "changes",
                        arguments.surface ? "the surfaces match" : "the levels are equal");
}

}  // namespace leafbin
