#include "cli/inspect/view_cost.h"

#include <chrono>

#include "cli/inspect/expect.h"
#include "cli/shared/hiding.h"
#include "runtime/math/geometry.h"

namespace leafbin {
namespace {

template <class Work>
double median_microseconds(std::uint32_t repeats, Work work) {
    assert(repeats > 0);
    std::vector<double> times(repeats);
    for (double& time : times) {
        const auto start = std::chrono::steady_clock::now();
        work();
        time = std::chrono::duration<double, std::micro>(std::chrono::steady_clock::now() - start).count();
    }
    std::ranges::sort(times);
    return times[times.size() / 2];
}

ViewCost cost_of(const View& view, double microseconds) {
    ViewCost cost{microseconds, static_cast<double>(view.triangle_count()), static_cast<double>(view.batches().size()),
                  static_cast<double>(view.draws().size() + view.instance_draws().size())};
    for (const InstanceDraw& draw : view.instance_draws()) cost.batches += count_of(draw.batches);
    return cost;
}

ViewCost cost_of(const RenderQueue& queue, double microseconds) {
    ViewCost cost{microseconds, static_cast<double>(queue.triangle_count()), 0,
                  static_cast<double>(queue.items().size())};
    for (const RenderItem& item : queue.items()) cost.batches += count_of(item.batches);
    for (const PlacedView& placed : queue.views()) {
        cost.batches += count_of(placed.view->batches());
        for (const Draw& draw : placed.view->draws()) cost.batches -= count_of(draw.batches);
    }
    return cost;
}

}  // namespace

std::vector<ViewCost> measure_views(const Level& level, std::span<const Viewpoint> viewpoints,
                                    const CameraSettings& settings, std::uint32_t repeats) {
    const bool draws_nodes = std::ranges::any_of(level.nodes(), [](const NodeDesc& node) {
        return node.kind == NodeKind::mesh || node.kind == NodeKind::level;
    });
    Scene scene = expect(scene_of(level, settings.hide));
    RenderQueue queue;
    View view(level);
    for (const std::uint32_t instance : expect(instances_to_hide(level, settings.hide)))
        view.set_hidden(instance, true);
    std::vector<ViewCost> costs;
    for (const Viewpoint& viewpoint : viewpoints) {
        const Camera camera = settings.camera(viewpoint, level.origin());
        const std::vector<Error> errors = scene.stream(Vec3(viewpoint.eye - level.origin()), settings.far_distance);
        if (!errors.empty()) throw Failure(errors[0].message);
        const double time = median_microseconds(repeats, [&] {
            if (draws_nodes) {
                queue.build(scene, camera, settings.culling);
            } else {
                view.cull(camera, settings.culling);
            }
        });
        costs.push_back(draws_nodes ? cost_of(queue, time) : cost_of(view, time));
    }
    return costs;
}

ViewCost mean_of(std::span<const ViewCost> costs) {
    ViewCost mean;
    for (const auto part : {&ViewCost::cull_us, &ViewCost::triangles, &ViewCost::batches, &ViewCost::draws}) {
        for (const ViewCost& cost : costs) mean.*part += cost.*part;
        mean.*part /= std::max(count_of(costs), 1U);
    }
    return mean;
}

}  // namespace leafbin
