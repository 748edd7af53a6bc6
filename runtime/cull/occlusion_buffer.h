// Takes occluders and boxes from the level to the screen, for the coverage buffer.
#pragma once

#include "runtime/cull/coverage.h"
#include "runtime/cull/projection.h"

namespace leafbin {

/// Several levels can share one buffer. Each passes its own projection, which is the camera's times its placement.
class OcclusionBuffer {
public:
    /// True if occlusion can be used for a picture of this size.
    static bool suits(const Camera& camera) {
        return std::min(camera.width, camera.height) > 0 && std::max(camera.width, camera.height) <= 8192;
    }

    /// Starts a frame. It costs nothing until the first occluder.
    void begin(std::uint32_t width, std::uint32_t height);
    /// Draws a flat convex polygon, which hides things whichever side it is seen from.
    void add_occluder(const Projection& projection, std::span<const Vec3> corners, Vec3 normal);
    /// True only if no pixel of the box can show. Any number of threads may ask at once.
    bool hides(const Projection& projection, const Box& box) const;

    /// Counts the occluders of this frame, so that a caller can tell whether any were added since it last looked.
    std::uint32_t occluder_count() const { return occluder_count_; }
    bool empty() const { return empty_; }
    /// A lower bound on the nearness at a pixel, counted from the bottom left; 0 where nothing covers it.
    float nearness_at(int x, int y) const;

    /// True if more than one level draws into it in this frame.
    bool is_shared = false;

private:
    void clear();
    Vec2 to_screen(const ClipPoint& point) const;
    /// Clips and projects a polygon, and multiplies its nearness by `bias`. Returns what use(ScreenPolygon) returns, or
    /// false if none of the polygon is on screen.
    template <class Use>
    bool project(std::span<const ClipPoint> corners, Vec3 nearness, float bias, Use use) const;

    std::uint32_t occluder_count_ = 0;
    Coverage coverage_;
    Vec2 half_size_;
    bool empty_ = true;
};

}  // namespace leafbin
