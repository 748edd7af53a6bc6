// Takes occluders and boxes from the level to the screen, for the coverage buffer.
#pragma once

#include "runtime/cull/coverage.h"
#include "runtime/cull/projection.h"

namespace leafbin {

class OcclusionBuffer {
public:
    static constexpr std::uint32_t max_size = 8192;

    /// Starts a frame. It costs nothing until the first occluder.
    void begin(const Projection& projection, std::uint32_t width, std::uint32_t height);
    /// Draws a flat convex polygon, which hides things whichever side it is seen from.
    void add_occluder(std::span<const Vec3> corners, Vec3 normal);
    /// True only if no pixel of the box can show.
    bool hides(const Box& box) const;

    bool empty() const { return empty_; }
    /// A lower bound on the nearness at a pixel, counted from the bottom left; 0 where nothing covers it.
    float nearness_at(int x, int y) const;

private:
    void clear();
    Vec2 to_screen(const ClipPoint& point) const;
    /// Clips and projects a polygon, and multiplies its nearness by `bias`. Returns what use(ScreenPolygon) returns, or
    /// false if none of the polygon is on screen.
    template <class Use>
    bool project(std::span<const ClipPoint> corners, Vec3 nearness, float bias, Use use) const;

    Projection projection_;
    Coverage coverage_;
    Vec2 half_size_;
    bool empty_ = true;
};

}  // namespace leafbin
