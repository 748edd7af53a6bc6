// Simplifies triangles with attributes, step by step, to ever larger errors.
//
// It collapses edges (collapse.h), and thins out the components that are too small to see (thinning.h). There is no
// priority queue: each step sweeps over the points and makes every collapse that fits its error, so the order comes
// from taking small steps. The result depends only on the input.
#pragma once

#include "compiler/lod/simplifier/surface.h"

namespace leafbin {

class Simplifier {
public:
    /// `shown` has the result of attributes_that_show() for each material, and must outlive this. A point for which
    /// is_locked() is true never moves, and no edge between two such points is lost from the mesh's outline.
    Simplifier(WorkingMesh mesh, std::span<const AttributeSet> shown,
               const std::function<bool(std::uint32_t)>& is_locked);

    /// Goes on simplifying, until the surface or its look is about `error` from the mesh that it started as. The error
    /// is in the units of the positions. Everything stays within `bounds`, which must hold the mesh.
    void simplify_to(float error, const Box& bounds);

    std::uint32_t triangle_count() const { return surface_.triangle_count; }
    WorkingMesh result() const { return surface_.result(); }
    const Surface& surface() const { return surface_; }

private:
    /// Returns how many points it collapsed.
    std::uint32_t sweep(float limit);

    Surface surface_;
    struct Waiting {
        /// The least squared error at which the point might collapse.
        float needs = 0;
        /// The last sweep in which a neighbour collapsed.
        std::uint32_t touched = 0;
    };
    std::vector<Waiting> waiting_;
    std::vector<std::uint32_t> free_points_;
    std::uint32_t sweep_count_ = 0;
};

}  // namespace leafbin
