#include "compiler/pack/pack.h"

#include <meshoptimizer.h>

#include "compiler/core/parallel.h"
#include "compiler/core/renumbering.h"

namespace leafbin {
namespace {

// Fewer triangles than this fit any vertex cache in any order.
constexpr std::uint32_t min_triangles_to_order = 8;

bool is_sorted_at_run_time(const Material& material) {
    return material.alpha == AlphaMode::blend && !material.collision_only;
}

void order_for_vertex_cache(std::span<Triangle> triangles) {
    if (triangles.size() < min_triangles_to_order) return;
    thread_local Renumbering local;
    thread_local std::vector<std::uint32_t> indices;
    local.reset(triangles.size() * 3);
    indices.clear();
    for (const Triangle& triangle : triangles) {
        for (const std::uint32_t vertex : triangle.vertices) indices.push_back(local.number(vertex));
    }
    meshopt_optimizeVertexCache(indices.data(), indices.data(), indices.size(), local.originals().size());
    for (std::size_t at = 0; at < indices.size(); ++at)
        triangles[at / 3].vertices[at % 3] = local.originals()[indices[at]];
}

// The runs of triangles that are never drawn apart: one for each material, or for each blended face.
std::vector<Slice> ordered_runs(Soup& soup, std::span<const Slice> groups, std::span<const Material> materials) {
    std::vector<Slice> runs = collect<Slice>(groups.size(), 64, [&](std::uint32_t group, std::vector<Slice>& found) {
        for (std::uint32_t first = groups[group].first, end = first; first < groups[group].end(); first = end) {
            const std::uint32_t material = soup.triangles[first].material;
            while (end < groups[group].end() && soup.triangles[end].material == material) ++end;
            if (is_sorted_at_run_time(materials[material])) {
                split_into_faces(soup, {first, end - first}, found);
            } else {
                found.push_back({first, end - first});
            }
        }
    });
    for_each_index(runs.size(), 256,
                   [&](std::uint32_t run) { order_for_vertex_cache(slice_of(soup.triangles, runs[run])); });
    return runs;
}

// Children come after their parents, so going backwards finds their ranges ready.
void add_node_ranges(Tree& tree, Packing& packing) {
    std::vector<Batch> ranges;
    for (auto node = tree.nodes.rbegin(); node != tree.nodes.rend(); ++node) {
        ranges.clear();
        for (const std::uint32_t child : std::span(node->children).first(node->child_count)) {
            const auto own = slice_of(
                packing.ranges, is_leaf(child) ? tree.leaves[leaf_index(child)].ranges : tree.nodes[child].ranges);
            ranges.insert(ranges.end(), own.begin(), own.end());
        }
        std::ranges::sort(ranges, {},
                          [](const Batch& range) { return std::uint64_t{range.bin} << 32U | range.first_index; });
        join_touching(ranges);
        node->ranges = packing.add_ranges(ranges);
    }
}

}  // namespace

Packed pack(Soup& soup, Tree& tree, std::span<const Slice> loose, std::span<const Material> materials,
            std::uint32_t max_vertices, float tolerance) {
    std::vector<Slice> groups;
    for (const Leaf& leaf : tree.leaves) groups.push_back(leaf.triangles);
    groups.insert(groups.end(), loose.begin(), loose.end());
    const std::vector<Slice> runs = ordered_runs(soup, groups, materials);

    Packed packed;
    Packer packer(soup, max_vertices, packed.packing);
    std::vector<PackedFace> faces;
    std::vector<Batch> ranges;
    auto run = runs.begin();
    const auto pack_group = [&](Slice group, std::uint32_t leaf) {
        ranges.clear();
        for (; run != runs.end() && run->first < group.end(); ++run) {
            std::size_t added = ranges.size();
            packer.add(*run, ranges);
            if (leaf == none || !is_sorted_at_run_time(materials[soup.triangles[run->first].material])) continue;
            for (std::uint32_t first = run->first; added < ranges.size();
                 first = faces.back().triangles.end(), ++added) {
                faces.push_back({ranges[added], {first, ranges[added].index_count / 3}, leaf});
            }
        }
        join_touching(ranges);
        return packed.packing.add_ranges(ranges);
    };
    for (std::uint32_t leaf = 0; leaf < tree.leaves.size(); ++leaf)
        tree.leaves[leaf].ranges = pack_group(tree.leaves[leaf].triangles, leaf);
    packer.start_new_buffer();
    for (const Slice group : loose) {
        // An impostor's card is one range, so it may not straddle two buffers.
        if (group.count == 2 && packed.packing.vertex_buffers.back().size() + 4 > max_vertices)
            packer.start_new_buffer();
        packed.loose_ranges.push_back(pack_group(group, none));
    }
    if (packed.packing.vertex_buffers.back().empty()) packed.packing.vertex_buffers.pop_back();

    run_both([&] { add_node_ranges(tree, packed.packing); },
             [&] { packed.blend_tree = build_blend_tree(soup, faces, tree.leaves, tolerance); });
    return packed;
}

}  // namespace leafbin
