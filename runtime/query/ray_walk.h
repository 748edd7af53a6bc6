// Finds, near to far, the triangles whose boxes a ray or a swept sphere passes through.
#pragma once

#include "leafbin/query.h"
#include "runtime/level/level_data.h"

namespace leafbin {

class TriangleVisitor {
public:
    /// Returns the largest t that still matters; a negative one ends the walk.
    virtual float visit(const Corners& corners, std::uint32_t bin, std::uint32_t leaf) = 0;

protected:
    ~TriangleVisitor() = default;
};

/// Boxes are grown by `radius`. A ray that is not finite visits nothing.
void walk_ray(const LevelData& level, const Ray& ray, float radius, TriangleVisitor& visitor);

}  // namespace leafbin
