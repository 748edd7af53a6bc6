#include "cli/inspect/verify.h"

#include "cli/inspect/expect.h"
#include "cli/inspect/gather.h"
#include "cli/inspect/summary.h"
#include "cli/inspect/surface_match.h"
#include "cli/inspect/view_cost.h"
#include "compiler/model/options.h"
#include "compiler/model/packing.h"
#include "compiler/surface/repair.h"
#include "compiler/surface/snap.h"
#include "compiler/surface/t_junctions.h"
#include "leafbin/source_objects.h"
#include "runtime/level/level_data.h"
#include "runtime/level/load_steps.h"

namespace leafbin {
namespace {

// From this --max-depth on, halving can always meet --leaf-triangles. Below it, a leaf may rightly hold more.
constexpr std::uint32_t ample_depth = 32;
// No coordinate of a compiled level reaches this many metres. The search for T-junctions is not run on one that does.
constexpr float absurd_coordinate = 4e9F;
// Repair moves edges a little, so a T-junction counts as missed only within this share of the tolerance.
constexpr float missed_junction_share = 0.5F;

std::vector<Batch> joined(std::vector<Batch> batches) {
    std::ranges::sort(batches, {}, [](const Batch& batch) { return std::pair(batch.bin, batch.first_index); });
    join_touching(batches);
    return batches;
}

class Verifier {
public:
    Verifier(const Level& level, Findings& findings) : level_(level), data_(level.data()), findings_(findings) {}

    void run() {
        check_limits();
        if (!data_.tree_nodes.empty()) check_subtree(0, data_.bounds, infinity);
        check_instances();
        if (const Result<SourceObjects> objects = SourceObjects::read(level_); !objects)
            findings_.add({"load", objects.error().message});
        check_bins_are_covered();
        if (!std::ranges::equal(data_.triangle_boxes, build_triangle_boxes(data_)))
            findings_.add({"box", "the boxes that rays use do not match the triangles"});
        if (!findings_.has("range")) check_surface(gather_tree(level_));
    }

private:
    void fault(const char* kind, std::string message, Vec3 position) {
        findings_.add({kind, std::move(message), DVec3(position) + data_.origin});
    }

    void check_limits() {
        const CompileOptions options = options_from(data_.options);
        for (const VertexBuffer& buffer : data_.vertex_buffers) {
            if (buffer.vertex_count > options.max_vertices)
                fault("limit", fmt::format("a buffer has {} vertices, past --max-vertices", buffer.vertex_count),
                      buffer.bounds.center());
        }
        const std::uint32_t most = options.max_depth >= ample_depth ? options.leaf_triangles : none;
        for (const Leaf& leaf : data_.leaves) {
            if (leaf.triangles.count > most)
                fault("limit", fmt::format("a leaf has {} triangles, past --leaf-triangles", leaf.triangles.count),
                      leaf.bounds.center());
        }
    }

    void check_leaf(std::uint32_t index, const Box& bounds) {
        const Leaf& leaf = data_.leaves[index];
        if (!holds(bounds, leaf.bounds))
            fault("box", fmt::format("leaf {} is outside its parent's box for it", index), leaf.bounds.center());
        data_.for_each_triangle(
            slice_of(data_.batches, leaf.batches), [&](const Corners& corners, std::uint32_t /*material*/) {
                if (!std::ranges::all_of(corners, [&](Vec3 corner) { return leaf.bounds.contains(corner); }))
                    fault("box", fmt::format("a triangle is outside the box of leaf {}", index), corners[0]);
            });
        for (const DetailArea& area : slice_of(data_.detail_areas, leaf.areas)) {
            if (!holds(leaf.bounds, area.bounds))
                fault("box", fmt::format("detail area \"{}\" is outside its leaf", area.name), area.bounds.center());
        }
    }

    void check_subtree(std::uint32_t index, const Box& bounds, float error_above) {
        const Node& node = data_.tree_nodes[index];
        if (!(node.lod_error <= error_above))
            fault("lod", fmt::format("node {} has a larger error than its parent", index), bounds.center());
        std::vector<Batch> below;
        for (std::uint32_t slot = 0; slot < node.child_count; ++slot) {
            const std::uint32_t child = node.children[slot];
            if (!holds(bounds, node.child_bounds(slot)))
                fault("box", fmt::format("a child is outside the box of node {}", index),
                      node.child_bounds(slot).center());
            if (is_leaf(child)) {
                check_leaf(leaf_index(child), node.child_bounds(slot));
            } else {
                check_subtree(child, node.child_bounds(slot), node.lod_error);
            }
            const auto batches = slice_of(data_.batches, is_leaf(child) ? data_.leaves[leaf_index(child)].batches
                                                                        : data_.tree_nodes[child].batches);
            below.insert(below.end(), batches.begin(), batches.end());
        }
        if (!std::ranges::equal(joined(below), slice_of(data_.batches, node.batches)))
            fault("range", fmt::format("the batches of node {} are not those of its children", index), bounds.center());
    }

    void check_instances() {
        for (std::size_t m = 0; m < data_.meshes.size(); ++m) {
            if (data_.mesh_trees[m].root != none)
                check_subtree(data_.mesh_trees[m].root, data_.meshes[m].bounds, infinity);
        }
        for (std::uint32_t k = 0; k < data_.instances.size(); ++k) {
            const Box placed = placed_box(data_.instances[k], data_.meshes[data_.instances[k].mesh].bounds);
            if (!holds(data_.leaves[data_.first_instance_leaf + k].bounds, placed))
                fault("box", fmt::format("instance {} is outside its leaf", k), placed.center());
        }
    }

    void check_bins_are_covered() {
        std::vector<Batch> batches;
        for (const Leaf& leaf : data_.leaves)
            std::ranges::copy(slice_of(data_.batches, leaf.batches), std::back_inserter(batches));
        for (std::size_t m = 0; m < data_.meshes.size(); ++m) {
            const Mesh& mesh = data_.meshes[m];
            if (data_.mesh_trees[m].root != none) continue;
            std::ranges::copy(mesh.levels[0].batches, std::back_inserter(batches));
            for (const Impostor& impostor : mesh.impostors) batches.push_back(impostor.batch);
        }
        batches = joined(std::move(batches));
        for (std::uint32_t bin = 0; bin < data_.bins.size(); ++bin) {
            const auto first_of = [&](std::uint32_t b) {
                return std::ranges::lower_bound(batches, b, {}, &Batch::bin);
            };
            const Batch whole{bin, 0, data_.bins[bin].index_count};
            if (std::ranges::equal(std::span(first_of(bin), first_of(bin + 1)),
                                   std::span(&whole, whole.index_count > 0 ? 1 : 0)))
                continue;
            fault("range", fmt::format("the triangles of bin {} are not each in exactly one batch", bin),
                  data_.vertex_buffers[data_.bins[bin].vertex_buffer].bounds.center());
        }
    }

    void check_surface(Gathered gathered) {
        Soup& soup = gathered.soup;
        if (!std::ranges::all_of(soup.vertices, [](const Vertex& vertex) {
                return largest(abs_each(vertex.position)) < absurd_coordinate && is_finite(vertex.position);
            })) {
            return findings_.add({"box", "a position is not finite"});
        }
        find_points(soup);
        for (const Triangle& triangle : soup.triangles) {
            if (doubled_normal(soup.corners(triangle)) == DVec3{})
                fault("zero-area", "a triangle has no area", soup.corners(triangle)[0]);
        }
        remove_collapsed(soup);
        const std::vector<Triangle> all = std::move(soup.triangles);
        for (const bool unseen : {false, true}) {
            soup.triangles.clear();
            std::ranges::copy_if(all, std::back_inserter(soup.triangles),
                                 [&](const Triangle& t) { return soup.tag_of(t).collision_only == unseen; });
            const FoundJunctions found =
                find_t_junctions(soup, {data_.tolerance}, SuspectEdges::open, missed_junction_share);
            for (const std::uint32_t corner : found.tangled)
                fault("t-junction", "an edge is in a tangle of overlapping edges", soup.points[soup.point_at(corner)]);
            for (const TJunction& junction : found.junctions) {
                const std::string& material = gathered.material_of(soup.triangles[junction.corner / 3]).name;
                fault("t-junction", fmt::format("a vertex lies on an open edge of \"{}\"", material),
                      soup.points[junction.point]);
            }
        }
    }

    const Level& level_;
    const LevelData& data_;
    Findings& findings_;
};

}  // namespace

void verify_level(const Level& level, Findings& findings) {
    Verifier(level, findings).run();
    for (const Level& inner : level.embedded_levels()) verify_level(inner, findings);
}

void verify_source(const Level& level, const CompileInput& sources, const CompileOptions& reading,
                   const CompileEvents& events, Findings& findings) {
    // These options keep the level as near to its source as it can be. Nothing is repaired, and only positions that
    // floats cannot tell apart are welded.
    const CompileOptions recorded = options_from(level.data().options);
    const CompileOptions options{.scale = recorded.scale,
                                 .up = recorded.up,
                                 .texture_dirs = reading.texture_dirs,
                                 .root = reading.root,
                                 .detail_areas = recorded.detail_areas,
                                 .repair = false,
                                 .weld_position = 1e-12F,
                                 .weld_uv = 0,
                                 .lod = false,
                                 .lossless_textures = true};
    const Level source = expect(Level::adopt(expect(compile(sources, options, events)).bytes, Trust::trusted));
    compare_surfaces(source, level, {.materials = true}, findings);
}

void verify_budgets(const Level& level, const Budgets& budgets, std::span<const Viewpoint> views,
                    const CameraSettings& settings, Findings& findings) {
    const auto check = [&](const std::string& subject, auto amount, std::optional<std::uint64_t> budget,
                           const char* unit, std::optional<DVec3> position) {
        const auto whole = static_cast<std::uint64_t>(amount);
        if (budget && whole > *budget)
            findings.add({"budget", fmt::format("{} has {} {}, past the budget of {}", subject, whole, unit, *budget),
                          position});
    };
    check("the level", summarise(level).triangles, budgets.triangles, "triangles", {});
    check("the level", level.data().file.size(), budgets.bytes, "bytes", {});
    const std::vector<ViewCost> costs = measure_views(level, views, settings);
    for (std::size_t v = 0; v < costs.size(); ++v) {
        check(fmt::format("view {}", v + 1), costs[v].draws, budgets.draws, "draws", views[v].eye);
        check(fmt::format("view {}", v + 1), costs[v].triangles, budgets.view_triangles, "triangles", views[v].eye);
    }
}

}  // namespace leafbin
