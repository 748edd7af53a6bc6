// What each culling technique is worth, by turning it off.
#include "runtime/cull/view_state.h"
#include "tests/benchmarks/subject.h"

namespace leafbin::bench {
namespace {

constexpr int steps_per_view = 4;

// Each view turns a little over a few frames, as a player's does.
std::vector<Camera> turning_cameras(const Subject& subject) {
    std::vector<Camera> cameras;
    for (Viewpoint view : subject.views) {
        for (int step = 0; step < steps_per_view; ++step) {
            cameras.push_back(subject.camera(view));
            view.target = view.target + cross(view.target - view.eye, DVec3{0, 0.01, 0});
        }
    }
    return cameras;
}

void measure(benchmark::State& state, const Level& level, std::span<const Camera> cameras, const CullOptions& options,
             const CullShortcuts& shortcuts) {
    View view(level);
    view.state().shortcuts = shortcuts;
    const double share = 1.0 / count_of(cameras);
    for (const Camera& camera : cameras) {
        view.cull(camera, options);
        state.counters["triangles"].value += static_cast<double>(view.triangle_count()) * share;
        state.counters["batches"].value += count_of(view.batches()) * share;
        state.counters["draws"].value += count_of(view.draw_list()) * share;
    }
    while (state.KeepRunning()) {
        for (const Camera& camera : cameras) view.cull(camera, options);
    }
    report_time_per_item(state, cameras.size());
}

}  // namespace

void add_culling(const Subject& subject) {
    const auto add_case = [&](const std::string& name, const CullOptions& options,
                              const CullShortcuts& shortcuts = {}) {
        add("cull/" + name, [=, &subject](benchmark::State& state) {
            measure(state, subject.level, turning_cameras(subject), options, shortcuts);
        });
    };
    constexpr CullOptions frustum{.occlusion = false, .lod = false};
    add_case("frustum", frustum);
    add_case("frustum, no subtree batches", frustum, {.whole_subtrees = false});
    add_case("frustum, a draw a leaf", frustum, {.whole_subtrees = false, .merging = false});
    add_case("frustum and detail levels", {.occlusion = false});
    add_case("frustum and occlusion", {.lod = false});
    add_case("default", {});
    for (const std::uint32_t gap : {0, 16, 64, 256}) add_case("join gap " + std::to_string(gap), {.join_gap = gap});
    for (const bool lod : {true, false}) {
        add(lod ? "cull/overhead" : "cull/overhead, full detail", [=, &subject](benchmark::State& state) {
            measure(state, subject.level, std::array{subject.overhead()}, {.lod = lod}, {});
        });
    }
}

}  // namespace leafbin::bench
