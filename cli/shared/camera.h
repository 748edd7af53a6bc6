// The one camera of `export --view`, `cull` and the viewer.
#pragma once

#include <optional>
#include <string_view>

#include "leafbin/render_queue.h"

namespace leafbin {

/// In world coordinates, the level's origin included.
struct Viewpoint {
    DVec3 eye;
    DVec3 target;
};

struct CameraSettings {
    float fov_degrees = 60;
    std::uint32_t width = 1280;
    std::uint32_t height = 720;
    float near_distance = 0.1F;
    float far_distance = 1000;
    Vec3 up{0, 1, 0};
    CullOptions culling;
    /// The patterns of --hide.
    std::vector<std::string> hide;

    Camera camera(const Viewpoint& viewpoint, DVec3 origin) const;
};

/// Reads numbers that are separated by spaces or commas. Returns nothing unless there are exactly `count`, all finite.
std::optional<std::vector<double>> parse_numbers(std::string_view text, std::size_t count);
/// Reads "EX EY EZ TX TY TZ". Returns nothing if it is malformed, or if the eye is at the target.
std::optional<Viewpoint> parse_viewpoint(std::string_view text);

/// A scene of just this level and its nodes, up to date, in the level's own coordinates.
Result<Scene> scene_of(const Level& level, std::span<const std::string> hide = {});

}  // namespace leafbin
