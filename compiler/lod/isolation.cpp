// Finds the subtrees that small feature culling may drop. A child of a tree node is *isolated* if it shares no point
// with the rest of the level, has no detail area, and is not one of many small things that together look like a
// surface, as foliage does.
#include <cassert>

#include "compiler/lod/tree_lod.h"
#include "compiler/support/box_tree.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

// A nearby leaf whose diagonal is more than this many times a child's is background to that child, like the floor
// under a pebble, and does not stop it from being isolated.
constexpr float least_background_ratio = 8;

// Returns, for each of the level's own leaves, the span of the leaves that share a point with it.
std::vector<PointSpans::Span> spans_of_leaves(const LevelDraft& draft, const PointSpans& spans) {
    const Tree& tree = draft.tree;
    std::vector<PointSpans::Span> result(tree.leaves.size());
    for_each_index(result.size(), 256,
                   [&](std::uint32_t leaf) { result[leaf] = spans.span_of(draft.soup, tree.leaves[leaf].triangles); });
    std::vector<bool> mesh_has_seams;
    mesh_has_seams.reserve(draft.instanced_meshes.size());
    for (const DraftMesh& mesh : draft.instanced_meshes) {
        const auto of_mesh = slice_of(result, tree.nodes[mesh.tree.root].leaves);
        mesh_has_seams.push_back(std::ranges::any_of(of_mesh, &PointSpans::Span::has_seam));
    }
    result.resize(tree.own_leaf_count());
    const std::size_t first_instance_leaf = result.size() - draft.instances.size();
    for (std::size_t k = 0; k < draft.instances.size(); ++k) {
        assert(tree.leaves[first_instance_leaf + k].triangles.count == 0 && "the last leaves are the instances");
        if (mesh_has_seams[draft.instances[k].mesh]) result[first_instance_leaf + k] = PointSpans::seam_span();
    }
    return result;
}

// True if a leaf other than `own` is within the diagonal of `bounds` from that box, and is too small to be background.
bool has_small_neighbour(const Tree& tree, const BoxTree& leaf_boxes, Slice own, const Box& bounds) {
    const float size = diagonal_of(bounds);
    const Box around = bounds.grown(size);
    bool found = false;
    leaf_boxes.search([&](const Box& box) { return !found && box.touches(around); },
                      [&](std::uint32_t leaf) {
                          const bool is_own = leaf >= own.first && leaf < own.end();
                          const bool is_background =
                              diagonal_of(tree.leaves[leaf].bounds) > least_background_ratio * size;
                          if (!is_own && !is_background) found = true;
                      });
    return found;
}

}  // namespace

void mark_isolated(LevelDraft& draft, const PointSpans& spans) {
    static_assert(node_width <= 8 * sizeof(Node::isolated_children), "each child needs a bit");
    Tree& tree = draft.tree;
    const std::vector<PointSpans::Span> leaf_spans = spans_of_leaves(draft, spans);
    std::vector<BoxTree::Item> items;
    items.reserve(leaf_spans.size());
    for (std::uint32_t leaf = 0; leaf < leaf_spans.size(); ++leaf) items.push_back({tree.leaves[leaf].bounds, leaf});
    const BoxTree leaf_boxes(std::move(items));
    for_each_index(tree.nodes.size(), 64, [&](std::uint32_t index) {
        Node& node = tree.nodes[index];
        const bool is_in_mesh = node.leaves.first >= leaf_spans.size();
        if (is_in_mesh) return;
        for (std::uint32_t slot = 0; slot < node.child_count; ++slot) {
            const std::uint32_t child = node.children[slot];
            const Slice own = is_leaf(child) ? Slice{leaf_index(child), 1} : tree.nodes[child].leaves;
            assert(own.count > 0);
            const bool shares_points = std::ranges::any_of(slice_of(leaf_spans, own),
                                                           [&](PointSpans::Span span) { return !span.is_within(own); });
            const bool has_areas = tree.leaves[own.first].areas.first != tree.leaves[own.end() - 1].areas.end();
            if (shares_points || has_areas || has_small_neighbour(tree, leaf_boxes, own, node.child_bounds(slot)))
                continue;
            node.isolated_children |= static_cast<std::uint8_t>(1U << slot);
        }
    });
}

}  // namespace leafbin
