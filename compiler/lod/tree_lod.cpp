// Builds hierarchical levels of detail (HLOD), from the leaves of the tree up. Each tree node joins the simplified
// meshes of its children and simplifies them further, starting at an error in proportion to its size. A point that is
// also used outside the tree node is locked, so neighbours always meet along the same edges, whichever version each one
// is drawn at.
//
// The versions of a tree node of instances are called *stand-ins*. They are made from a placed copy of the coarsest
// mesh of each instance.
#include "compiler/lod/tree_lod.h"

#include <cassert>
#include <utility>

#include "compiler/lod/blend_mix.h"
#include "compiler/model/attributes.h"
#include "compiler/model/limits.h"
#include "compiler/support/parallel.h"
#include "compiler/support/renumbering.h"
#include "runtime/math/placement.h"

namespace leafbin {
namespace {

// A tree node's diagonal divided by the error of its finest version. With one pixel of error allowed, a tree node is
// drawn simplified once it is about this many pixels across. A version is drawn whole, so a larger one would waste more
// triangles that are hidden or out of view.
constexpr float size_per_error = 300;
// The same ratio for the root of an instanced mesh. Its versions start finer, because instances can share a draw only
// when they use a version of the root.
constexpr float mesh_size_per_error = 800;
// A tree node with fewer triangles than this is left to its parent, and a whole level with fewer is left as it is.
constexpr std::size_t least_triangles = 128;
// The children of a tree node are simplified in parallel if it has more leaves than this.
constexpr std::uint32_t max_serial_leaves = 32;

// An instance can be in a stand-in only if its mesh simplifies to at most this many triangles.
constexpr std::uint32_t max_stand_in_triangles = 64;
// An instance's diagonal divided by the least error of a stand-in that includes it. With one pixel of error allowed,
// an instance is replaced only when it is at most this many pixels across.
constexpr float instance_size_per_error = 5;
// Each instance has this many point numbers to itself, so that no two copies of a mesh are connected in a stand-in.
constexpr std::uint32_t points_per_instance = 3 * max_stand_in_triangles;
static_assert(max_instances * points_per_instance < none, "the point numbers of all instances fit in 32 bits");

// A subtree's triangles, as far as they have been simplified.
struct Subtree {
    SimplifiedMesh simplified;
    Slice leaves;
    BlendMix blended;
    /// False if the blended triangles are left out of the working mesh, because they must be sorted piece by piece.
    bool has_blended = true;
    /// For instances, the least error at which a stand-in can take their place. It is infinite if none ever can.
    float least_stand_in_error = 0;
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
        // The instanced meshes come first, because stand-ins are made from them.
        for_each_index(coarsest_.size(), 1,
                       [&](std::uint32_t m) { coarsest_[m] = simplify_instanced_mesh(draft_.instanced_meshes[m]); });
        const bool is_root_mixed = !draft_.instances.empty() && first_instance_leaf_ > 0;
        if (!is_root_mixed) {
            simplify_root(0, tree_.bounds);
            return;
        }
        // No version has both instances and merged triangles, so each child of the root is a root of its own.
        const Node& root = tree_.nodes[0];
        for_each_index(root.child_count, 1, [&](std::uint32_t slot) {
            if (!is_leaf(root.children[slot])) simplify_root(root.children[slot], root.child_bounds(slot));
        });
    }

    /// The versions of each tree node.
    std::vector<std::vector<Version>> versions;

private:
    Slice triangles_of(Slice leaves) const {
        const std::uint32_t first = tree_.leaves[leaves.first].triangles.first;
        return {first, tree_.leaves[leaves.end() - 1].triangles.end() - first};
    }

    bool is_instance(std::uint32_t leaf) const { return leaf >= first_instance_leaf_ && leaf < tree_.own_leaf_count(); }

    // Makes the versions of the mesh's tree, and returns what its instances bring to a stand-in.
    Subtree simplify_instanced_mesh(const DraftMesh& mesh) {
        Subtree whole = simplify_root(mesh.tree.root, mesh.bounds);
        const bool may_stand_in = whole.blended.is_empty() &&
                                  whole.simplified.mesh.triangles.size() <= max_stand_in_triangles &&
                                  !spans_.span_of(draft_.soup, triangles_of(whole.leaves)).has_seam();
        if (may_stand_in) {
            whole.least_stand_in_error =
                std::max(diagonal_of(mesh.bounds) / instance_size_per_error, whole.simplified.error * just_above);
        } else {
            whole.least_stand_in_error = infinity;
            whole.simplified.mesh = {};
        }
        return whole;
    }

    Subtree simplify_root(std::uint32_t node, const Box& bounds) {
        const bool is_mesh = tree_.nodes[node].leaves.first >= tree_.own_leaf_count();
        const float size = diagonal_of(bounds);
        const float least = size / (is_mesh ? mesh_size_per_error : size_per_error);
        return simplify(node, bounds, least, size * most_error_share, /*is_root=*/true);
    }

    // Makes the versions of a tree node and of all below it. The tree node's own errors are at least `least`, and less
    // than `most`.
    Subtree simplify(std::uint32_t index, const Box& bounds, float least, float most, bool is_root) {
        const Node& node = tree_.nodes[index];
        assert(is_instance(node.leaves.first) == is_instance(node.leaves.end() - 1) &&
               "the points of instances and of merged triangles are numbered apart, so they cannot share a mesh");
        std::array<Subtree, node_width> children;
        const float most_of_children = std::min(least, most);
        const std::size_t children_per_task = node.leaves.count > max_serial_leaves ? 1 : node_width;
        for_each_index(node.child_count, children_per_task, [&](std::uint32_t slot) {
            const std::uint32_t child = node.children[slot];
            if (is_leaf(child)) {
                children[slot] = start_leaf(leaf_index(child));
                return;
            }
            const Box box = node.child_bounds(slot);
            children[slot] =
                simplify(child, box, diagonal_of(box) / size_per_error, most_of_children, /*is_root=*/false);
        });
        Subtree whole = join(std::span(children).first(node.child_count), least);
        whole.leaves = node.leaves;
        if (!is_root && whole.simplified.mesh.triangles.size() < least_triangles) return whole;
        if (index == 0 && whole.simplified.stored_triangles < least_triangles) return whole;

        // Blended triangles that stay at full detail must still meet the rest of the surface, so their points are
        // locked.
        std::vector<std::uint32_t> of_blended;
        if (!whole.has_blended && least < most) of_blended = blended_points(node.leaves);
        const bool is_stand_in = is_instance(node.leaves.first);
        const auto is_locked = [&](std::uint32_t point) {
            // The instances in a stand-in have no seams, so they share no point with anything.
            if (is_stand_in) return false;
            return spans_.is_shared(point, node.leaves) || std::ranges::binary_search(of_blended, point);
        };
        versions[index] =
            maker_.coarsen(whole.simplified, std::max(least, whole.least_stand_in_error), most, bounds, is_locked);
        for (Version& version : versions[index]) version.has_blended = whole.has_blended;
        return whole;
    }

    // Returns the points of the leaves' blended triangles, sorted.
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

    // Moves the children's meshes into one. `error` is the least that the joined subtree will be simplified to, which
    // decides whether its blended triangles can be included.
    Subtree join(std::span<Subtree> children, float error) const {
        Subtree whole;
        std::size_t vertices = 0;
        std::size_t triangles = 0;
        for (const Subtree& child : children) {
            whole.blended.add(child.blended);
            whole.least_stand_in_error = std::max(whole.least_stand_in_error, child.least_stand_in_error);
            whole.simplified.error = std::max(whole.simplified.error, child.simplified.error);
            whole.simplified.stored_triangles += child.simplified.stored_triangles;
            whole.simplified.full_triangles += child.simplified.full_triangles;
            vertices += child.simplified.mesh.vertices.size();
            triangles += child.simplified.mesh.triangles.size();
        }
        if (whole.least_stand_in_error == infinity) return whole;
        WorkingMesh& mesh = whole.simplified.mesh;
        mesh.vertices.reserve(vertices);
        mesh.triangles.reserve(triangles);
        whole.has_blended = whole.blended.least_error() <= error;
        for (Subtree& child : children) {
            mesh.append(child.simplified.mesh);
            // Freeing each child's mesh at once lowers the peak of memory.
            child.simplified.mesh = {};
            if (whole.has_blended && !child.has_blended)
                maker_.add_triangles(triangles_of(child.leaves), Blending::blended, whole.simplified);
        }
        if (!whole.has_blended) {
            const std::size_t erased =
                std::erase_if(mesh.triangles, [&](const WorkingTriangle& t) { return maker_.is_blended(t.material); });
            assert(erased <= whole.simplified.stored_triangles);
            whole.simplified.stored_triangles -= erased;
        }
        return whole;
    }

    // Returns a leaf's triangles at full detail. Its blended ones are left for join() to add, where they can be.
    Subtree start_leaf(std::uint32_t leaf) const {
        if (is_instance(leaf)) return start_instance(leaf - first_instance_leaf_);
        Subtree own{.leaves = {leaf, 1}, .blended = mixes_[leaf], .has_blended = mixes_[leaf].is_empty()};
        maker_.add_triangles(tree_.leaves[leaf].triangles, Blending::unblended, own.simplified);
        return own;
    }

    // Returns a copy of the coarsest mesh of an instance, placed in the level.
    Subtree start_instance(std::uint32_t index) const {
        const DraftInstance& instance = draft_.instances[index];
        Subtree own = coarsest_[instance.mesh];
        const MeshInstance placed = instance_at(instance.transform);
        own.least_stand_in_error *= largest_scale(matrix_of(placed));
        own.simplified.error = 0;
        own.simplified.full_triangles = 0;
        const AttributeTransform transform_attributes(instance.transform, instance.color);
        Renumbering points;
        points.reset(own.simplified.mesh.vertices.size());
        for (WorkingVertex& vertex : own.simplified.mesh.vertices) {
            const std::uint32_t point = points.number(vertex.point);
            assert(point < points_per_instance && "the mesh has few triangles, and no vertex that they do not use");
            vertex = WorkingVertex{transform_attributes(vertex)};
            vertex.point = index * points_per_instance + point;
            vertex.position = placed.place(vertex.position);
            vertex.lightmap = with_w(vertex.lightmap.xyz() + instance.lightmap_offset, vertex.lightmap.w);
        }
        if (placed.is_mirrored()) {
            for (WorkingTriangle& triangle : own.simplified.mesh.triangles)
                std::swap(triangle.vertices[1], triangle.vertices[2]);
        }
        return own;
    }

    const LevelDraft& draft_;
    const Tree& tree_;
    const VersionMaker& maker_;
    const PointSpans& spans_;
    std::uint32_t first_instance_leaf_;
    /// The coarsest form of each instanced mesh. It has no triangles if the mesh cannot be in a stand-in.
    std::vector<Subtree> coarsest_;
    /// The blended surfaces of each leaf.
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
