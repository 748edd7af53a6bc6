// Whole frames, from the camera to the last pixel, on whatever OpenGL there is.
#include "runtime/level/level_data.h"
#include "tests/benchmarks/subject.h"
#include "tests/support/camera_rig.h"

namespace leafbin::bench {
namespace {

constexpr std::size_t views_drawn = 6;

std::vector<Camera> some_cameras(const Subject& subject) {
    std::vector<Camera> cameras;
    for (std::size_t v = 0; v < subject.views.size(); v += (subject.views.size() + views_drawn - 1) / views_drawn)
        cameras.push_back(subject.camera(subject.views[v]));
    return cameras;
}

// One upload serves every case.
test::CameraRig& shared_rig(const Level& level) {
    static auto* rig = new test::CameraRig(level);
    return *rig;
}

void draw(benchmark::State& state, const Level& level, std::span<const Camera> cameras, const CullOptions& options) {
    test::CameraRig& rig = shared_rig(level);
    // The driver compiles shaders on first use.
    static const test::Picture warm_up = rig.shoot(cameras[0], {.cull = false});
    rig.display.camera.culling = options;
    while (state.KeepRunning()) {
        for (const Camera& camera : cameras) {
            expect(rig.stage->draw(rig.display, camera, camera));
            glFinish();
        }
    }
    report_time_per_item(state, cameras.size());
}

void compare_detail(benchmark::State& state, const Level& level, std::span<const Camera> cameras) {
    test::CameraRig& rig = shared_rig(level);
    while (state.KeepRunning()) {
        double share = 0;
        for (const Camera& camera : cameras) {
            const test::Picture full = rig.shoot(camera, {.lod = false});
            share +=
                static_cast<double>(test::differing(full, rig.shoot(camera), 16)) / count_of(full) / count_of(cameras);
        }
        state.counters["share of pixels off by over 16"] = share;
    }
}

// Flies from view to view, above the roofs and back down, with a quarter of the level's size to draw from.
void stream(benchmark::State& state, const Subject& subject) {
    const std::uint64_t budget = subject.level.data().file.size() / 4;
    test::CameraRig streamed(subject.level, {.budget = budget});
    std::uint64_t peak = 0;
    std::size_t differing = 0;
    while (state.KeepRunning()) {
        for (std::size_t step = 0; step + 2 < subject.views.size() * 2; ++step) {
            Viewpoint view = subject.views[step / 2];
            const DVec3 next = subject.views[step / 2 + 1].eye;
            if (step % 2 == 1)
                view = {(view.eye + next) / 2 + DVec3{0, 60, 0},
                        (view.eye + next) / 2 + normalize(next - view.eye) * 50};
            differing += test::differing(streamed.shoot(subject.camera(view)),
                                         shared_rig(subject.level).shoot(subject.camera(view)));
            peak = std::max(peak, streamed.stats.resident_bytes);
        }
    }
    state.counters["differing pixels"] = static_cast<double>(differing);
    state.counters["peak share of budget"] = static_cast<double>(peak) / static_cast<double>(budget);
}

}  // namespace

void add_frames(const Subject& subject) {
    for (const auto& entry : {std::pair("default", CullOptions{}),

                              {"frustum", {.occlusion = false, .lod = false}},
                              {"everything", {.cull = false}}}) {
        add(std::string("frame/") + entry.first, [=, &subject](benchmark::State& state) {
            draw(state, subject.level, some_cameras(subject), entry.second);
        });
    }
    for (const auto& entry :
         {std::pair("default", CullOptions{}), {"full detail", {.lod = false}}, {"everything", {.cull = false}}}) {
        add(std::string("frame/overhead, ") + entry.first, [=, &subject](benchmark::State& state) {
            draw(state, subject.level, std::array{subject.overhead()}, entry.second);
        });
    }
    add("picture/detail levels",
        [&](benchmark::State& state) { compare_detail(state, subject.level, some_cameras(subject)); });
    add("picture/detail levels, overhead",
        [&](benchmark::State& state) { compare_detail(state, subject.level, std::array{subject.overhead()}); });
    add("picture/streaming", [&](benchmark::State& state) { stream(state, subject); });
}

}  // namespace leafbin::bench
