// Simplifies the tree from the leaves up. Each node joins what its children have left, and takes over from them at an
// error in proportion to its size. A point that is also used outside the node is locked, so neighbours always meet
// along the same edges, whichever version each is drawn at.
#include "compiler/lod/tree_lod.h"

#include <utility>

#include "compiler/lod/blend_mix.h"
#include "compiler/model/attributes.h"
#include "compiler/support/parallel.h"
#include "compiler/support/renumbering.h"
#include "runtime/math/placement.h"

namespace leafbin {
namespace {

// A node's finest version has an error of its size divided by this. With one pixel of error allowed, it is then drawn
// simplified once it is about this many pixels across. A larger node would have more that is hidden or out of view.
constexpr float size_per_error = 300;
// The root of a mesh starts finer, because instances share a draw only when they use one of its versions.
constexpr float mesh_size_per_error = 800;
// A node with fewer triangles than this is left to its parent, and a whole level with fewer is left as it is.
constexpr std::size_t least_triangles = 128;
// A node of instances gets *stand-ins*: versions made from copies of their coarsest meshes. That is only for meshes
// that come down to this many triangles, and only from where an instance is this many times the error across.
constexpr std::uint32_t max_stand_in_triangles = 64;
constexpr float instance_size_per_error = 5;

// A subtree's triangles, as far as they have been simplified.
struct Subtree {
    SimplifiedMesh simplified;
    Slice leaves;
    BlendMix blended;
    /// False if the blended triangles are left out of the mesh, because they must be sorted piece by piece.
    bool has_blended = true;
    /// For instances, the least error at which stand-ins can take their place. It is infinite if they never can.
    float least_error = 0;
};

class NodeSimplifier {
public:
    NodeSimplifier(const LevelDraft& draft, const VersionMaker& maker, const PointSpans& spans)
        : versions(draft.tree.nodes.size()),
          draft_(draft),
          tree_(draft.tree),
          maker_(maker),
          spans_(spans),
          first_instance_leaf_(tree_.own_leaf_count() - count_of(draft.instances)),
          coarsest_(draft.instanced_meshes.size()),
          mixes_(blend_mixes_of_leaves(draft)) {}

    void run() {
        for_each_index(coarsest_.size(), 1, [&](std::uint32_t m) {
            const DraftMesh& mesh = draft_.instanced_meshes[m];
            Subtree& whole = coarsest_[m] = simplify_root(mesh.tree.root, mesh.bounds);
            const bool may_stand_in =
                whole.blended.is_empty() && whole.simplified.mesh.triangles.size() <= max_stand_in_triangles &&
                spans_.span_of(draft_.soup, triangles_of(tree_.nodes[mesh.tree.root].leaves)).last != none;
            whole.least_error = may_stand_in ? std::max(diagonal_of(mesh.bounds) / instance_size_per_error,
                                                        whole.simplified.error * 1.01F)
                                             : infinity;
            if (!may_stand_in) whole.simplified.mesh = {};
        });
        const Node& root = tree_.nodes[0];
        if (draft_.instances.empty() || first_instance_leaf_ == 0) {
            simplify_root(0, tree_.bounds);
            return;
        }
        for_each_index(root.child_count, 1, [&](std::uint32_t slot) {
            if (!is_leaf(root.children[slot])) simplify_root(root.children[slot], root.child_bounds(slot));
        });
    }

    std::vector<std::vector<Version>> versions;

private:
    Slice triangles_of(Slice leaves) const {
        const std::uint32_t first = tree_.leaves[leaves.first].triangles.first;
        return {first, tree_.leaves[leaves.end() - 1].triangles.end() - first};
    }

    bool is_instance(std::uint32_t leaf) const { return leaf >= first_instance_leaf_ && leaf < tree_.own_leaf_count(); }

    Subtree simplify_root(std::uint32_t node, const Box& bounds) {
        const bool is_mesh = tree_.nodes[node].leaves.first >= tree_.own_leaf_count();
        return simplify(node, bounds, diagonal_of(bounds) / (is_mesh ? mesh_size_per_error : size_per_error),
                        diagonal_of(bounds) * most_error_share, true);
    }

    Subtree simplify(std::uint32_t index, const Box& bounds, float least, float most, bool is_root) {
        const Node& node = tree_.nodes[index];
        std::array<Subtree, node_width> children;
        const float below = std::min(least, most);
        for_each_index(node.child_count, node.leaves.count > 32 ? 1 : node_width, [&](std::uint32_t slot) {
            const std::uint32_t child = node.children[slot];
            const Box own = node.child_bounds(slot);
            children[slot] = is_leaf(child) ? start(leaf_index(child))
                                            : simplify(child, own, diagonal_of(own) / size_per_error, below, false);
        });
        Subtree whole = join(std::span(children).first(node.child_count), least);
        whole.leaves = node.leaves;
        if (!is_root && whole.simplified.mesh.triangles.size() < least_triangles) return whole;
        if (index == 0 && whole.simplified.stored_triangles < least_triangles) return whole;

        // The points of blended triangles that stay as they are must be where the rest of the surface expects them.
        std::vector<std::uint32_t> of_blended;
        if (!whole.has_blended && least < most) of_blended = blended_points(node.leaves);
        const bool has_own_points = is_instance(node.leaves.first);
        versions[index] = maker_.coarsen(
            whole.simplified, std::max(least, whole.least_error), most, bounds, [&](std::uint32_t point) {
                return !has_own_points &&
                       (spans_.is_shared(point, node.leaves) || std::ranges::binary_search(of_blended, point));
            });
        for (Version& version : versions[index]) version.has_blended = whole.has_blended;
        return whole;
    }

    std::vector<std::uint32_t> blended_points(Slice leaves) const {
        std::vector<std::uint32_t> points;
        for (std::uint32_t leaf = leaves.first; leaf < leaves.end(); ++leaf) {
            if (mixes_[leaf].is_empty()) continue;
            for (const Triangle& triangle : slice_of(draft_.soup.triangles, tree_.leaves[leaf].triangles)) {
                if (maker_.is_blended(draft_.soup.material_of(triangle)))
                    std::ranges::copy(draft_.soup.points_of(triangle), std::back_inserter(points));
            }
        }
        std::ranges::sort(points);
        return points;
    }

    // `error` is the least that the joined subtree will be simplified to.
    Subtree join(std::span<Subtree> parts, float error) const {
        Subtree whole;
        std::size_t vertices = 0;
        std::size_t triangles = 0;
        for (const Subtree& part : parts) {
            whole.blended.add(part.blended);
            whole.least_error = std::max(whole.least_error, part.least_error);
            whole.simplified.error = std::max(whole.simplified.error, part.simplified.error);
            whole.simplified.stored_triangles += part.simplified.stored_triangles;
            whole.simplified.full_triangles += part.simplified.full_triangles;
            vertices += part.simplified.mesh.vertices.size();
            triangles += part.simplified.mesh.triangles.size();
        }
        if (whole.least_error == infinity) return whole;
        WorkingMesh& mesh = whole.simplified.mesh;
        mesh.vertices.reserve(vertices);
        mesh.triangles.reserve(triangles);
        whole.has_blended = whole.blended.least_error() <= error;
        for (Subtree& part : parts) {
            mesh.append(std::exchange(part.simplified.mesh, {}));
            if (whole.has_blended && !part.has_blended)
                maker_.add_triangles(triangles_of(part.leaves), Blending::blended, whole.simplified);
        }
        if (!whole.has_blended)
            whole.simplified.stored_triangles -=
                std::erase_if(mesh.triangles, [&](const WorkingTriangle& t) { return maker_.is_blended(t.material); });
        return whole;
    }

    Subtree start(std::uint32_t leaf) const {
        if (is_instance(leaf)) return start_instance(leaf - first_instance_leaf_);
        Subtree own{.leaves = {leaf, 1}, .blended = mixes_[leaf], .has_blended = mixes_[leaf].is_empty()};
        maker_.add_triangles(tree_.leaves[leaf].triangles, Blending::unblended, own.simplified);
        return own;
    }

    Subtree start_instance(std::uint32_t index) const {
        const DraftInstance& instance = draft_.instances[index];
        Subtree own = coarsest_[instance.mesh];
        const MeshInstance placed = instance_at(instance.transform);
        own.least_error *= largest_scale(matrix_of(placed));
        own.simplified.error = 0;
        own.simplified.full_triangles = 0;
        const AttributeTransform turn(instance.transform, instance.color);
        Renumbering points;
        points.reset(own.simplified.mesh.vertices.size());
        for (WorkingVertex& vertex : own.simplified.mesh.vertices) {
            vertex = {turn(vertex), none, index * 3 * max_stand_in_triangles + points.number(vertex.point)};
            vertex.position = placed.place(vertex.position);
            vertex.lightmap = with_w(vertex.lightmap.xyz() + instance.lightmap_offset, vertex.lightmap.w);
        }
        for (WorkingTriangle& triangle : own.simplified.mesh.triangles) {
            if (placed.is_mirrored()) std::swap(triangle.vertices[1], triangle.vertices[2]);
        }
        return own;
    }

    const LevelDraft& draft_;
    const Tree& tree_;
    const VersionMaker& maker_;
    const PointSpans& spans_;
    std::uint32_t first_instance_leaf_;
    /// What is left of each instanced mesh.
    std::vector<Subtree> coarsest_;
    std::vector<BlendMix> mixes_;
};

}  // namespace

std::vector<std::vector<Version>> simplify_nodes(const LevelDraft& draft, const VersionMaker& maker,
                                                 const PointSpans& spans) {
    NodeSimplifier simplifier(draft, maker, spans);
    simplifier.run();
    return std::move(simplifier.versions);
}

}  // namespace leafbin
