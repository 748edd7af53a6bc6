// The invariants that the stages rely on each other to keep.
#include "compiler/model/draft.h"

namespace leafbin {
namespace {

const char* broken_in_soup(const Soup& soup, const LevelDraft& draft) {
    const std::size_t material_count = std::max(draft.materials.size(), draft.source_materials.size());
    for (const Triangle& triangle : soup.triangles) {
        if (std::ranges::max(triangle.vertices) >= soup.vertices.size()) return "a triangle's vertex is missing";
        if (triangle.tag >= soup.tags.size()) return "a triangle's tag is missing";
        const Tag& tag = soup.tag_of(triangle);
        if (tag.material >= material_count) return "a tag's material is missing";
        if (tag.object != none && tag.object >= draft.objects.size()) return "a tag's object is missing";
    }
    if (soup.point_of.empty()) return nullptr;
    if (!soup.is_snapped()) return "only some vertices have a point";
    for (std::size_t v = 0; v < soup.vertices.size(); ++v) {
        if (soup.point_of[v] >= soup.points.size() || soup.vertices[v].position != soup.points[soup.point_of[v]])
            return "vertices that share a point differ in position";
    }
    return nullptr;
}

const char* broken_in_soups(const LevelDraft& draft) {
    for (const DraftMesh& mesh : draft.meshes) {
        for (const Soup* soup : {&mesh.soup, &mesh.impostor_cards}) {
            if (const char* broken = broken_in_soup(*soup, draft)) return broken;
        }
    }
    for (const DraftMesh& mesh : draft.instanced_meshes) {
        if (const char* broken = broken_in_soup(mesh.soup, draft)) return broken;
    }
    for (const DraftInstance& instance : draft.instances) {
        if (instance.mesh >= draft.instanced_meshes.size() || instance.object >= draft.objects.size())
            return "an instance's mesh or object is missing";
    }
    return broken_in_soup(draft.soup, draft);
}

const char* broken_in_leaves(const LevelDraft& draft) {
    std::uint32_t next_triangle = 0;
    for (const Leaf& leaf : draft.tree.leaves) {
        if (leaf.triangles.first != next_triangle || leaf.triangles.end() > draft.soup.triangles.size())
            return "the leaves' triangles do not follow each other";
        next_triangle = leaf.triangles.end();
        for (const Triangle& triangle : slice_of(draft.soup.triangles, leaf.triangles)) {
            if (!holds(leaf.bounds, bounds_of(draft.soup.corners(triangle)))) return "a triangle is outside its leaf";
        }
    }
    return nullptr;
}

const char* broken_in_packing(const LevelDraft& draft) {
    const Packing& packing = draft.packing;
    for (const PackedBin& bin : packing.bins) {
        if (!bin.indices.empty() && std::ranges::max(bin.indices) >= packing.vertex_buffers[bin.vertex_buffer].size())
            return "an index is past the end of its vertex buffer";
    }
    for (const Batch& batch : packing.batches) {
        if (batch.bin >= packing.bins.size() ||
            batch.first_index + batch.index_count > packing.bins[batch.bin].indices.size())
            return "a batch is outside its bin";
    }
    return nullptr;
}

// The runtime stops at the first level of detail whose error is small enough, which is right only if errors never
// shrink on the way to coarser versions.
const char* broken_in_errors(const LevelDraft& draft) {
    for (const Node& node : draft.tree.nodes) {
        for (const std::uint32_t child : std::span(node.children).first(node.child_count)) {
            if (!is_leaf(child) && draft.tree.nodes[child].lod_error > node.lod_error)
                return "a tree node has a larger error than its parent";
        }
    }
    const auto is_ascending = [](const DraftMesh& mesh) {
        return std::ranges::is_sorted(mesh.levels, {}, &MeshDetail::error);
    };
    return std::ranges::all_of(draft.meshes, is_ascending) ? nullptr : "a mesh's errors shrink as it gets coarser";
}

}  // namespace

const char* broken_invariant(const LevelDraft& draft) {
    for (const auto check : {broken_in_soups, broken_in_leaves, broken_in_packing, broken_in_errors}) {
        if (const char* broken = check(draft)) return broken;
    }
    return nullptr;
}

}  // namespace leafbin
