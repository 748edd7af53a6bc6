// Culls the children of one tree node against the view frustum.
#pragma once

#include <cassert>

#include "runtime/cull/projection.h"
#include "schemas/records.h"

namespace leafbin {

struct ChildrenInFrustum {
    /// A bit for each child that touches the frustum.
    std::uint32_t touching = 0;
    /// A bit for each child that is wholly inside the frustum, so that nothing below it needs a test.
    std::uint32_t inside = 0;
};

/// A mask with a bit for each child that the tree node has.
inline std::uint32_t all_children_of(const Node& node) {
    assert(node.child_count >= 1 && node.child_count <= node_width);
    return (1U << node.child_count) - 1;
}

ChildrenInFrustum cull_children(const Node& node, const Frustum& frustum);

}  // namespace leafbin
