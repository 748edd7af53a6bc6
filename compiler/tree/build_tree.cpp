// Every kind of tree is built two ways at a time, then folded into nodes of up to eight children.
#include "compiler/tree/build_tree.h"

#include <bit>
#include <memory>

#include "compiler/core/parallel.h"

namespace leafbin {
namespace {

struct Branch {
    std::span<TreeItem> items;
    Box bounds;
    std::uint32_t leaves = 1;
    /// In an octree or quadtree, the level whose plane divides it.
    std::uint32_t level = none;
    std::array<std::unique_ptr<Branch>, 2> sides;
};

class Splitter {
public:
    Splitter(const CompileOptions& options, std::span<const CutPlane> cuts) : options_(options), cuts_(cuts) {}

    struct Place {
        Cell cell;
        std::uint32_t cut = none;
        std::uint32_t depth = 0;
    };

    std::unique_ptr<Branch> split(std::span<TreeItem> items, Place place) const {
        auto branch = std::make_unique<Branch>();
        branch->items = items;
        if (place.depth >= options_.max_depth || (place.cut == none && fits_leaf(items, options_))) {
            branch->bounds = bounds_of(items);
            return branch;
        }
        std::array<Place, 2> places{place, place};
        std::size_t below = split_cell(items, places);
        if (below > 0 && cuts_per_level(options_.tree) > 0)
            branch->level = (places[0].cell.cuts - 1) / cuts_per_level(options_.tree);
        if (below == 0) below = split_contents(items, place.depth);
        const auto build_side = [&](std::size_t side) {
            places[side].depth = place.depth + 1;
            branch->sides[side] = split(side == 0 ? items.first(below) : items.subspan(below), places[side]);
        };
        if (below == 0) return split(items, {place.cell, none, options_.max_depth});
        if (items.size() > 8192) {
            run_both([&] { build_side(0); }, [&] { build_side(1); });
        } else {
            build_side(0);
            build_side(1);
        }
        branch->bounds = branch->sides[0]->bounds;
        branch->bounds.add(branch->sides[1]->bounds);
        branch->leaves = branch->sides[0]->leaves + branch->sides[1]->leaves;
        return branch;
    }

private:
    static std::size_t partition(std::span<TreeItem> items, AxisPlane plane) {
        return std::partition(items.begin(), items.end(), [=](const TreeItem& item) { return plane.has_below(item); }) -
               items.begin();
    }

    // True when only even halves can still reach the leaf limit within the depth limit.
    bool must_halve(std::size_t items, std::uint32_t depth) const {
        return depth + std::bit_width((items - 1) / options_.leaf_triangles) >= options_.max_depth;
    }

    // Shrinks the cell until a plane has items on both sides. Returns how many are below it, or 0.
    std::size_t split_cell(std::span<TreeItem> items, std::array<Place, 2>& places) const {
        for (Place place = places[0]; !must_halve(items.size(), place.depth);) {
            const bool was_cut = place.cut != none;
            const std::optional<AxisPlane> plane =
                was_cut ? cuts_[place.cut].plane : cell_plane(options_.tree, place.cell, items);
            if (!plane || (!was_cut && fits_leaf(items, options_))) break;
            const std::size_t below = partition(items, *plane);
            for (std::size_t side = 0; side < 2; ++side) {
                places[side] = {place.cell.side(*plane, side == 1), was_cut ? cuts_[place.cut].sides[side] : none,
                                place.depth};
            }
            if (below > 0 && below < items.size()) return below;
            place = places[below == 0 ? 1 : 0];
            places = {place, place};
        }
        places[0].cut = places[1].cut = none;
        return 0;
    }

    std::size_t split_contents(std::span<TreeItem> items, std::uint32_t depth) const {
        if (fits_leaf(items, options_)) return 0;
        if (const std::optional<AxisPlane> plane =
                must_halve(items.size(), depth) ? std::nullopt : surface_area_plane(items)) {
            const std::size_t below = partition(items, *plane);
            if (below > 0 && below < items.size()) return below;
        }
        const std::size_t axis = largest_axis(bounds_of(items).size());
        std::ranges::nth_element(items, items.begin() + std::ssize(items) / 2, {},
                                 [&](const TreeItem& item) { return std::pair(item.bounds.center()[axis], item.id); });
        return items.size() / 2;
    }

    const CompileOptions& options_;
    std::span<const CutPlane> cuts_;
};

// The branches that become the children of one wide node.
std::vector<const Branch*> children_of(const Branch& branch) {
    // Subtrees that would fill whole nodes stay whole, so that half-empty nodes are few and near the root.
    std::uint64_t capacity = 1;
    while (capacity * node_width < branch.leaves) capacity *= node_width;
    const auto urge_to_open = [&](const Branch* child) {
        const bool opens = branch.level != none ? child->level == branch.level : child->leaves > capacity;
        return opens ? child->leaves : 0;
    };
    std::vector<const Branch*> children{&branch};
    while (children.size() < node_width) {
        const auto next = std::ranges::max_element(children, {}, urge_to_open);
        if (urge_to_open(*next) < 2) break;
        const Branch& opened = **next;
        *next = opened.sides[1].get();
        children.insert(next, opened.sides[0].get());
    }
    return children;
}

class Folder {
public:
    Folder(Tree& tree, bool full_height) : tree_(tree), full_height_(full_height) {}

    std::uint32_t add_node(const Branch& branch) {
        const std::uint32_t index = count_of(tree_.nodes);
        tree_.nodes.emplace_back();
        Node node;
        node.leaves = {count_of(tree_.leaves), branch.leaves};
        for (const Branch* child : children_of(branch)) {
            Box bounds = child->bounds;
            if (full_height_) std::tie(bounds.min.y, bounds.max.y) = std::pair(tree_.bounds.min.y, tree_.bounds.max.y);
            for (std::size_t axis = 0; axis < 3; ++axis) {
                node.min[axis][node.child_count] = bounds.min[axis];
                node.max[axis][node.child_count] = bounds.max[axis];
            }
            node.children[node.child_count++] = child->leaves == 1 ? add_leaf(*child, bounds) : add_node(*child);
        }
        tree_.nodes[index] = node;
        return index;
    }

    std::vector<std::span<TreeItem>> leaf_items;

private:
    std::uint32_t add_leaf(const Branch& branch, const Box& bounds) {
        const Leaf previous = tree_.leaves.empty() ? Leaf{} : tree_.leaves.back();
        const auto areas = static_cast<std::uint32_t>(std::ranges::count_if(branch.items, &TreeItem::is_area));
        tree_.leaves.push_back({.bounds = bounds,
                                .triangles = {previous.triangles.end(), count_of(branch.items) - areas},
                                .areas = {previous.areas.end(), areas}});
        leaf_items.push_back(branch.items);
        return (count_of(tree_.leaves) - 1) | leaf_flag;
    }

    Tree& tree_;
    bool full_height_;
};

}  // namespace

Tree build_tree(Soup& soup, std::vector<DetailArea>& areas, std::span<const CutPlane> cuts,
                const CompileOptions& options) {
    std::vector<TreeItem> items(soup.triangles.size() + areas.size());
    if (items.empty()) return {};
    for_each_index(soup.triangles.size(), 16384, [&](std::uint32_t t) {
        items[t] = {bounds_of(soup.corners(soup.triangles[t])), t};
    });
    for (std::uint32_t a = 0; a < areas.size(); ++a) items[soup.triangles.size() + a] = {areas[a].bounds, a, true};

    Tree tree{bounds_of(items)};
    const auto root =
        Splitter(options, cuts).split(items, {root_cell(options.tree, tree.bounds), cuts.empty() ? none : 0});
    Folder folder(tree, options.tree == TreeKind::quadtree);
    folder.add_node(*root);

    std::vector<Triangle> sorted_triangles(soup.triangles.size());
    std::vector<DetailArea> sorted_areas(areas.size());
    for_each_index(tree.leaves.size(), 256, [&](std::uint32_t index) {
        const Leaf& leaf = tree.leaves[index];
        const std::span<TreeItem> own = folder.leaf_items[index];
        std::ranges::sort(own, {}, [&](const TreeItem& item) {
            return std::uint64_t{item.is_area ? none : soup.triangles[item.id].material} << 32U | item.id;
        });
        for (std::uint32_t k = 0; k < leaf.triangles.count; ++k)
            sorted_triangles[leaf.triangles.first + k] = soup.triangles[own[k].id];
        for (std::uint32_t k = 0; k < leaf.areas.count; ++k)
            sorted_areas[leaf.areas.first + k] = areas[own[leaf.triangles.count + k].id];
    });
    soup.triangles = std::move(sorted_triangles);
    areas = std::move(sorted_areas);
    return tree;
}

std::vector<std::uint32_t> leaf_of_triangles(const Tree& tree) {
    std::vector<std::uint32_t> leaf_of;
    for (std::uint32_t leaf = 0; leaf < tree.leaves.size(); ++leaf)
        leaf_of.resize(tree.leaves[leaf].triangles.end(), leaf);
    return leaf_of;
}

}  // namespace leafbin
