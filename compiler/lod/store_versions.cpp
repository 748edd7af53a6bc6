// A node holds one simplified version. One with more gets a chain of nodes above it, each with just one child, so the
// runtime finds the right version by walking down as it always does.
#include <utility>

#include "compiler/lod/tree_lod.h"

namespace leafbin {
namespace {

class ChainBuilder {
public:
    ChainBuilder(std::vector<std::vector<Version>> versions, LevelDraft& draft, VersionPacker& packer)
        : versions_(std::move(versions)),
          old_nodes_(std::exchange(draft.tree.nodes, {})),
          nodes_(draft.tree.nodes),
          draft_(draft),
          packer_(packer),
          heights_(old_nodes_.size()) {}

    /// Adds the subtree of an old node, and returns its new root.
    std::uint32_t add(std::uint32_t old_index, const Box& bounds, std::uint32_t depth) {
        const std::uint32_t top = count_of(nodes_);
        const Node& old = old_nodes_[old_index];
        std::vector<Version> own = std::move(versions_[old_index]);
        // Chains may take up the depth that the tree itself leaves spare.
        const std::uint32_t spare = max_tree_depth - std::min(max_tree_depth, depth + height_of(old_index));
        own.resize(std::min<std::size_t>(own.size(), spare + 1));
        for (std::size_t k = own.size(); k-- > 1;) nodes_.push_back(link_above(old, bounds));
        const std::uint32_t bottom = count_of(nodes_);
        nodes_.push_back(old);
        for (std::uint32_t slot = 0; slot < old.child_count; ++slot) {
            if (is_leaf(old.children[slot])) continue;
            const std::uint32_t child = add(old.children[slot], old.child_bounds(slot), depth + bottom - top + 1);
            nodes_[bottom].children[slot] = child;
            nodes_[bottom].lod_error = std::max(nodes_[bottom].lod_error, nodes_[child].lod_error);
        }
        for (std::uint32_t k = 0; k < own.size(); ++k) {
            nodes_[bottom - k].lod_error = own[k].error;
            nodes_[bottom - k].lod_batches = pack(own[k], old);
        }
        for (std::uint32_t index = bottom + 1; index-- > top;) mark_if_plain(nodes_[index]);
        return top;
    }

private:
    std::uint32_t height_of(std::uint32_t old_index) {
        if (heights_[old_index] > 0) return heights_[old_index];
        std::uint32_t height = 0;
        for (const std::uint32_t child :
             std::span(old_nodes_[old_index].children).first(old_nodes_[old_index].child_count))
            height = std::max(height, is_leaf(child) ? 0 : height_of(child));
        return heights_[old_index] = height + 1;
    }

    Node link_above(const Node& old, const Box& bounds) {
        const auto full = slice_of(draft_.packing.batches, old.batches);
        Node link{.children = {count_of(nodes_) + 1},
                  .child_count = 1,
                  .leaves = old.leaves,
                  .batches = draft_.packing.add_batches(std::vector(full.begin(), full.end()))};
        for (std::size_t axis = 0; axis < 3; ++axis)
            std::tie(link.min[axis][0], link.max[axis][0]) = std::pair(bounds.min[axis], bounds.max[axis]);
        return link;
    }

    Slice pack(const Version& version, const Node& old) {
        std::vector<Batch> batches = packer_.add(version, old.batches);
        for (const Batch& batch : slice_of(draft_.packing.batches, old.batches)) {
            if (!version.has_blended &&
                draft_.materials[draft_.packing.bins[batch.bin].material].alpha == AlphaMode::blend)
                batches.push_back(batch);
        }
        return draft_.packing.add_batches(batches);
    }

    // The runtime can draw a plain node whole without looking inside.
    void mark_if_plain(Node& node) const {
        const auto is_plain = [&](std::uint32_t child) {
            return is_leaf(child) || (nodes_[child].is_plain != 0 && nodes_[child].lod_batches.count == 0);
        };
        node.is_plain = node.isolated_children == 0 &&
                                std::ranges::all_of(std::span(node.children).first(node.child_count), is_plain)
                            ? 1
                            : 0;
    }

    std::vector<std::vector<Version>> versions_;
    std::vector<Node> old_nodes_;
    std::vector<Node>& nodes_;
    LevelDraft& draft_;
    VersionPacker& packer_;
    /// For each old node, or zero until it has been worked out.
    std::vector<std::uint32_t> heights_;
};

}  // namespace

void store_versions(std::vector<std::vector<Version>> versions, LevelDraft& draft, VersionPacker& packer) {
    ChainBuilder builder(std::move(versions), draft, packer);
    builder.add(0, draft.tree.bounds, 0);
    const std::vector<Node>& nodes = draft.tree.nodes;
    for (DraftMesh& mesh : draft.instanced_meshes) {
        mesh.tree.root = builder.add(mesh.tree.root, mesh.bounds, 0);
        // The chain is numbered from the coarsest down.
        for (std::uint32_t n = mesh.tree.root; n < nodes.size() && nodes[n].leaves == nodes[mesh.tree.root].leaves;
             ++n) {
            if (nodes[n].lod_batches.count > 0)
                mesh.levels.insert(mesh.levels.begin() + 1, {nodes[n].lod_error, nodes[n].lod_batches});
        }
    }
}

}  // namespace leafbin
