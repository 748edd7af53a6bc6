// Stores the simplified versions in the tree. A tree node has room for one version. If it has more, it gets a chain of
// new tree nodes above it, each with one child and one coarser version. The runtime then finds the right version just
// by walking down the tree.
#include <cassert>
#include <utility>

#include "compiler/lod/tree_lod.h"

namespace leafbin {
namespace {

// Rebuilds the draft's tree nodes, depth first, with the chains among them.
class ChainBuilder {
public:
    ChainBuilder(std::vector<std::vector<Version>> versions, LevelDraft& draft, VersionPacker& packer)
        : versions_(std::move(versions)),
          old_nodes_(std::exchange(draft.tree.nodes, {})),
          nodes_(draft.tree.nodes),
          draft_(draft),
          packer_(packer),
          heights_(old_nodes_.size()) {}

    /// Adds the subtree of an old tree node, and returns the index of its new root. `depth` is how many new tree nodes
    /// are above that root.
    std::uint32_t add(std::uint32_t old_index, const Box& bounds, std::uint32_t depth) {
        const std::uint32_t top = count_of(nodes_);
        const Node& old = old_nodes_[old_index];
        std::vector<Version> own = std::move(versions_[old_index]);
        assert(std::ranges::is_sorted(own, {}, &Version::error));
        // A chain may use only the depth that the tree leaves spare. The coarsest versions are dropped to fit.
        const std::uint32_t spare = max_tree_depth - std::min(max_tree_depth, depth + height_of(old_index));
        own.resize(std::min<std::size_t>(own.size(), spare + 1));
        for (std::size_t k = 1; k < own.size(); ++k) nodes_.push_back(link_above(old, bounds));
        const std::uint32_t bottom = count_of(nodes_);
        nodes_.push_back(old);
        const std::uint32_t chain_length = bottom - top + 1;
        for (std::uint32_t slot = 0; slot < old.child_count; ++slot) {
            if (is_leaf(old.children[slot])) continue;
            const std::uint32_t child = add(old.children[slot], old.child_bounds(slot), depth + chain_length);
            nodes_[bottom].children[slot] = child;
            // A tree node with no version takes its children's error, so that errors never fall on the way up.
            nodes_[bottom].lod_error = std::max(nodes_[bottom].lod_error, nodes_[child].lod_error);
        }
        assert((own.empty() || own[0].error > nodes_[bottom].lod_error) && "a parent is coarser than its children");
        for (std::uint32_t k = 0; k < own.size(); ++k) {
            nodes_[bottom - k].lod_error = own[k].error;
            nodes_[bottom - k].lod_batches = pack(own[k], old);
        }
        for (std::uint32_t k = 0; k < chain_length; ++k) mark_if_plain(nodes_[bottom - k]);
        return top;
    }

private:
    // Returns the number of old tree nodes on the longest path down from this one, itself included.
    std::uint32_t height_of(std::uint32_t old_index) {
        if (heights_[old_index] > 0) return heights_[old_index];
        const Node& old = old_nodes_[old_index];
        std::uint32_t below = 0;
        for (const std::uint32_t child : std::span(old.children).first(old.child_count)) {
            if (!is_leaf(child)) below = std::max(below, height_of(child));
        }
        heights_[old_index] = below + 1;
        return heights_[old_index];
    }

    // Returns a link of the chain above `old`. It must be added next, because its child is the tree node after it.
    Node link_above(const Node& old, const Box& bounds) {
        // The batches are copied first, because adding to the packing's batches can move them.
        const auto of_old = slice_of(draft_.packing.batches, old.batches);
        const std::vector<Batch> full_detail(of_old.begin(), of_old.end());
        Node link{.children = {count_of(nodes_) + 1},
                  .child_count = 1,
                  .leaves = old.leaves,
                  .batches = draft_.packing.add_batches(full_detail)};
        for (std::size_t axis = 0; axis < 3; ++axis) {
            link.min[axis][0] = bounds.min[axis];
            link.max[axis][0] = bounds.max[axis];
        }
        return link;
    }

    // Returns the version's batches. If it has no blended triangles, those of full detail are drawn with it.
    Slice pack(const Version& version, const Node& old) {
        std::vector<Batch> batches = packer_.add(version, old.batches);
        if (!version.has_blended) {
            for (const Batch& batch : slice_of(draft_.packing.batches, old.batches)) {
                const Material& material = draft_.materials[draft_.packing.bins[batch.bin].material];
                if (material.alpha == AlphaMode::blend) batches.push_back(batch);
            }
        }
        return draft_.packing.add_batches(batches);
    }

    // A tree node is *plain* if nothing below it has a version or can be dropped as a small feature. The runtime can
    // draw such a tree node whole, without looking inside. The children must have been marked first.
    void mark_if_plain(Node& node) const {
        const auto is_plain = [&](std::uint32_t child) {
            return is_leaf(child) || (nodes_[child].is_plain != 0 && nodes_[child].lod_batches.count == 0);
        };
        const bool has_plain_children = std::ranges::all_of(std::span(node.children).first(node.child_count), is_plain);
        node.is_plain = has_plain_children && node.isolated_children == 0 ? 1 : 0;
    }

    /// The versions of each old tree node.
    std::vector<std::vector<Version>> versions_;
    std::vector<Node> old_nodes_;
    std::vector<Node>& nodes_;
    LevelDraft& draft_;
    VersionPacker& packer_;
    /// The result of height_of() for each old tree node, or zero until it has been worked out.
    std::vector<std::uint32_t> heights_;
};

}  // namespace

void store_versions(std::vector<std::vector<Version>> versions, LevelDraft& draft, VersionPacker& packer) {
    assert(versions.size() == draft.tree.nodes.size());
    ChainBuilder builder(std::move(versions), draft, packer);
    builder.add(0, draft.tree.bounds, 0);
    const std::vector<Node>& nodes = draft.tree.nodes;
    for (DraftMesh& mesh : draft.instanced_meshes) {
        mesh.tree.root = builder.add(mesh.tree.root, mesh.bounds, 0);
        assert(mesh.levels.size() == 1 && "the pack stage has added full detail, and nothing else");
        // The mesh's versions are those of the chain at its root. The chain starts with the coarsest, so each version
        // goes in front of the ones before it.
        for (std::uint32_t n = mesh.tree.root; n < nodes.size(); ++n) {
            const Node& node = nodes[n];
            if (node.leaves != nodes[mesh.tree.root].leaves) break;
            if (node.lod_batches.count > 0)
                mesh.levels.insert(mesh.levels.begin() + 1, {.error = node.lod_error, .batches = node.lod_batches});
        }
        assert(std::ranges::is_sorted(mesh.levels, {}, &MeshDetail::error));
    }
}

}  // namespace leafbin
