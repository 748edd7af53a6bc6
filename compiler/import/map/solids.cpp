// Makes convex solids of brushes, and takes their union by constructive solid geometry (CSG). The methods are those of
// qbsp, in id Software's Quake tools: a face is a huge polygon clipped by the brush's other planes, and is then cut by
// the planes of each brush that overlaps it.
#include "compiler/import/map/solids.h"

#include <tuple>
#include <utility>

#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

// Map units. A brush's own faces must meet exactly, so they are cut with no more tolerance than rounding needs.
constexpr double rounding = 1e-6;
// Faces whose normals agree this well can count as lying in one plane.
constexpr double parallel_cosine = 0.9995;

// A brush that is not closed reaches far past map_reach. The margin allows for the growth in bounds_of().
constexpr double open_brush_reach = 1.01 * map_reach;
// A tetrahedron is the simplest closed solid.
constexpr std::size_t least_solid_faces = 4;
constexpr std::size_t solids_per_task = 32;

// The bits of Quake2Surface::contents, under Quake 2's names for them.
constexpr std::uint32_t contents_window = 0x2;
constexpr std::uint32_t contents_lava = 0x8;
constexpr std::uint32_t contents_slime = 0x10;
constexpr std::uint32_t contents_water = 0x20;
constexpr std::uint32_t contents_mist = 0x40;
constexpr std::uint32_t contents_player_clip = 0x1'0000;
constexpr std::uint32_t contents_monster_clip = 0x2'0000;
constexpr std::uint32_t contents_origin = 0x100'0000;
constexpr std::uint32_t contents_detail = 0x800'0000;

constexpr auto contents_of_bits = std::to_array<std::pair<std::uint32_t, Contents>>({
    {contents_origin, Contents::origin},
    {contents_player_clip | contents_monster_clip, Contents::clip},
    {contents_lava | contents_slime | contents_water, Contents::liquid},
    {contents_window | contents_mist, Contents::see_through},
    {contents_detail, Contents::detail},
});

Polygon polygon_of(const MapBrush& brush, std::size_t face) {
    const Plane& plane = brush.faces[face].plane;
    Polygon polygon = plane.normal != DVec3{} ? endless_polygon(plane) : Polygon{};
    for (std::size_t other = 0; other < brush.faces.size(); ++other) {
        if (other != face) clip(polygon, brush.faces[other].plane, rounding);
        if (polygon.empty()) return {};
    }
    // Of a plane that is given twice, the first counts. One that is given both ways leaves no room between.
    for (std::size_t other = 0; other < brush.faces.size(); ++other) {
        const double cosine = dot(plane.normal, brush.faces[other].plane.normal);
        const bool is_opposed = cosine < -parallel_cosine;
        const bool is_repeated = cosine > parallel_cosine && other < face;
        if ((is_opposed || is_repeated) && side_of(polygon, brush.faces[other].plane, rounding) == Side::on) return {};
    }
    return polygon;
}

Contents contents_of(const Solid& solid, ClassMeaning owner) {
    const auto has = [&](TextureMeaning meaning) {
        return std::ranges::any_of(solid.faces,
                                   [&](const SolidFace& face) { return face.texture->meaning == meaning; });
    };
    const bool is_drawn =
        std::ranges::any_of(solid.faces, [](const SolidFace& face) { return face.texture->is_drawn; });
    if (has(TextureMeaning::origin)) return Contents::origin;
    if (owner == ClassMeaning::trigger || (has(TextureMeaning::trigger) && !is_drawn)) return Contents::trigger;
    if (has(TextureMeaning::hint) && !is_drawn) return Contents::nothing;
    if (has(TextureMeaning::liquid)) return Contents::liquid;
    if (has(TextureMeaning::clip) && !is_drawn) return Contents::clip;

    Contents contents = owner == ClassMeaning::detail ? Contents::detail : Contents::sealing;
    std::uint32_t bits = 0;
    for (const SolidFace& face : solid.faces) bits |= face.source->surface.contents;
    for (const auto& [mask, of_bits] : contents_of_bits) {
        if ((bits & mask) != 0) contents = std::max(contents, of_bits);
    }
    if (has(TextureMeaning::fence) || has(TextureMeaning::nodraw) || owner == ClassMeaning::fence ||
        owner == ClassMeaning::illusionary)
        contents = std::max(contents, Contents::see_through);
    // A brush that cannot be seen must not make a hole in one that can, unless it is part of the hull.
    return contents == Contents::detail && !is_drawn ? Contents::clip : contents;
}

bool is_opaque(const Solid& solid) {
    return solid.contents <= Contents::detail;
}

bool can_hide(const Solid& hider, const Solid& solid) {
    return is_opaque(hider) || (hider.contents == solid.contents && solid.contents != Contents::see_through);
}

// Finds the planes of `hider` that cut out the part of a face that it hides. Returns false if it hides none.
//
// Whether two faces are in one plane is decided on the part where they overlap. That part is the same from both of
// their sides, so exactly one of them wins.
bool find_cutters(const Solid& solid, const SolidFace& face, const Solid& hider, double tolerance,
                  std::vector<Plane>& cutters) {
    assert(&solid != &hider);
    cutters.clear();
    Polygon inside = face.polygon;
    // The planes that cross the face come first, so that `inside` is the overlap by the time that the parallel ones
    // come.
    for (const bool wants_parallel : {false, true}) {
        for (const SolidFace& side : hider.faces) {
            const Plane& plane = side.source->plane;
            const double cosine = dot(plane.normal, face.source->plane.normal);
            if ((std::abs(cosine) > parallel_cosine) != wants_parallel) continue;
            const Side where = side_of(inside, plane, tolerance);
            if (where == Side::front) return false;
            if (where == Side::on) {
                // The addresses are in one array, so they give the order of the brushes.
                const bool wins = std::tuple(face.texture->is_drawn, is_opaque(solid), &solid) >
                                  std::tuple(side.texture->is_drawn, is_opaque(hider), &hider);
                if (!wants_parallel || (cosine > 0 && wins)) return false;
            }
            if (where != Side::both) continue;
            inside = split(inside, plane, tolerance).second;
            cutters.push_back(plane);
        }
    }
    return true;
}

// Adds to `left` whatever of the fragment is in front of any cutter. A fragment that the cutters miss is added whole.
void cut(Polygon fragment, std::span<const Plane> cutters, double tolerance, std::vector<Polygon>& left) {
    const std::size_t count = left.size();
    Polygon inside;
    for (const Plane& plane : cutters) {
        const Polygon& rest = inside.empty() ? fragment : inside;
        const Side where = side_of(rest, plane, tolerance);
        if (where == Side::front || where == Side::on) {
            left.resize(count);
            left.push_back(std::move(fragment));
            return;
        }
        if (where != Side::both) continue;
        auto [front, back] = split(rest, plane, tolerance);
        left.push_back(std::move(front));
        inside = std::move(back);
    }
}

}  // namespace

bool Solid::holds(DVec3 point, double tolerance) const {
    return std::ranges::all_of(faces,
                               [&](const SolidFace& face) { return face.source->plane.height_of(point) <= tolerance; });
}

std::optional<Solid> make_solid(const MapBrush& brush, ClassMeaning owner, MapTextures& textures, Import& import) {
    Solid solid;
    for (std::size_t k = 0; k < brush.faces.size(); ++k) {
        const Polygon polygon = polygon_of(brush, k);
        if (polygon.empty()) continue;
        solid.bounds.add(bounds_of(polygon));
        const MapFace& face = brush.faces[k];
        solid.faces.push_back({.source = &face,
                               .texture = &textures.find(face.texture, face.surface),
                               .polygon = polygon,
                               .fragments = {polygon}});
    }
    const bool has_line =
        std::ranges::any_of(brush.faces, [](const MapFace& face) { return face.plane.normal == DVec3{}; });
    const bool is_open = reach_of(solid.bounds) > open_brush_reach;
    if (is_open || solid.faces.size() < least_solid_faces) {
        const char* fault = is_open ? "its faces do not close it" : "its faces leave no room between them";
        if (has_line) fault = "the three points of a face are in a line";
        import.warn(fmt::format("line {}: a broken brush near {} is left out: {}", brush.line,
                                spelled_place(brush.place), fault));
        return std::nullopt;
    }
    if (has_line)
        import.warn(
            fmt::format("line {}: the brush near {} has a face whose three points are in a line, which is left out",
                        brush.line, spelled_place(brush.place)));
    solid.contents = contents_of(solid, owner);
    solid.is_solid = owner != ClassMeaning::illusionary && solid.contents != Contents::liquid;
    return solid;
}

BoxTree tree_of(std::span<const Solid> solids, Contents least, Contents most) {
    assert(least <= most);
    std::vector<BoxTree::Item> items;
    for (std::uint32_t k = 0; k < solids.size(); ++k) {
        if (solids[k].contents >= least && solids[k].contents <= most) items.push_back({solids[k].bounds, k});
    }
    return BoxTree(std::move(items));
}

void remove_buried_faces(std::span<Solid> solids, Contents least, Contents most, double tolerance) {
    const BoxTree tree = tree_of(solids, least, most);
    // A task changes only its own solid's fragments, and reads only the planes of the others.
    for_each_index(solids.size(), solids_per_task, [&](std::uint32_t s) {
        std::vector<std::uint32_t> hiders;
        std::vector<Plane> cutters;
        for (SolidFace& face : solids[s].faces) {
            const Box around = bounds_of(face.polygon).grown(static_cast<float>(2 * tolerance));
            hiders.clear();
            tree.search([&](const Box& box) { return box.touches(around); },
                        [&](std::uint32_t k) { hiders.push_back(k); });
            // Cutting in the order of the brushes keeps the fragments independent of the tree's shape.
            std::ranges::sort(hiders);
            for (const std::uint32_t k : hiders) {
                if (k == s || face.fragments.empty() || !can_hide(solids[k], solids[s]) ||
                    !find_cutters(solids[s], face, solids[k], tolerance, cutters))
                    continue;
                for (Polygon& fragment : std::exchange(face.fragments, {}))
                    cut(std::move(fragment), cutters, tolerance, face.fragments);
            }
        }
    });
}

}  // namespace leafbin
