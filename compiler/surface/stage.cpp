#include "compiler/surface/stage.h"

#include "compiler/surface/normals.h"
#include "compiler/surface/repair.h"
#include "compiler/surface/snap.h"
#include "compiler/surface/weld.h"

namespace leafbin {
namespace {

// Returns the places where a T-junction was repaired.
std::vector<Vec3> mend(Soup& soup, float tolerance, Context& context) {
    const CompileOptions& options = context.options();
    context.begin_stage("snap");
    context.count("vertices moved onto a neighbour", snap(soup, tolerance));
    context.count("zero-area triangles removed", remove_collapsed(soup));
    if (options.render_data) make_missing_normals(soup, options.crease_angle);
    if (!options.repair) return {};

    context.begin_stage("repair");
    Repairs repairs = repair(soup, tolerance);
    context.count("T-junctions repaired", repairs.sites.size());
    context.count("zero-area triangles removed", repairs.zero_area_removed);
    if (repairs.left > 0) {
        context.warn(fmt::format("{} T-junctions are in tangles that repair cannot settle: `leafbin verify` says where",
                                 repairs.left));
    }
    return std::move(repairs.sites);
}

void weld_soup(Soup& soup, Context& context) {
    const CompileOptions& options = context.options();
    // A server's level stores only positions, so all the vertices at a point become one.
    if (!options.render_data) {
        for (Vertex& vertex : soup.vertices) vertex = {vertex.position};
    }
    context.count("vertices welded", weld(soup, {options.weld_normal, options.weld_uv, options.weld_color}));
}

}  // namespace

void mend_surfaces(LevelDraft& draft, Context& context) {
    draft.tolerance = tolerance_for(bounds_of(draft.soup.vertices), context.options().weld_position);
    draft.repair_sites = mend(draft.soup, draft.tolerance, context);
    for (DraftMesh& mesh : draft.meshes) mend(mesh.soup, tolerance_for(mesh.bounds, 0), context);
}

void mend_after_clipping(LevelDraft& draft, Context& context) {
    if (!context.options().clip) return;
    const std::vector<Vec3> sites = mend(draft.soup, draft.tolerance, context);
    draft.repair_sites.insert(draft.repair_sites.end(), sites.begin(), sites.end());
}

void weld_vertices(LevelDraft& draft, Context& context) {
    context.begin_stage("weld");
    weld_soup(draft.soup, context);
    for (DraftMesh& mesh : draft.meshes) weld_soup(mesh.soup, context);
}

void snap_impostor_cards(LevelDraft& draft, Context& /*context*/) {
    for (DraftMesh& mesh : draft.meshes) snap(mesh.impostor_cards, tolerance_for(mesh.bounds, 0));
}

}  // namespace leafbin
