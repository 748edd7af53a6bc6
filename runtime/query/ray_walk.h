// Finds, near to far, the triangles whose boxes a ray or a swept sphere passes through.
#pragma once

#include "leafbin/query.h"
#include "runtime/level/level_data.h"

namespace leafbin {

class TriangleVisitor {
public:
    /// Returns the largest t that still matters; a negative one ends the walk.
    virtual float visit(const FoundTriangle& found) = 0;

protected:
    ~TriangleVisitor() = default;
};

/// Boxes are grown by `radius`. A ray that is not finite visits nothing.
void walk_ray(const LevelData& level, const Ray& ray, float radius, TriangleVisitor& visitor);

/// The same, with a function in place of TriangleVisitor::visit().
template <class Visit>
void visit_along_ray(const LevelData& level, const Ray& ray, float radius, Visit visit) {
    struct Adapter final : TriangleVisitor {
        explicit Adapter(Visit& function) : call(function) {}
        float visit(const FoundTriangle& found) override { return call(found); }
        Visit& call;
    };
    Adapter adapter(visit);
    walk_ray(level, ray, radius, adapter);
}

}  // namespace leafbin
