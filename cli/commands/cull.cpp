// leafbin cull: measures what some views cost.
#include "cli/commands/commands.h"
#include "cli/inspect/view_cost.h"

namespace leafbin {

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

}  // namespace leafbin
