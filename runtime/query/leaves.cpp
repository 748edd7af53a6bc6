// Finds the leaves that touch a box or a sphere, by walking down every child whose box touches it.
#include <cassert>

#include "leafbin/query.h"
#include "runtime/level/level_data.h"

namespace leafbin {
namespace {

template <class Touches>
void add_leaves(const LevelData& level, std::uint32_t index, const Touches& touches,
                std::vector<std::uint32_t>& found) {
    const Node& node = level.tree_nodes[index];
    for (std::uint32_t slot = 0; slot < node.child_count; ++slot) {
        if (!touches(node.child_bounds(slot))) continue;
        if (is_leaf(node.children[slot])) {
            const std::uint32_t leaf = leaf_index(node.children[slot]);
            assert((found.empty() || found.back() < leaf) && "leaves are numbered depth first, so no sort is needed");
            found.push_back(leaf);
        } else {
            add_leaves(level, node.children[slot], touches, found);
        }
    }
}

}  // namespace

void find_leaves(const Level& level, Vec3 point, std::vector<std::uint32_t>& found) {
    find_leaves(level, Box{point, point}, found);
}

void find_leaves(const Level& level, const Box& box, std::vector<std::uint32_t>& found) {
    found.clear();
    const auto touches = [&](const Box& bounds) { return bounds.touches(box); };
    if (!level.data().tree_nodes.empty()) add_leaves(level.data(), 0, touches, found);
}

void find_leaves(const Level& level, const Sphere& sphere, std::vector<std::uint32_t>& found) {
    found.clear();
    const auto touches = [&](const Box& bounds) {
        return bounds.distance_squared(sphere.center) <= sphere.radius * sphere.radius;
    };
    if (!level.data().tree_nodes.empty() && sphere.radius >= 0) add_leaves(level.data(), 0, touches, found);
}

}  // namespace leafbin
