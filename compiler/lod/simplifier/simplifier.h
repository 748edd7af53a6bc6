// Simplifies a mesh with attributes, in steps of ever larger error.
//
// Each step collapses edges (collapse.h), and then thins out the connected components that are too small to see
// (thinning.h). There is no priority queue. A step sweeps over the points and makes every collapse that fits its error,
// so cheap collapses come before costly ones only because the steps are small. The result depends only on the input.
#pragma once

#include "compiler/lod/simplifier/surface.h"

namespace leafbin {

class Simplifier {
public:
    /// `shown` has the result of attributes_that_show() for each material, and must outlive the simplifier.
    /// is_locked() is given a WorkingVertex::point. A locked point never moves, and no edge between two locked points
    /// is lost from the mesh's border.
    Simplifier(WorkingMesh mesh, std::span<const AttributeSet> shown,
               const std::function<bool(std::uint32_t)>& is_locked);

    /// Simplifies further, until the shape or the attributes differ from the original mesh by about `error`. The error
    /// is in the units of the positions, and is an estimate and not a bound. The result stays within `bounds`, which
    /// must hold the mesh.
    void simplify_to(float error, const Box& bounds);

    std::uint32_t triangle_count() const { return surface_.triangle_count; }
    WorkingMesh result() const { return surface_.result(); }
    const Surface& surface() const { return surface_; }

private:
    /// What earlier sweeps have learnt about a point, which saves trying it again in vain.
    struct Retry {
        /// The least squared error at which the point might collapse.
        float least_limit = 0;
        /// The number of the last sweep in which a neighbour of the point collapsed.
        std::uint32_t changed_in_sweep = 0;
    };

    void sweep_until_done(float limit);
    /// Makes the collapses whose squared error is within `limit`, and returns how many it made.
    std::size_t sweep(float limit);

    Surface surface_;
    /// One entry for each point of the surface.
    std::vector<Retry> retries_;
    /// The points that are not locked and have not been collapsed.
    std::vector<std::uint32_t> free_points_;
    std::uint32_t sweep_count_ = 0;
};

}  // namespace leafbin
