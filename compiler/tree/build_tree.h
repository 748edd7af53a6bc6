#pragma once

#include "compiler/core/soup.h"
#include "compiler/tree/splits.h"
#include "schemas/records.h"

namespace leafbin {

struct Tree {
    Box bounds;
    std::vector<Node> nodes;
    std::vector<Leaf> leaves;
};

/// Sorts the triangles and areas into leaf order, and a leaf's triangles by material. Fills in the tree's boxes
/// and links, and each leaf's triangles and areas. `cuts` is empty unless the soup was clipped.
Tree build_tree(Soup& soup, std::vector<DetailArea>& areas, std::span<const CutPlane> cuts,
                const CompileOptions& options);

/// The leaf of each of the tree's triangles.
std::vector<std::uint32_t> leaf_of_triangles(const Tree& tree);

}  // namespace leafbin
