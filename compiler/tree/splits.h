// Where each kind of tree divides its contents.
#pragma once

#include <optional>

#include "compiler/model/tree.h"
#include "leafbin/compiler.h"
#include "runtime/math/geometry.h"

namespace leafbin {

/// A triangle, a piece of one, a detail area or an instance.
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

/// The space that a node of a kd-tree, octree or quadtree stands for.
struct Cell {
    Box bounds;
    /// How many planes cut it out of the root.
    std::uint32_t cuts = 0;

    Cell side(AxisPlane plane, bool above) const {
        Cell part{bounds, cuts + 1};
        (above ? part.bounds.min : part.bounds.max)[plane.axis] = plane.at;
        return part;
    }
};

Box bounds_of(std::span<const TreeItem> items);
Cell root_cell(TreeKind kind, const Box& contents);
/// How many planes make one level of an octree or quadtree; 0 for the other kinds.
std::uint32_t cuts_per_level(TreeKind kind);
bool fits_leaf(std::span<const TreeItem> items, const CompileOptions& options);

/// The plane that divides a cell, if the kind has cells and this one can still be divided.
std::optional<AxisPlane> cell_plane(TreeKind kind, const Cell& cell, std::span<const TreeItem> items);
/// The plane that sorts the items' centres best by the surface area heuristic, unless they coincide.
std::optional<AxisPlane> surface_area_plane(std::span<const TreeItem> items);

}  // namespace leafbin
