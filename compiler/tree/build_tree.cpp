// Builds the spatial tree from the top down. Every kind of tree is first built as a binary tree. A kd-tree, octree or
// quadtree splits at the plane of its cell. A BVH, and a cell that cannot be divided further, splits by the surface
// area heuristic, or else in half. The binary tree is then collapsed into tree nodes of up to eight children.

#include <bit>

#include "compiler/support/parallel.h"
#include "compiler/tree/bvh_collapse.h"
#include "compiler/tree/stage.h"
#include "runtime/math/placement.h"

namespace leafbin {
namespace {

// The two sides of a branch are built side by side if it has more items than this.
constexpr std::size_t parallel_split_items = 8192;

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
        assert(!items.empty() && "both sides of a split get items, so no leaf is empty");
        if (place.depth >= options_.max_depth || (place.cut == none && fits_leaf(items, options_)))
            return leaf_of(items);
        auto branch = std::make_unique<Branch>();
        branch->items = items;
        std::array<Place, 2> places{place, place};
        std::size_t below = split_cell(items, places);
        if (below > 0 && cuts_per_subdivision(options_.tree) > 0)
            branch->subdivision = (places[0].cell.cuts - 1) / cuts_per_subdivision(options_.tree);
        if (below == 0) below = split_contents(items, place.depth);
        if (below == 0) return leaf_of(items);
        const auto build_side = [&](std::size_t side) {
            places[side].depth = place.depth + 1;
            branch->sides[side] = split(side == 0 ? items.first(below) : items.subspan(below), places[side]);
        };

        if (items.size() > parallel_split_items) {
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
    static std::unique_ptr<Branch> leaf_of(std::span<TreeItem> items) {
        return std::make_unique<Branch>(Branch{.items = items, .bounds = bounds_of(items)});
    }

    static std::size_t partition(std::span<TreeItem> items, AxisPlane plane) {
        return std::partition(items.begin(), items.end(), [=](const TreeItem& item) { return is_below(item, plane); }) -
               items.begin();
    }

    // True if the leaf limit can be met within the depth limit only by splitting exactly in half from here on.
    bool must_halve(std::size_t items, std::uint32_t depth) const {
        return depth + std::bit_width((items - 1) / options_.leaf_triangles) >= options_.max_depth;
    }

    // Shrinks the cell until a plane has items on both sides, and sets `places` to those sides. Returns how many items
    // are below the plane, or 0 if there is no such plane.
    std::size_t split_cell(std::span<TreeItem> items, std::array<Place, 2>& places) const {
        Place place = places[0];
        while (!must_halve(items.size(), place.depth)) {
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
        // No cut plane divides the items, so the branches below this one follow none.
        for (Place& side : places) side.cut = none;

        return 0;
    }

    // Partitions the items by where they are, without regard to cells. Returns how many come first, or 0 if they fit in
    // a leaf.
    std::size_t split_contents(std::span<TreeItem> items, std::uint32_t depth) const {
        if (fits_leaf(items, options_)) return 0;
        const std::optional<AxisPlane> plane =
            must_halve(items.size(), depth) ? std::nullopt : surface_area_plane(items);
        if (plane) {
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

std::vector<TreeItem> items_of(const Soup& soup, Slice triangles, std::size_t spare = 0) {
    std::vector<TreeItem> items;
    items.reserve(triangles.count + spare);
    items.resize(triangles.count);
    for_each_index(triangles.count, 16384, [&](std::uint32_t t) {
        items[t] = {bounds_of(soup.corners(soup.triangles[triangles.first + t])), triangles.first + t};
    });
    return items;
}

std::unique_ptr<Branch> build_branches(std::span<TreeItem> items, const CompileOptions& options,
                                       std::span<const CutPlane> cuts = {}) {
    if (items.empty()) return nullptr;
    return Splitter(options, cuts).split(items, {root_cell(options.tree, bounds_of(items)), cuts.empty() ? none : 0});
}

// Keeping instances apart from the merged triangles stops them from breaking up each other's leaves.
std::unique_ptr<Branch> side_by_side(std::unique_ptr<Branch> merged, std::unique_ptr<Branch> instances) {
    if (!merged || !instances) return merged ? std::move(merged) : std::move(instances);
    auto both =
        std::make_unique<Branch>(Branch{.bounds = merged->bounds, .leaves = merged->leaves + instances->leaves});
    both->bounds.add(instances->bounds);
    merged->stays_whole = true;
    both->sides = {std::move(merged), std::move(instances)};
    return both;
}

void sort_by_leaf(const CollapsedTree& collapsed, LevelDraft& draft) {
    const Soup& soup = draft.soup;
    const std::uint32_t first_instance_leaf = collapsed.tree.own_leaf_count() - count_of(draft.instances);
    std::vector<Triangle> triangles(soup.triangles.size());
    std::vector<DetailArea> areas(draft.detail_areas.size());
    std::vector<DraftInstance> instances(draft.instances.size());
    for_each_index(collapsed.tree.leaves.size(), 256, [&](std::uint32_t index) {
        const Leaf& leaf = collapsed.tree.leaves[index];
        const std::span<TreeItem> own = collapsed.leaf_items[index];
        if (own[0].is_instance) {
            assert(own.size() == 1);
            assert(index >= first_instance_leaf && index < collapsed.tree.own_leaf_count() &&
                   "instances are the last leaves");
            instances[index - first_instance_leaf] = draft.instances[own[0].id];
            return;
        }
        // Triangles come first, by material and then by tag, and detail areas follow.
        std::ranges::sort(own, {}, [&](const TreeItem& item) {
            return item.is_area
                       ? std::tuple(none, none, item.id)
                       : std::tuple(soup.material_of(soup.triangles[item.id]), soup.triangles[item.id].tag, item.id);
        });
        for (std::uint32_t k = 0; k < leaf.triangles.count; ++k)
            triangles[leaf.triangles.first + k] = soup.triangles[own[k].id];
        for (std::uint32_t k = 0; k < leaf.areas.count; ++k)
            areas[leaf.areas.first + k] = draft.detail_areas[own[leaf.triangles.count + k].id];
    });
    draft.soup.triangles = std::move(triangles);
    draft.detail_areas = std::move(areas);
    draft.instances = std::move(instances);
}

}  // namespace

void build_tree(LevelDraft& draft, Context& context) {
    context.begin_stage("tree");
    const CompileOptions& options = context.options();
    std::vector<TreeItem> merged = items_of(draft.soup, {0, count_of(draft.soup.triangles)}, draft.detail_areas.size());
    for (std::uint32_t a = 0; a < draft.detail_areas.size(); ++a)
        merged.push_back({.bounds = draft.detail_areas[a].bounds, .id = a, .is_area = true});
    std::vector<std::vector<TreeItem>> of_meshes;
    for (DraftMesh& mesh : draft.instanced_meshes) {
        of_meshes.push_back(items_of(draft.soup, draft.soup.append(std::exchange(mesh.soup, {}))));
        assert(!of_meshes.back().empty() && "seal_instances() drops the meshes that have no triangles");
        mesh.bounds = bounds_of(of_meshes.back());
    }
    std::vector<TreeItem> instances;
    instances.reserve(draft.instances.size());
    for (const DraftInstance& instance : draft.instances)
        instances.push_back(
            {.bounds = placed_box(instance_at(instance.transform), draft.instanced_meshes[instance.mesh].bounds),
             .id = count_of(instances),
             .is_instance = true});

    const std::unique_ptr<Branch> root =
        side_by_side(build_branches(merged, options, draft.cuts), build_branches(instances, {.leaf_triangles = 1}));
    if (!root && draft.nodes.empty()) fail("nothing is left to compile: every triangle has zero area");
    if (!root) return;
    CollapsedTree collapsed;
    collapse_to_wide_nodes(*root, options.tree == TreeKind::quadtree, collapsed);
    for (std::size_t m = 0; m < of_meshes.size(); ++m)
        draft.instanced_meshes[m].tree.root = collapse_to_wide_nodes(
            *build_branches(of_meshes[m], {.leaf_triangles = options.leaf_triangles}), false, collapsed);
    sort_by_leaf(collapsed, draft);
    draft.tree = std::move(collapsed.tree);
}

}  // namespace leafbin
