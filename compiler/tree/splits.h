// Where each kind of tree divides its contents.
#pragma once

#include <optional>

#include "compiler/model/tree.h"
#include "leafbin/compiler.h"
#include "runtime/math/geometry.h"

namespace leafbin {

/// A triangle, a fragment of one, a detail area or an instance.
struct TreeItem {
    Box bounds;
    std::uint32_t id = 0;
    bool is_area = false;
    bool is_instance = false;
};

/// An item belongs to the side of a plane that its centre is on.
inline bool is_below(const TreeItem& item, AxisPlane plane) {
    return item.bounds.min[plane.axis] + item.bounds.max[plane.axis] < 2 * plane.at;
}

/// The space that a tree node of a kd-tree, octree or quadtree stands for.
struct Cell {
    Box bounds;
    /// How many planes cut it out of the root.
    std::uint32_t cuts = 0;

    Cell side(AxisPlane plane, bool above) const {
        Cell part{bounds, cuts + 1};
        Vec3& moved = above ? part.bounds.min : part.bounds.max;
        moved[plane.axis] = plane.at;
        return part;
    }
};

Box bounds_of(std::span<const TreeItem> items);
/// The cell of the whole tree. It is a cube for an octree, and square from above for a quadtree.
Cell root_cell(TreeKind kind, const Box& contents);
/// How many planes subdivide one cell: 3 in an octree, 2 in a quadtree, and 0 for the other kinds of tree.
std::uint32_t cuts_per_subdivision(TreeKind kind);
bool fits_leaf(std::span<const TreeItem> items, const CompileOptions& options);

/// The plane that divides a cell, if the kind has cells and this one can still be divided.
std::optional<AxisPlane> cell_plane(TreeKind kind, const Cell& cell, std::span<const TreeItem> items);
/// The plane that sorts the items' centres best by the surface area heuristic, unless they coincide.
std::optional<AxisPlane> surface_area_plane(std::span<const TreeItem> items);

}  // namespace leafbin
