// A wide tree node starts with one branch as its only child. The child with the most leaves is then replaced by its two
// sides, again and again, until there are eight children or none is worth opening.
#include "compiler/tree/bvh_collapse.h"

namespace leafbin {
namespace {

// Returns the branches that become the children of the wide tree node for `branch`.
std::vector<const Branch*> children_of(const Branch& branch) {
    // `capacity` is the number of leaves in a full subtree one step down. A child that fits in that is not opened,
    // which leaves few half-empty tree nodes, all near the root. In an octree or quadtree, a tree node takes just the
    // planes that subdivide one cell.
    std::uint64_t capacity = 1;
    while (capacity * node_width < branch.leaves) capacity *= node_width;
    const auto priority = [&](const Branch* child) {
        const bool may_open =
            branch.subdivision != none ? child->subdivision == branch.subdivision : child->leaves > capacity;
        return may_open && (child == &branch || !child->stays_whole) ? child->leaves : 0;
    };
    std::vector<const Branch*> children{&branch};
    while (children.size() < node_width) {
        const auto next = std::ranges::max_element(children, {}, priority);
        if (priority(*next) < 2) break;
        const Branch& opened = **next;
        assert(opened.sides[0] && opened.sides[1] &&
               opened.leaves == opened.sides[0]->leaves + opened.sides[1]->leaves);
        *next = opened.sides[1].get();
        children.insert(next, opened.sides[0].get());
    }
    return children;
}

std::uint32_t add_leaf(CollapsedTree& into, const Branch& branch, const Box& bounds) {
    assert(!branch.sides[0] && !branch.items.empty());
    std::vector<Leaf>& leaves = into.tree.leaves;
    const Leaf previous = leaves.empty() ? Leaf{} : leaves.back();
    const auto areas = static_cast<std::uint32_t>(std::ranges::count_if(branch.items, &TreeItem::is_area));
    leaves.push_back(
        {.bounds = bounds,
         .triangles = {previous.triangles.end(), branch.items[0].is_instance ? 0 : count_of(branch.items) - areas},
         .areas = {previous.areas.end(), areas}});
    into.leaf_items.push_back(branch.items);
    return (count_of(leaves) - 1) | leaf_flag;
}

std::uint32_t add_node(CollapsedTree& into, const Branch& branch, bool full_height) {
    Tree& tree = into.tree;
    const std::uint32_t index = count_of(tree.nodes);
    tree.nodes.emplace_back();
    Node node;
    node.leaves = {count_of(tree.leaves), branch.leaves};
    for (const Branch* child : children_of(branch)) {
        Box bounds = child->bounds;
        if (full_height) {
            bounds.min.y = tree.bounds.min.y;
            bounds.max.y = tree.bounds.max.y;
        }
        for (std::size_t axis = 0; axis < 3; ++axis) {
            node.min[axis][node.child_count] = bounds.min[axis];
            node.max[axis][node.child_count] = bounds.max[axis];
        }
        node.children[node.child_count] =
            child->leaves == 1 ? add_leaf(into, *child, bounds) : add_node(into, *child, full_height);
        ++node.child_count;
    }
    assert(node.leaves.end() == tree.leaves.size());
    tree.nodes[index] = node;
    return index;
}

}  // namespace

std::uint32_t collapse_to_wide_nodes(const Branch& root, bool full_height, CollapsedTree& into) {
    if (into.tree.nodes.empty()) into.tree.bounds = root.bounds;
    return add_node(into, root, full_height);
}

}  // namespace leafbin
