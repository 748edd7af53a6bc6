// Runs the steps of the surface stage on each soup, in the order that they depend on.
#include "compiler/surface/stage.h"

#include "compiler/surface/normals.h"
#include "compiler/surface/repair.h"
#include "compiler/surface/snap.h"
#include "compiler/surface/tangents.h"
#include "compiler/surface/weld.h"
#include "runtime/math/placement.h"

namespace leafbin {
namespace {

void warn_of_tangles(const Soup& soup, const Repairs& repairs, const LevelDraft& draft, Context& context) {
    if (repairs.left == 0) return;
    const std::uint32_t object = soup.tags[repairs.first_left_tag].object;
    assert(object != none && "the compiler invents no triangle before repair");
    const std::string& name = draft.objects[object].name;
    const DVec3 place = DVec3(repairs.first_left) + (&soup == &draft.soup ? draft.origin : DVec3{});
    context.warn(
        fmt::format("repair stopped at {} edges, in tangles of overlapping edges whose T-junctions it cannot settle; "
                    "the first is near ({:.3f}, {:.3f}, {:.3f}){}",
                    repairs.left, place.x, place.y, place.z, name.empty() ? "" : fmt::format(" in \"{}\"", name)));
}

void add_tangents(Soup& soup, LevelDraft& draft) {
    if (make_missing_tangents(soup, draft.materials) > 0) draft.attributes |= attribute_bit<&Vertex::tangent>;
}

// Returns the places where a T-junction was repaired.
std::vector<Vec3> mend(Soup& soup, Tolerance tolerance, LevelDraft& draft, Context& context) {
    const CompileOptions& options = context.options();
    context.begin_stage("snap");
    context.count("vertices moved onto a neighbour", snap(soup, tolerance));
    context.count("zero-area triangles removed", remove_collapsed(soup));
    // A normal map was baked for the artist's own triangles, so their tangents are made before repair splits any.
    add_tangents(soup, draft);

    Repairs repairs;
    if (options.repair) {
        context.begin_stage("repair");
        repairs = repair(soup, tolerance);
        context.count("T-junctions repaired", repairs.places.size());
        context.count("zero-area triangles removed", repairs.zero_area_removed);
        warn_of_tangles(soup, repairs, draft, context);
    }
    // Normals are made after repair, when the faces on both sides of a T-junction meet at its point.
    if (options.render_data) {
        context.begin_stage("normals");
        make_missing_normals(soup, options.crease_angle);
        add_tangents(soup, draft);
    }
    return std::move(repairs.places);
}

void weld_soup(Soup& soup, Context& context) {
    const CompileOptions& options = context.options();
    // A server's level stores only positions, so all the vertices at a point become one.
    if (!options.render_data) {
        for (Vertex& vertex : soup.vertices) vertex = {vertex.position};
    }
    context.count(
        "vertices welded",
        weld(soup, {.normal_degrees = options.weld_normal, .uv = options.weld_uv, .color = options.weld_color}));
}

}  // namespace

void mend_surfaces(LevelDraft& draft, Context& context) {
    const float wanted = context.options().weld_position;
    Box bounds = bounds_of(draft.soup.vertices);
    for (const DraftInstance& instance : draft.instances)
        bounds.add(placed_box(instance_at(instance.transform), draft.instanced_meshes[instance.mesh].bounds));
    draft.tolerance = Tolerance::of_model(bounds, wanted);
    for (DraftMesh& mesh : draft.instanced_meshes)
        mend(mesh.soup, {draft.tolerance.metres / mesh.metres_per_unit, draft.tolerance.is_given}, draft, context);
    draft.repair_sites = mend(draft.soup, draft.tolerance, draft, context);
    for (DraftMesh& mesh : draft.meshes) {
        // The tolerance is in metres, and the mesh is in units of its own.
        const float scale = mesh.metres_per_unit > 0 ? mesh.metres_per_unit : 1;
        Tolerance tolerance = Tolerance::of_model({{}, mesh.bounds.size() * scale}, wanted);
        tolerance.metres /= scale;
        mend(mesh.soup, tolerance, draft, context);
    }
}

void mend_after_clipping(LevelDraft& draft, Context& context) {
    if (!context.options().clip) return;
    // Clipping makes short edges, which say nothing about the size of the artist's details.
    const std::vector<Vec3> places = mend(draft.soup, {draft.tolerance.metres, true}, draft, context);
    draft.repair_sites.insert(draft.repair_sites.end(), places.begin(), places.end());
}

void weld_vertices(LevelDraft& draft, Context& context) {
    context.begin_stage("weld");
    weld_soup(draft.soup, context);
    for (DraftMesh& mesh : draft.meshes) weld_soup(mesh.soup, context);
}

}  // namespace leafbin
