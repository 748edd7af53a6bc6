// Renders levels without a display, as the viewer does.
#pragma once

#include "cli/inspect/expect.h"
#include "viewer/level_viewer.h"

namespace leafbin::test {

using Picture = std::vector<Rgb8>;
inline constexpr Rgb8 magenta{255, 0, 255};

class CameraRig {
public:
    explicit CameraRig(const Level& level, const GpuOptions& gpu = {}) {
        expect_none(start_headless_gl());
        stage = expect(LevelViewer::open(level, gpu));
    }

    Picture shoot(const Camera& camera, const CullOptions& options = {}) {
        display.camera.culling = options;
        stage->scene.animate(display.seconds);
        stage->scene.update();
        stats = expect(stage->draw(display, camera, camera)).stats;
        return stage->canvas.pixels();
    }

    /// Through the level's first camera.
    Picture shoot(std::uint32_t width, std::uint32_t height) {
        return shoot(stage->scene.camera(stage->cameras().at(0), width, height));
    }

    std::unique_ptr<LevelViewer> stage;
    Display display{.background = magenta};
    FrameStats stats;
};

/// How many pixels differ by more than `tolerance` in any channel.
inline std::size_t differing(const Picture& a, const Picture& b, int tolerance = 0) {
    std::size_t count = std::max(a.size(), b.size()) - std::min(a.size(), b.size());
    for (std::size_t at = 0; at < std::min(a.size(), b.size()); ++at) {
        count += std::max({std::abs(a[at][0] - b[at][0]), std::abs(a[at][1] - b[at][1]),
                           std::abs(a[at][2] - b[at][2])}) > tolerance
                     ? 1
                     : 0;
    }
    return count;
}

inline std::size_t background_in(const Picture& picture) {
    return std::ranges::count(picture, magenta);
}

}  // namespace leafbin::test
