// Each triangle has a *probe*, which is a short segment along its normal, through its centre. A layer is found where
// the probe meets a triangle that faces the same way and has another tag, which means another material or object.
#include "compiler/lod/clearance.h"

#include <cassert>

#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

// Layers are at most this many metres apart.
constexpr float max_gap = 0.25F;
// The cosine of the largest angle between two layers, which is about 18 degrees.
constexpr float least_cosine = 0.95F;
// Each leaf is compared with at most this many leaves, which bounds the work where many things are piled up.
constexpr std::uint32_t max_leaves_tried = 48;

struct LayerProbe {
    /// The box around the segment.
    Box bounds;
    Vec3 center;
    /// The triangle's unit normal.
    Vec3 normal;
    /// An index into the soup's triangles.
    std::uint32_t triangle = 0;
    std::uint32_t tag = 0;
};

// A triangle that a probe has met, and its distance from the centre of that probe.
struct LayerHit {
    std::uint32_t triangle = 0;
    float gap = 0;
};

class LayerSearch {
public:
    explicit LayerSearch(const LevelDraft& draft)
        : soup_(draft.soup), tree_(draft.tree), tag_of_leaf_(tree_.leaves.size()) {
        for_each_index(tree_.leaves.size(), 1024, [&](std::uint32_t leaf) {
            const auto triangles = slice_of(soup_.triangles, tree_.leaves[leaf].triangles);
            const auto has_first_tag = [&](const Triangle& t) { return t.tag == triangles[0].tag; };
            const bool has_one_tag = !triangles.empty() && std::ranges::all_of(triangles, has_first_tag);
            tag_of_leaf_[leaf] = has_one_tag ? triangles[0].tag : none;
        });
    }

    /// Tests the probes of one leaf against the tree below `root`. It lowers the clearances of the leaf's own
    /// triangles, and adds the triangles that they meet to `hits`. Leaves can therefore be searched in parallel.
    void search(std::uint32_t root, std::uint32_t leaf, std::span<float> clearances,
                std::vector<LayerHit>& hits) const {
        thread_local std::vector<std::uint32_t> others;
        thread_local std::vector<LayerProbe> probes;
        thread_local std::vector<const LayerProbe*> near;
        assert(leaf >= tree_.nodes[root].leaves.first && leaf < tree_.nodes[root].leaves.end() &&
               "each tree has coordinates of its own, so a leaf is compared only within its tree");
        const Leaf& own = tree_.leaves[leaf];
        if (own.triangles.count == 0) return;
        others.clear();
        find_leaves(root, own.bounds.grown(max_gap), tag_of_leaf_[leaf], others);
        if (others.empty()) return;
        probes.clear();
        for (std::uint32_t t = own.triangles.first; t < own.triangles.end(); ++t) {
            if (!soup_.tag_of(soup_.triangles[t]).collision_only) probes.push_back(probe_of(t));
        }
        for (const std::uint32_t other : others) {
            const Leaf& beside = tree_.leaves[other];
            near.clear();
            Box near_bounds;
            for (const LayerProbe& probe : probes) {
                if (probe.tag == tag_of_leaf_[other] || !probe.bounds.touches(beside.bounds)) continue;
                near.push_back(&probe);
                near_bounds.add(probe.bounds);
            }
            if (near.empty()) continue;
            for (std::uint32_t t = beside.triangles.first; t < beside.triangles.end(); ++t)
                test_probes(near, near_bounds, t, clearances, hits);
        }
    }

private:
    // Lists the leaves that touch the box, except for those whose triangles all have this tag.
    void find_leaves(std::uint32_t index, const Box& box, std::uint32_t tag, std::vector<std::uint32_t>& leaves) const {
        const Node& node = tree_.nodes[index];
        for (std::uint32_t slot = 0; slot < node.child_count; ++slot) {
            if (leaves.size() >= max_leaves_tried) return;
            if (!node.child_bounds(slot).touches(box)) continue;
            const std::uint32_t child = node.children[slot];
            if (!is_leaf(child)) {
                find_leaves(child, box, tag, leaves);
            } else if (tag == none || tag_of_leaf_[leaf_index(child)] != tag) {
                leaves.push_back(leaf_index(child));
            }
        }
    }

    LayerProbe probe_of(std::uint32_t triangle) const {
        const Corners c = soup_.corners(soup_.triangles[triangle]);
        const Vec3 center = (c[0] + c[1] + c[2]) / 3;
        const Vec3 normal = cross(c[1] - c[0], c[2] - c[0]);
        // A small triangle gets a short probe. By the time that it could sink further than its own width, it is
        // smaller than a pixel.
        const float width = std::sqrt(length(normal));
        const Vec3 reach = abs_each(normalize(normal)) * std::min(max_gap, width / 2);
        return {.bounds = {center - reach, center + reach},
                .center = center,
                .normal = normalize(normal),
                .triangle = triangle,
                .tag = soup_.triangles[triangle].tag};
    }

    // Tests the probes, which are all within `probe_bounds`, against the triangle `other`.
    void test_probes(std::span<const LayerProbe* const> probes, const Box& probe_bounds, std::uint32_t other,
                     std::span<float> clearances, std::vector<LayerHit>& hits) const {
        const Triangle& triangle = soup_.triangles[other];
        const Corners c = soup_.corners(triangle);
        const Box bounds = bounds_of(c);
        if (!bounds.touches(probe_bounds) || soup_.tag_of(triangle).collision_only) return;
        const Vec3 normal = normalize(cross(c[1] - c[0], c[2] - c[0]));
        float least = infinity;
        for (const LayerProbe* probe : probes) {
            if (dot(probe->normal, normal) < least_cosine || probe->tag == triangle.tag ||
                !probe->bounds.touches(bounds))
                continue;
            const auto is_inside_edge = [&](std::size_t k) {
                return dot(cross(c[(k + 1) % 3] - c[k], probe->center - c[k]), normal) >= 0;
            };
            const float gap = std::abs(dot(probe->center - c[0], normal));
            if (gap > max_gap || !is_inside_edge(0) || !is_inside_edge(1) || !is_inside_edge(2)) continue;
            clearances[probe->triangle] = std::min(clearances[probe->triangle], gap);
            least = std::min(least, gap);
        }
        if (least < infinity) hits.push_back({other, least});
    }

    const Soup& soup_;
    const Tree& tree_;
    /// For each leaf, the tag that all of its triangles have, or `none` if there is no such tag.
    std::vector<std::uint32_t> tag_of_leaf_;
};

}  // namespace

std::vector<float> find_clearances(const LevelDraft& draft) {
    std::vector<float> clearances(draft.soup.triangles.size(), infinity);
    if (draft.tree.nodes.empty()) return clearances;
    const LayerSearch search(draft);
    // The root of each leaf's tree. The leaves of the instanced meshes follow the level's own, mesh by mesh.
    std::vector<std::uint32_t> roots(draft.tree.own_leaf_count());
    for (const DraftMesh& mesh : draft.instanced_meshes) {
        const Slice leaves = draft.tree.nodes[mesh.tree.root].leaves;
        assert(leaves.first == roots.size());
        roots.resize(leaves.end(), mesh.tree.root);
    }
    const auto search_leaf = [&](std::uint32_t leaf, std::vector<LayerHit>& hits) {
        search.search(roots[leaf], leaf, clearances, hits);
    };
    for (const auto& [triangle, gap] : collect<LayerHit>(roots.size(), 64, search_leaf))
        clearances[triangle] = std::min(clearances[triangle], gap);
    return clearances;
}

}  // namespace leafbin
