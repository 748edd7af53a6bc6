// Chooses the point that a level's floats are relative to.
#pragma once

#include "compiler/flatten/instancing.h"

namespace leafbin {

/// A box in doubles.
struct Extent {
    DVec3 min{infinity, infinity, infinity};
    DVec3 max = -min;

    bool empty() const { return min.x > max.x; }
    /// Grows to hold the transformed box. Fails, naming the node, if that is too far from zero.
    void add(const Affine& transform, const Box& box, const std::string& node_name);
    Box about(DVec3 origin) const { return {Vec3(min - origin), Vec3(max - origin)}; }
};

/// The origin for a scene that fills `whole` and has these static placements.
DVec3 choose_origin(const Extent& whole, std::span<const StaticUse> uses, const Assets& assets);

}  // namespace leafbin
