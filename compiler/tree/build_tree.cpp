// Builds the spatial tree from the top down. Every kind of tree is first built as a binary tree. A kd-tree, octree or
// quadtree splits at the plane of its cell. A BVH, and a cell that cannot be divided further, splits by the surface
// area heuristic, or else in half. The binary tree is then collapsed into nodes of up to eight children.

#include <bit>

#include "compiler/support/parallel.h"
#include "compiler/tree/bvh_collapse.h"
#include "compiler/tree/stage.h"

namespace leafbin {
namespace {

class Splitter {
public:
    Splitter(const CompileOptions& options, std::span<const CutPlane> cuts) : options_(options), cuts_(cuts) {}

    // Where a branch is in the tree. `cut` is the CutPlane that divides it, if it was clipped.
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
        return std::partition(items.begin(), items.end(), [=](const TreeItem& item) { return is_below(item, plane); }) -
               items.begin();
    }

    // True if the leaf limit can be met within the depth limit only by splitting exactly in half from here on.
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

    // Partitions the items by where they are, without regard to cells. Returns how many come first, or 0 if they fit in
    // a leaf.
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

}  // namespace

void build_tree(LevelDraft& draft, Context& context) {
    context.begin_stage("tree");
    const CompileOptions& options = context.options();
    Soup& soup = draft.soup;
    std::vector<DetailArea>& areas = draft.detail_areas;
    std::vector<TreeItem> items(soup.triangles.size() + areas.size());
    if (items.empty() && draft.nodes.empty()) fail("nothing is left to compile: every triangle has zero area");
    if (items.empty()) return;
    for_each_index(soup.triangles.size(), 16384, [&](std::uint32_t t) {
        items[t] = {bounds_of(soup.corners(soup.triangles[t])), t};
    });
    for (std::uint32_t a = 0; a < areas.size(); ++a) items[soup.triangles.size() + a] = {areas[a].bounds, a, true};

    const Splitter::Place whole{root_cell(options.tree, bounds_of(items)), draft.cuts.empty() ? none : 0};
    CollapsedTree collapsed =
        collapse_to_wide_nodes(*Splitter(options, draft.cuts).split(items, whole), options.tree == TreeKind::quadtree);
    const Tree& tree = draft.tree = std::move(collapsed.tree);

    std::vector<Triangle> sorted_triangles(soup.triangles.size());
    std::vector<DetailArea> sorted_areas(areas.size());
    for_each_index(tree.leaves.size(), 256, [&](std::uint32_t index) {
        const Leaf& leaf = tree.leaves[index];
        const std::span<TreeItem> own = collapsed.leaf_items[index];
        std::ranges::sort(own, {}, [&](const TreeItem& item) {
            return std::uint64_t{item.is_area ? none : soup.material_of(soup.triangles[item.id])} << 32U | item.id;
        });
        for (std::uint32_t k = 0; k < leaf.triangles.count; ++k)
            sorted_triangles[leaf.triangles.first + k] = soup.triangles[own[k].id];
        for (std::uint32_t k = 0; k < leaf.areas.count; ++k)
            sorted_areas[leaf.areas.first + k] = areas[own[leaf.triangles.count + k].id];
    });
    soup.triangles = std::move(sorted_triangles);
    areas = std::move(sorted_areas);
}

}  // namespace leafbin
