// From the centre of each triangle, a short line along its normal looks for a triangle of another material or object
// that faces the same way.
#include "compiler/lod/clearance.h"

#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

// Layers are at most this many metres apart.
constexpr float max_gap = 0.25F;
constexpr float least_cosine = 0.95F;
// In a pile of things, the search for one leaf gives up after this many others.
constexpr std::uint32_t max_leaves_tried = 48;

struct Face {
    Box reach;
    Vec3 center;
    Vec3 normal;
    std::uint32_t triangle = 0;
    std::uint32_t tag = 0;
};

class LayerSearch {
public:
    explicit LayerSearch(const LevelDraft& draft)
        : soup_(draft.soup), tree_(draft.tree), tag_of_leaf_(tree_.leaves.size()) {
        for_each_index(tree_.leaves.size(), 1024, [&](std::uint32_t leaf) {
            const auto triangles = slice_of(soup_.triangles, tree_.leaves[leaf].triangles);
            const bool is_mixed = triangles.empty() || std::ranges::any_of(triangles, [&](const Triangle& t) {
                                      return t.tag != triangles[0].tag;
                                  });
            tag_of_leaf_[leaf] = is_mixed ? none : triangles[0].tag;
        });
    }

    /// Lowers the clearance of the leaf's triangles, and adds those of the other layers to `found`.
    void search(std::uint32_t root, std::uint32_t leaf, std::span<float> clearances,
                std::vector<std::pair<std::uint32_t, float>>& found) const {
        thread_local std::vector<std::uint32_t> others;
        thread_local std::vector<Face> faces;
        thread_local std::vector<const Face*> near;
        others.clear();
        faces.clear();
        if (tree_.leaves[leaf].triangles.count > 0)
            find_leaves(root, tree_.leaves[leaf].bounds.grown(max_gap), tag_of_leaf_[leaf], others);
        const Slice own = others.empty() ? Slice{} : tree_.leaves[leaf].triangles;
        for (std::uint32_t t = own.first; t < own.end(); ++t) add_face(t, faces);
        for (const std::uint32_t other : others) {
            const Leaf& beside = tree_.leaves[other];
            near.clear();
            Box reach;
            for (const Face& face : faces) {
                if (face.tag != tag_of_leaf_[other] && face.reach.touches(beside.bounds))
                    reach.add(near.emplace_back(&face)->reach);
            }
            for (std::uint32_t t = beside.triangles.first; t < beside.triangles.end() && !near.empty(); ++t)
                compare(t, reach, near, clearances, found);
        }
    }

private:
    void find_leaves(std::uint32_t index, const Box& box, std::uint32_t tag, std::vector<std::uint32_t>& leaves) const {
        const Node& node = tree_.nodes[index];
        for (std::uint32_t slot = 0; slot < node.child_count && leaves.size() < max_leaves_tried; ++slot) {
            const std::uint32_t child = node.children[slot];
            if (!node.child_bounds(slot).touches(box)) continue;
            if (!is_leaf(child)) find_leaves(child, box, tag, leaves);
            if (is_leaf(child) && (tag == none || tag_of_leaf_[leaf_index(child)] != tag))
                leaves.push_back(leaf_index(child));
        }
    }

    void add_face(std::uint32_t triangle, std::vector<Face>& faces) const {
        if (soup_.tag_of(soup_.triangles[triangle]).collision_only) return;
        const Corners c = soup_.corners(soup_.triangles[triangle]);
        const Vec3 center = (c[0] + c[1] + c[2]) / 3;
        const Vec3 normal = cross(c[1] - c[0], c[2] - c[0]);
        // By the time that a triangle could sink further than its own width, it is smaller than a pixel.
        const Vec3 reach = abs_each(normalize(normal)) * std::min(max_gap, std::sqrt(length(normal)) / 2);
        faces.push_back(
            {{center - reach, center + reach}, center, normalize(normal), triangle, soup_.triangles[triangle].tag});
    }

    void compare(std::uint32_t other, const Box& reach, std::span<const Face* const> faces, std::span<float> clearances,
                 std::vector<std::pair<std::uint32_t, float>>& found) const {
        const Triangle& triangle = soup_.triangles[other];
        const Corners c = soup_.corners(triangle);
        const Box bounds = bounds_of(c);
        if (!bounds.touches(reach) || soup_.tag_of(triangle).collision_only) return;
        const Vec3 normal = normalize(cross(c[1] - c[0], c[2] - c[0]));
        float least = infinity;
        for (const Face* face : faces) {
            if (dot(face->normal, normal) < least_cosine || face->tag == triangle.tag || !face->reach.touches(bounds))
                continue;
            const auto is_inside = [&](std::size_t k) {
                return dot(cross(c[(k + 1) % 3] - c[k], face->center - c[k]), normal) >= 0;
            };
            const float gap = std::abs(dot(face->center - c[0], normal));
            if (gap > max_gap || !is_inside(0) || !is_inside(1) || !is_inside(2)) continue;
            clearances[face->triangle] = std::min(clearances[face->triangle], gap);
            least = std::min(least, gap);
        }
        if (least < infinity) found.emplace_back(other, least);
    }

    const Soup& soup_;
    const Tree& tree_;
    /// The tag that all of a leaf's triangles have, or `none`.
    std::vector<std::uint32_t> tag_of_leaf_;
};

}  // namespace

std::vector<float> find_clearances(const LevelDraft& draft) {
    std::vector<float> clearances(draft.soup.triangles.size(), infinity);
    if (draft.tree.nodes.empty()) return clearances;
    const LayerSearch search(draft);
    std::vector<std::uint32_t> roots(draft.tree.own_leaf_count());
    for (const DraftMesh& mesh : draft.instanced_meshes)
        roots.resize(draft.tree.nodes[mesh.tree.root].leaves.end(), mesh.tree.root);
    using Found = std::pair<std::uint32_t, float>;
    const auto search_leaf = [&](std::uint32_t leaf, std::vector<Found>& found) {
        search.search(roots[leaf], leaf, clearances, found);
    };
    for (const auto& [triangle, gap] : collect<Found>(roots.size(), 64, search_leaf))
        clearances[triangle] = std::min(clearances[triangle], gap);
    return clearances;
}

}  // namespace leafbin
