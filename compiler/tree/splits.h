// Where each kind of tree divides its contents.
#pragma once

#include <optional>

#include "leafbin/compiler.h"
#include "runtime/math/geometry.h"

namespace leafbin {

/// A triangle, a piece of one, or a detail area.
struct TreeItem {
    Box bounds;
    std::uint32_t id = 0;
    bool is_area = false;
};

struct AxisPlane {
    std::uint32_t axis = 0;
    float at = 0;

    bool has_below(const TreeItem& item) const { return item.bounds.min[axis] + item.bounds.max[axis] < 2 * at; }
};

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

/// The planes that clipping cut along, for the tree to follow. Entry 0 is the root.
struct CutPlane {
    AxisPlane plane;
    std::array<std::uint32_t, 2> sides{none, none};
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
