// Simplifies the tree from the leaves up. Each node joins the versions of its children, and simplifies the result bin
// by bin, with an error budget in proportion to its size. A point that is also used outside the node, or in another
// bin, is pinned. So neighbours always meet along the same edges, whichever level each is drawn at.
#include <map>

#include "compiler/lod/point_uses.h"
#include "compiler/lod/simplify.h"
#include "compiler/lod/stage.h"
#include "compiler/support/box_tree.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

// A node's error budget is its size divided by this. With one pixel of error allowed, the node is then drawn simplified
// once it is about this many pixels across.
constexpr float size_per_error = 400;
// A node's error is rounded up to this fraction of its budget. Otherwise a large, flat node would be drawn simplified
// from close by, where its children could have been culled or used as occluders.
constexpr float least_error_share = 0.4F;
// A version is stored only if it has at most this share of the triangles of what would be drawn without it.
constexpr double worthwhile_share = 0.7;
// Triangles that have been simplified already are tried again only when the budget has grown by this factor.
constexpr double retry_growth = 2;

// Each extra root of a mesh has this many times the budget of the node below it.
constexpr float growth_per_root = 3;

// A subtree as coarse as it has been made so far.
struct Version {
    struct Part : Simplified {
        /// The error budget of the last try, times the number of indices. When parts are joined these add up, and
        /// dividing by the new number of indices gives their average budget.
        double effort = 0;
    };
    /// The key is the bin.
    std::map<std::uint32_t, Part> parts;
    /// The size and error of what the runtime would draw for this subtree: the coarsest versions that were worth
    /// storing.
    std::size_t stored_index_count = 0;
    float stored_error = 0;
};

class TreeSimplifier {
public:
    TreeSimplifier(const Soup& soup, Tree& tree, const Packing& packing, std::span<const Material> materials,
                   const PointUses& uses)
        : stored(tree.nodes.size()), soup_(soup), tree_(tree), packing_(packing), materials_(materials), uses_(uses) {}

    Version run(std::uint32_t child, const Box& bounds) {
        Version version;
        if (is_leaf(child)) {
            const Leaf& leaf = tree_.leaves[leaf_index(child)];
            for (const Batch& batch : slice_of(packing_.batches, leaf.batches)) {
                const Material& material = materials_[packing_.bins[batch.bin].material];
                if (material.collision_only) continue;
                version.stored_index_count += batch.index_count;
                const auto indices = packing_.indices_of(batch);
                version.parts[batch.bin].indices.assign(indices.begin(), indices.end());
            }
            return version;
        }

        Node& node = tree_.nodes[child];
        std::array<Version, node_width> children;
        for_each_index(node.child_count, node.leaves.count > 64 ? 1 : node_width,
                       [&](std::uint32_t slot) { children[slot] = run(node.children[slot], node.child_bounds(slot)); });
        for (Version& more : children) absorb(version, more);

        float max_error = diagonal_of(bounds) / size_per_error;
        for (const Node* above = &node; above->child_count == 1 && !is_leaf(above->children[0]);
             above = &tree_.nodes[above->children[0]])
            max_error *= growth_per_root;
        std::vector<std::pair<const std::uint32_t, Version::Part>*> parts;
        for (auto& entry : version.parts) parts.push_back(&entry);
        for_each_index(parts.size(), node.leaves.count > 512 ? 1 : parts.size(), [&](std::uint32_t k) {
            simplify_part(parts[k]->first, parts[k]->second, node.leaves, max_error);
        });

        std::size_t index_count = 0;
        float error = std::max(version.stored_error, max_error * least_error_share);
        for (const auto& [bin, part] : version.parts) {
            index_count += part.indices.size();
            error = std::max(error, part.error);
        }
        if (index_count > 0 &&
            static_cast<double>(index_count) <= worthwhile_share * static_cast<double>(version.stored_index_count)) {
            for (const auto& [bin, part] : version.parts) {
                if (!part.removed.empty()) stored[child][bin] = part.indices;
            }
            version.stored_index_count = index_count;
            version.stored_error = error;
        }
        node.lod_error = version.stored_error;
        return version;
    }

    /// For each node, the bins in which it differs from full detail.
    std::vector<std::map<std::uint32_t, std::vector<std::uint32_t>>> stored;

private:
    static void absorb(Version& version, Version& more) {
        version.stored_index_count += more.stored_index_count;
        version.stored_error = std::max(version.stored_error, more.stored_error);
        version.parts.merge(more.parts);
        for (const auto& [bin, part] : more.parts) {
            Version::Part& whole = version.parts[bin];
            whole.indices.insert(whole.indices.end(), part.indices.begin(), part.indices.end());
            whole.error = std::max(whole.error, part.error);
            whole.removed.insert(whole.removed.end(), part.removed.begin(), part.removed.end());
            whole.effort += part.effort;
        }
    }

    void simplify_part(std::uint32_t bin, Version::Part& part, Slice leaves, float max_error) const {
        // Blended pieces are sorted one by one, at full detail.
        if (materials_[packing_.bins[bin].material].alpha == AlphaMode::blend) return;
        if (part.effort * retry_growth > max_error * static_cast<double>(part.indices.size())) return;
        simplify(soup_, packing_.vertex_buffers[packing_.bins[bin].vertex_buffer], part, max_error,
                 [&](std::uint32_t point) { return uses_.is_pinned(point, leaves); });
        part.effort = max_error * static_cast<double>(part.indices.size());
    }

    const Soup& soup_;
    Tree& tree_;
    const Packing& packing_;
    std::span<const Material> materials_;
    const PointUses& uses_;
};

// Stores the versions breadth first. Nodes at one depth are then side by side in a bin, so neighbours that are drawn at
// the same level merge into one batch.
void store_versions(Tree& tree, Packing& packing, const TreeSimplifier& simplifier, std::uint32_t root) {
    std::vector<std::uint32_t> queue{root};
    std::vector<Batch> batches;
    for (std::size_t at = 0; at < queue.size(); ++at) {
        Node& node = tree.nodes[queue[at]];
        std::ranges::copy_if(std::span(node.children).first(node.child_count), std::back_inserter(queue),
                             std::not_fn(is_leaf));
        const auto& version = simplifier.stored[queue[at]];
        if (version.empty()) continue;
        const auto full = slice_of(packing.batches, node.batches);
        batches.assign(full.begin(), full.end());
        for (Batch& batch : batches) {
            const auto part = version.find(batch.bin);
            if (part == version.end()) continue;
            std::vector<std::uint32_t>& indices = packing.bins[batch.bin].indices;
            batch = {batch.bin, count_of(indices), count_of(part->second)};
            indices.insert(indices.end(), part->second.begin(), part->second.end());
        }
        node.lod_batches = packing.add_batches(batches);
    }
}

// A child stands alone if it shares no point with the rest, and is not one of a crowd of small things, like the
// leaves of a tree, that together look like a surface.
void mark_isolated(LevelDraft& draft, const PointUses& uses) {
    Tree& tree = draft.tree;
    const std::uint32_t leaf_count = tree.own_leaf_count();
    const std::uint32_t first_instance_leaf = leaf_count - count_of(draft.instances);
    std::vector<bool> is_on_seam(draft.soup.points.size());
    for (const std::uint32_t point : draft.soup.seam_points) is_on_seam[point] = true;
    std::vector<bool> has_seams;
    for (const DraftMesh& mesh : draft.instanced_meshes)
        has_seams.push_back(uses.has_any(mesh.levels[0].batches, is_on_seam));
    std::vector<Slice> touching(leaf_count);
    std::vector<BoxTree::Item> items(leaf_count);
    for_each_index(leaf_count, 256, [&](std::uint32_t leaf) {
        const Slice batches = tree.leaves[leaf].batches;
        const bool is_sealed = leaf >= first_instance_leaf
                                   ? has_seams[draft.instances[leaf - first_instance_leaf].mesh]
                                   : !draft.soup.seam_points.empty() && uses.has_any(batches, is_on_seam);
        touching[leaf] = is_sealed ? Slice{0, leaf_count} : uses.leaves_touching(batches, leaf);
        items[leaf] = {tree.leaves[leaf].bounds, leaf};
    });
    const BoxTree leaf_boxes(std::move(items));
    for_each_index(tree.nodes.size(), 64, [&](std::uint32_t index) {
        Node& node = tree.nodes[index];
        for (std::uint32_t slot = 0; slot < node.child_count && node.leaves.first < leaf_count; ++slot) {
            const std::uint32_t child = node.children[slot];
            const Slice own = is_leaf(child) ? Slice{leaf_index(child), 1} : tree.nodes[child].leaves;
            const auto is_own = [&](Slice run) { return run.first >= own.first && run.end() <= own.end(); };
            bool alone = std::ranges::all_of(slice_of(touching, own), is_own) &&
                         tree.leaves[own.first].areas.first == tree.leaves[own.end() - 1].areas.end();
            const float size = diagonal_of(node.child_bounds(slot));
            const Box around = node.child_bounds(slot).grown(size);
            leaf_boxes.search([&](const Box& box) { return alone && box.touches(around); },
                              [&](std::uint32_t leaf) {
                                  alone = is_own({leaf, 1}) || diagonal_of(tree.leaves[leaf].bounds) > 8 * size;
                              });
            if (alone) node.isolated_children |= static_cast<std::uint8_t>(1U << slot);
        }
    });
}

// Marks the nodes that the runtime can draw whole without looking inside. Children are numbered after their parents, so
// going backwards does them first.
void mark_plain(Tree& tree) {
    const auto is_plain = [&](std::uint32_t child) {
        return is_leaf(child) || (tree.nodes[child].is_plain != 0 && tree.nodes[child].lod_batches.count == 0);
    };
    for (std::size_t index = tree.nodes.size(); index-- > 0;) {
        Node& node = tree.nodes[index];
        node.is_plain = node.isolated_children == 0 &&
                                std::ranges::all_of(std::span(node.children).first(node.child_count), is_plain)
                            ? 1
                            : 0;
    }
}

}  // namespace

void simplify_tree(LevelDraft& draft, Context& context) {
    if (!wants_lod(context.options()) || draft.tree.nodes.empty()) return;
    context.begin_stage("lod");
    const Soup& soup = draft.soup;
    Tree& tree = draft.tree;
    Packing& packing = draft.packing;
    PointUses uses(soup, packing);
    for (std::uint32_t leaf = 0; leaf < tree.leaves.size(); ++leaf) uses.add(tree.leaves[leaf].batches, leaf);
    for (const std::uint32_t point : soup.seam_points) uses.pin(point);
    TreeSimplifier simplifier(soup, tree, packing, draft.materials, uses);
    std::vector<DraftMesh>& meshes = draft.instanced_meshes;
    run_both([&] { simplifier.run(0, tree.bounds); },
             [&] {
                 for_each_index(meshes.size(), 1,
                                [&](std::uint32_t m) { simplifier.run(meshes[m].tree.root, meshes[m].bounds); });
             });
    store_versions(tree, packing, simplifier, 0);
    for (DraftMesh& mesh : meshes) {
        store_versions(tree, packing, simplifier, mesh.tree.root);
        // The roots are numbered from the coarsest down.
        for (std::uint32_t n = mesh.tree.root;
             n < tree.nodes.size() && tree.nodes[n].leaves == tree.nodes[mesh.tree.root].leaves; ++n) {
            if (tree.nodes[n].lod_batches.count > 0)
                mesh.levels.insert(mesh.levels.begin() + 1, {tree.nodes[n].lod_error, tree.nodes[n].lod_batches});
        }
    }
    mark_isolated(draft, uses);
    mark_plain(tree);
}

}  // namespace leafbin
