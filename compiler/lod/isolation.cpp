// A child stands alone if it shares no point with the rest, and is not one of a crowd of small things, like the leaves
// of a tree, that together look like a surface.
#include "compiler/lod/tree_lod.h"
#include "compiler/support/box_tree.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

std::vector<PointSpans::Span> spans_of_leaves(const LevelDraft& draft, const PointSpans& spans) {
    const Tree& tree = draft.tree;
    std::vector<PointSpans::Span> result(tree.leaves.size());
    for_each_index(result.size(), 256,
                   [&](std::uint32_t leaf) { result[leaf] = spans.span_of(draft.soup, tree.leaves[leaf].triangles); });
    std::vector<bool> has_seams;
    has_seams.reserve(draft.instanced_meshes.size());
    for (const DraftMesh& mesh : draft.instanced_meshes)
        has_seams.push_back(std::ranges::any_of(slice_of(result, tree.nodes[mesh.tree.root].leaves),
                                                [](PointSpans::Span span) { return span.last == none; }));
    result.resize(tree.own_leaf_count());
    for (std::size_t k = 0; k < draft.instances.size(); ++k) {
        if (has_seams[draft.instances[k].mesh]) result[result.size() - draft.instances.size() + k].last = none;
    }
    return result;
}

}  // namespace

void mark_isolated(LevelDraft& draft, const PointSpans& spans) {
    Tree& tree = draft.tree;
    const std::vector<PointSpans::Span> touching = spans_of_leaves(draft, spans);
    std::vector<BoxTree::Item> items;
    items.reserve(touching.size());
    for (std::uint32_t leaf = 0; leaf < touching.size(); ++leaf) items.push_back({tree.leaves[leaf].bounds, leaf});
    const BoxTree leaf_boxes(std::move(items));
    for_each_index(tree.nodes.size(), 64, [&](std::uint32_t index) {
        Node& node = tree.nodes[index];
        for (std::uint32_t slot = 0; slot < node.child_count && node.leaves.first < touching.size(); ++slot) {
            const std::uint32_t child = node.children[slot];
            const Slice own = is_leaf(child) ? Slice{leaf_index(child), 1} : tree.nodes[child].leaves;
            const auto is_own = [&](PointSpans::Span span) { return span.first >= own.first && span.last < own.end(); };
            bool alone = std::ranges::all_of(slice_of(touching, own), is_own) &&
                         tree.leaves[own.first].areas.first == tree.leaves[own.end() - 1].areas.end();
            const float size = diagonal_of(node.child_bounds(slot));
            const Box around = node.child_bounds(slot).grown(size);
            leaf_boxes.search([&](const Box& box) { return alone && box.touches(around); },
                              [&](std::uint32_t leaf) {
                                  alone = is_own({leaf, leaf}) || diagonal_of(tree.leaves[leaf].bounds) > 8 * size;
                              });
            if (alone) node.isolated_children |= static_cast<std::uint8_t>(1U << slot);
        }
    });
}

}  // namespace leafbin
