// Packs the leaves in the order that the tree is walked. Every subtree is then consecutive in each bin that it touches,
// so the runtime can draw it as one batch there. Within a leaf, the triangles of each material are first reordered for
// the GPU's vertex cache.
#include <utility>

#include "compiler/pack/stage.h"

#include <meshoptimizer.h>

#include "compiler/pack/blending.h"
#include "compiler/pack/packer.h"
#include "compiler/support/parallel.h"
#include "compiler/support/renumbering.h"

namespace leafbin {
namespace {

// Fewer triangles than this fit any vertex cache in any order.
constexpr std::uint32_t min_triangles_to_order = 8;
// In a level with several vertex buffers, one vertex in this many is left free in each. Simplifying makes a few
// vertices, which belong in the same buffers as their neighbours.
constexpr std::uint32_t vertices_per_spare = 6;
// The card of an impostor is one quad.
constexpr std::uint32_t card_triangles = 2;
constexpr std::uint32_t card_vertices = 4;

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

// Each object's triangles stay together, which keeps the table of objects small.
void order_each_tag(std::span<Triangle> triangles) {
    for (std::size_t first = 0, end = 0; first < triangles.size(); first = end) {
        while (end < triangles.size() && triangles[end].tag == triangles[first].tag) ++end;
        order_for_vertex_cache(triangles.subspan(first, end - first));
    }
}

// Divides the groups into the runs of triangles that are always drawn together, and orders each run for the vertex
// cache. A run is all of a group's triangles of one material, or one face if that material is blended.
std::vector<Slice> ordered_runs(Soup& soup, std::span<const Slice> groups, std::span<const Material> materials) {
    std::vector<Slice> runs = collect<Slice>(groups.size(), 64, [&](std::uint32_t group, std::vector<Slice>& found) {
        for (std::uint32_t first = groups[group].first, end = first; first < groups[group].end(); first = end) {
            const std::uint32_t material = soup.material_of(soup.triangles[first]);
            while (end < groups[group].end() && soup.material_of(soup.triangles[end]) == material) ++end;
            if (is_sorted_at_run_time(materials[material])) {
                split_into_faces(soup, {first, end - first}, found);
            } else {
                found.push_back({first, end - first});
            }
        }
    });
    for_each_index(runs.size(), 256, [&](std::uint32_t run) { order_each_tag(slice_of(soup.triangles, runs[run])); });
    return runs;
}

// Gives each tree node the joined batches of its children. Children are numbered after their parents, so going
// backwards does them first.
void add_node_batches(Tree& tree, Packing& packing) {
    std::vector<Batch> batches;
    for (auto node = tree.nodes.rbegin(); node != tree.nodes.rend(); ++node) {
        batches.clear();
        for (const std::uint32_t child : std::span(node->children).first(node->child_count)) {
            assert(is_leaf(child) || &tree.nodes[child] > &*node);
            const auto own = slice_of(
                packing.batches, is_leaf(child) ? tree.leaves[leaf_index(child)].batches : tree.nodes[child].batches);
            batches.insert(batches.end(), own.begin(), own.end());
        }
        std::ranges::sort(batches, {},
                          [](const Batch& batch) { return std::uint64_t{batch.bin} << 32U | batch.first_index; });
        join_touching(batches);
        node->batches = packing.add_batches(batches);
    }
}

// Moves the triangles of each mesh to the end of the draft's soup. Returns the slices that are packed as one: a mesh,
// and after it each of its impostor cards.
std::vector<Slice> append_meshes(LevelDraft& draft) {
    std::vector<Slice> groups;
    for (DraftMesh& mesh : draft.meshes) {
        std::ranges::stable_sort(mesh.soup.triangles, {}, [&](const Triangle& t) { return mesh.soup.material_of(t); });
        mesh.triangles = draft.soup.append(std::exchange(mesh.soup, {}));
        groups.push_back(mesh.triangles);
        const Slice cards = draft.soup.append(std::exchange(mesh.impostor_cards, {}));
        assert(cards.count == card_triangles * mesh.impostors.size());
        for (std::uint32_t first = cards.first; first < cards.end(); first += card_triangles)
            groups.push_back({first, card_triangles});
    }
    return groups;
}

// Packs groups of triangles one after another, and notes where the blended faces of the leaves went.
class GroupPacker {
public:
    GroupPacker(LevelDraft& draft, std::span<const Slice> groups, std::uint32_t max_vertices)
        : draft_(draft),
          max_vertices_(max_vertices),
          runs_(ordered_runs(draft.soup, groups, draft.materials)),
          packer_(draft.soup, max_vertices, draft.packing) {}

    /// Packs the next group, which is a leaf's unless `leaf` is `none`. Returns its slice of the packing's batches.
    Slice pack(Slice group, std::uint32_t leaf) {
        // An impostor's card must be one batch, so its four vertices may not straddle two buffers.
        if (leaf == none && group.count == card_triangles &&
            draft_.packing.vertex_buffers.back().size() + card_vertices > max_vertices_)
            packer_.start_new_buffer();
        batches_.clear();
        for (; next_run_ < runs_.size() && runs_[next_run_].first < group.end(); ++next_run_) {
            const Slice run = runs_[next_run_];
            assert(run.first >= group.first && run.end() <= group.end() &&
                   "groups are packed in the order that they were given");
            const std::size_t first_added = batches_.size();
            packer_.add(run, batches_);
            const Material& material = draft_.materials[draft_.soup.material_of(draft_.soup.triangles[run.first])];
            if (leaf == none || !is_sorted_at_run_time(material)) continue;
            std::uint32_t first = run.first;
            for (const Batch& batch : std::span(batches_).subspan(first_added)) {
                faces.push_back({batch, {first, batch.index_count / 3}, leaf});
                first += batch.index_count / 3;
            }
        }
        join_touching(batches_);
        return draft_.packing.add_batches(batches_);
    }

    void start_new_buffer() { packer_.start_new_buffer(); }

    std::vector<PackedFace> faces;

private:
    LevelDraft& draft_;
    std::uint32_t max_vertices_;
    std::vector<Slice> runs_;
    std::size_t next_run_ = 0;
    Packer packer_;
    std::vector<Batch> batches_;
};

// Welding leaves vertices that no triangle uses.
std::size_t vertex_count_of(const Soup& soup) {
    std::vector<bool> is_used(soup.vertices.size());
    for (const Triangle& triangle : soup.triangles) {
        for (const std::uint32_t vertex : triangle.vertices) is_used[vertex] = true;
    }
    return static_cast<std::size_t>(std::count(is_used.begin(), is_used.end(), true));
}

// The faces of the level's own leaves go in its blend tree. Those of an instanced mesh are only listed.
void add_blend_faces(LevelDraft& draft, std::span<const PackedFace> faces) {
    assert(std::ranges::is_sorted(faces, {}, &PackedFace::leaf));
    const auto first_of = [&](std::uint32_t leaf) {
        return std::ranges::lower_bound(faces, leaf, {}, &PackedFace::leaf);
    };
    draft.blend_tree = build_blend_tree(draft.soup, {faces.begin(), first_of(draft.tree.own_leaf_count())},
                                        draft.tree.leaves, draft.tolerance);
    for (DraftMesh& mesh : draft.instanced_meshes) {
        const Slice leaves = draft.tree.nodes[mesh.tree.root].leaves;
        const std::span own(first_of(leaves.first), first_of(leaves.end()));
        mesh.tree.blend_faces = {count_of(draft.blend_tree.faces), count_of(own)};
        for (const PackedFace& face : own) draft.blend_tree.faces.push_back(blend_face_of(draft.soup, face));
    }
}

}  // namespace

void pack_triangles(LevelDraft& draft, Context& context) {
    context.begin_stage("pack");
    std::vector<Leaf>& leaves = draft.tree.leaves;
    std::vector<Slice> groups;
    groups.reserve(leaves.size());
    for (const Leaf& leaf : leaves) groups.push_back(leaf.triangles);
    std::ranges::copy(append_meshes(draft), std::back_inserter(groups));

    const std::uint32_t limit = context.options().max_vertices;
    const bool leaves_room =
        context.options().lod && context.options().render_data && vertex_count_of(draft.soup) > limit;
    GroupPacker packer(draft, groups, leaves_room ? limit - limit / vertices_per_spare : limit);
    auto group = groups.begin();
    for (std::uint32_t leaf = 0; leaf < leaves.size(); ++leaf) {
        if (leaf == draft.tree.own_leaf_count()) packer.start_new_buffer();
        leaves[leaf].batches = packer.pack(*group++, leaf);
    }
    packer.start_new_buffer();
    for (DraftMesh& mesh : draft.meshes) {
        mesh.levels = {{0, packer.pack(*group++, none)}};
        for (Impostor& impostor : mesh.impostors) {
            const Slice card = packer.pack(*group++, none);
            if (card.count != 1) fail("impostors need a --max-vertices of at least 4");
            impostor.batch = draft.packing.batches[card.first];
        }
    }
    assert(group == groups.end());
    if (draft.packing.vertex_buffers.back().empty()) draft.packing.vertex_buffers.pop_back();

    run_both([&] { add_node_batches(draft.tree, draft.packing); }, [&] { add_blend_faces(draft, packer.faces); });
    for (DraftMesh& mesh : draft.instanced_meshes) mesh.levels = {{0, draft.tree.nodes[mesh.tree.root].batches}};
}

}  // namespace leafbin
