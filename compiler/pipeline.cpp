// The only file that knows the order of the stages. Start at Pipeline::run().
#include "compiler/pipeline.h"

#include <utility>

#include "compiler/core/options.h"
#include "compiler/lod/impostors.h"
#include "compiler/surface/normals.h"
#include "compiler/surface/repair.h"
#include "compiler/surface/snap.h"
#include "compiler/surface/weld.h"
#include "compiler/tree/clip.h"
#include "compiler/write/write_level.h"
#include "runtime/level/vertex_format.h"

namespace leafbin {
namespace {

constexpr std::size_t max_repair_sites = 4096;

Box bounds_of(std::span<const Vertex> vertices) {
    Box bounds;
    for (const Vertex& vertex : vertices) bounds.add(vertex.position);
    return bounds;
}

class Pipeline {
public:
    Pipeline(Flat flat, Context& context)
        : flat_(std::move(flat)), soup_(flat_.statics), context_(context), options_(context.options()) {}

    std::vector<std::byte> run(std::span<const SourceImage> images,
                               std::vector<std::vector<std::byte>> embedded_levels) {
        make_surfaces(images);
        level_.tolerance = tolerance_for(bounds_of(soup_.vertices), options_.weld_position);
        mend(soup_, level_.tolerance, repairs_);
        make_tree(options_.clip ? cut_at_cells() : std::vector<CutPlane>{});
        weld_vertices(soup_);
        if (options_.render_data) make_occluders();
        add_loose_meshes();
        pack_ranges();
        if (options_.render_data && options_.lod) make_detail_levels();
        level_.embedded_levels = std::move(embedded_levels);
        return write();
    }

private:
    void make_surfaces(std::span<const SourceImage> images) {
        context_.begin_stage("textures");
        if (!options_.render_data) {
            for (SourceMaterial& source : flat_.materials)
                std::tie(source.material.maps, source.opacity_image) = std::pair(Material{}.maps, none);
        }
        level_.surfaces = build_textures(flat_.materials, images, context_);
        context_.stop_if_strict();
    }

    void mend(Soup& soup, float tolerance, Repairs& repairs) {
        context_.begin_stage("snap");
        context_.count("vertices moved onto a neighbour", snap(soup, tolerance));
        context_.count("zero-area triangles removed", remove_collapsed(soup));
        if (options_.render_data) make_missing_normals(soup, options_.crease_angle);
        if (!options_.repair) return;
        context_.begin_stage("repair");
        const std::size_t sites_before = repairs.sites.size();
        repair(soup, tolerance, level_.surfaces.materials, repairs);
        context_.count("T-junctions repaired", repairs.sites.size() - sites_before);
        context_.count("zero-area triangles removed", std::exchange(repairs.zero_area_removed, 0));
        if (repairs.left > 0)
            context_.warn(
                fmt::format("{} T-junctions are in tangles that repair cannot settle: `leafbin verify` says where",
                            std::exchange(repairs.left, 0)));
        context_.stop_if_strict();
    }

    std::vector<CutPlane> cut_at_cells() {
        context_.begin_stage("clip");
        const std::size_t before = soup_.triangles.size();
        std::vector<CutPlane> cuts = clip(soup_, flat_.areas, level_.tolerance, options_);
        mend(soup_, level_.tolerance, repairs_);
        context_.count("triangles added by clipping", std::max(soup_.triangles.size(), before) - before);
        return cuts;
    }

    void make_tree(std::span<const CutPlane> cuts) {
        context_.begin_stage("tree");
        level_.tree = build_tree(soup_, flat_.areas, cuts, options_);
        if (level_.tree.leaves.empty() && flat_.nodes.empty())
            fail("nothing is left to compile: every triangle has zero area");
    }

    void weld_vertices(Soup& soup) {
        context_.begin_stage("weld");
        if (!options_.render_data) {
            for (Vertex& vertex : soup.vertices) vertex = {vertex.position};
        }
        context_.count("vertices welded", weld(soup, {options_.weld_normal, options_.weld_uv, options_.weld_color}));
    }

    void make_occluders() {
        context_.begin_stage("occluders");
        level_.occluders = pick_occluders(soup_, level_.tree, level_.surfaces.materials, level_.tolerance);
        context_.count("occluders", level_.occluders.polygons.size());
    }

    // Each mesh is one loose run of triangles, and each of its impostors another.
    void add_loose_meshes() {
        for (LooseMesh& mesh : flat_.meshes) {
            StoredMesh& stored = level_.meshes.emplace_back(StoredMesh{mesh.name, bounds_of(mesh.soup.vertices)});
            Repairs repairs;
            mend(mesh.soup, tolerance_for(stored.bounds, 0), repairs);
            weld_vertices(mesh.soup);
            std::ranges::stable_sort(mesh.soup.triangles, {}, &Triangle::material);
            loose_.push_back(soup_.append(mesh.soup));
            if (!mesh.impostors || !options_.lod || !options_.render_data || mesh.soup.triangles.empty()) continue;

            context_.begin_stage("impostors");
            ImpostorCards cards =
                bake_impostors(mesh.soup, mesh.name, stored.bounds, level_.surfaces, options_.lossless_textures);
            snap(cards.soup, tolerance_for(stored.bounds, 0));
            const Slice triangles = soup_.append(cards.soup);
            for (std::uint32_t k = 0; k < cards.directions.size(); ++k) {
                stored.impostors.push_back({cards.directions[k]});
                loose_.push_back({triangles.first + k * 2, 2});
            }
            stored.impostor_error = cards.error;
            flat_.attributes |= attribute::uv0;
        }
    }

    void pack_ranges() {
        context_.begin_stage("pack");
        Packed packed =
            pack(soup_, level_.tree, loose_, level_.surfaces.materials, options_.max_vertices, level_.tolerance);
        packing_ = std::move(packed.packing);
        level_.blend_tree = std::move(packed.blend_tree);
        auto ranges = packed.loose_ranges.begin();
        for (StoredMesh& mesh : level_.meshes) {
            mesh.levels = {{0, *ranges++}};
            bool are_whole = true;
            for (Impostor& impostor : mesh.impostors) {
                are_whole &= ranges->count == 1;
                impostor.batch = packing_.ranges[ranges++->first];
            }
            if (!are_whole) fail("impostors need a --max-vertices of at least 4");
        }
    }

    void make_detail_levels() {
        context_.begin_stage("lod");
        simplify_tree(soup_, level_.tree, packing_, level_.surfaces.materials, level_.occluders.pinned_points);
        simplify_meshes(soup_, packing_, level_.meshes);
    }

    std::vector<std::byte> write() {
        context_.begin_stage("write");
        const BufferFormat format{options_.render_data ? flat_.attributes : 0,
                                  options_.max_vertices <= 0xFFFF ? 2U : 4U, options_.compress};
        level_.buffers = encode_buffers(soup_, packing_, level_.tree.leaves, format);
        soup_ = {};
        level_.ranges = std::move(packing_.ranges);
        level_.origin = flat_.origin;
        level_.has_render_data = options_.render_data;
        level_.detail_areas = std::move(flat_.areas);
        level_.nodes = std::move(flat_.nodes);
        level_.options = describe_options(options_);
        for (std::size_t at = 0; at < repairs_.sites.size(); at += repairs_.sites.size() / max_repair_sites + 1)
            level_.repair_sites.push_back(repairs_.sites[at]);
        return write_level(std::move(level_));
    }

    Flat flat_;
    Soup& soup_;
    Context& context_;
    const CompileOptions& options_;
    Repairs repairs_;
    std::vector<Slice> loose_;
    Packing packing_;
    LevelParts level_;
};

}  // namespace

std::vector<std::byte> build_level(Flat flat, std::span<const SourceImage> images,
                                   std::vector<std::vector<std::byte>> embedded_levels, Context& context) {
    return Pipeline(std::move(flat), context).run(images, std::move(embedded_levels));
}

}  // namespace leafbin
