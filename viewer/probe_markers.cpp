#include "viewer/probe_markers.h"

#include <numbers>
#include <numeric>

#include "leafbin/debug.h"

namespace leafbin {
namespace {

// Only this many probes are shown, those nearest to the eye, because each ball is rebuilt in every frame.
constexpr std::size_t most_shown = 1500;
// The radius of a ball, in metres.
constexpr float radius = 0.12F;
// The exposed light that is shown as one half. It is the surface shader's, so that the balls are as bright as the
// picture.
constexpr float tone_midpoint = 0.55F;

// The corners of the triangles of a unit ball. Each face of an octahedron is cut into four.
std::vector<Vec3> ball() {
    std::vector<Vec3> corners;
    for (unsigned octant = 0; octant < 8; ++octant) {
        const Vec3 sign = Box{{-1, -1, -1}, {1, 1, 1}}.corner(octant);
        const Vec3 a{sign.x, 0, 0};
        const Vec3 b{0, sign.y, 0};
        const Vec3 c{0, 0, sign.z};
        for (const Vec3 corner : {a, a + b, a + c, b, b + c, b + a, c, c + a, c + b, a + b, b + c, c + a})
            corners.push_back(normalize(corner));
    }
    return corners;
}

}  // namespace

ProbeMarkers::ProbeMarkers(Level level) : level_(std::move(level)), positions_(probe_positions(level_)) {}

void ProbeMarkers::draw(DebugDraw& debug, const Camera& camera, const Mat4& model, float exposure) {
    const Vec3 eye = unproject(inverse(camera.view_projection * model), {0, 0, -1});
    std::vector<std::uint32_t> nearest(positions_.size());
    std::iota(nearest.begin(), nearest.end(), 0U);
    const std::size_t count = std::min(nearest.size(), most_shown);
    std::ranges::nth_element(nearest, nearest.begin() + static_cast<std::ptrdiff_t>(count), {},
                             [&](std::uint32_t probe) { return length_squared(positions_[probe] - eye); });
    static const std::vector<Vec3> normals = ball();
    for (const std::uint32_t probe : std::span(nearest).first(count)) {
        const auto [known, is_new] = lights_.try_emplace(probe);
        if (is_new) known->second = light_at(level_, positions_[probe]);
        for (const Vec3 normal : normals) {
            Vec3 color = known->second.irradiance(normal) * (exposure / std::numbers::pi_v<float>);
            for (std::size_t k = 0; k < 3; ++k) color[k] /= color[k] + tone_midpoint;
            debug.add_corner(transform_point(model, positions_[probe] + normal * radius), color);
        }
    }
    debug.flush_triangles(camera);
}

}  // namespace leafbin
