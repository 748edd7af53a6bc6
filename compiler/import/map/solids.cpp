#include "compiler/import/map/solids.h"

#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

// A brush's own faces must meet exactly, so they are cut with no more tolerance than rounding needs.
constexpr double rounding = 1e-6;
// Faces whose normals agree this well can count as lying in one plane.
constexpr double parallel_cosine = 0.9995;

// The contents of a Quake 2 or 3 face.
constexpr auto contents_of_bits = std::to_array<std::pair<std::uint32_t, Contents>>({{0x100'0000, Contents::origin},
                                                                                     {0x3'0000, Contents::clip},
                                                                                     {8 | 16 | 32, Contents::liquid},
                                                                                     {2 | 64, Contents::see_through},
                                                                                     {0x800'0000, Contents::detail}});

Polygon polygon_of(const MapBrush& brush, std::size_t face) {
    const Plane& plane = brush.faces[face].plane;
    Polygon polygon = plane.normal != DVec3{} ? endless_polygon(plane) : Polygon{};
    for (std::size_t other = 0; other < brush.faces.size() && !polygon.empty(); ++other) {
        if (other != face) clip(polygon, brush.faces[other].plane, rounding);
    }
    // Of a plane that is given twice, the first counts. One that is given both ways leaves no room between.
    for (std::size_t other = 0; other < brush.faces.size() && !polygon.empty(); ++other) {
        const double agreement = dot(plane.normal, brush.faces[other].plane.normal);
        if ((agreement < -parallel_cosine || (agreement > parallel_cosine && other < face)) &&
            side_of(polygon, brush.faces[other].plane, rounding) == Side::on)
            polygon.clear();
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
    for (const auto& [mask, of_bits] : contents_of_bits) {
        if (std::ranges::any_of(
                solid.faces, [&, bits = mask](const SolidFace& f) { return (f.source->surface.contents & bits) != 0; }))
            contents = std::max(contents, of_bits);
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
    cutters.clear();
    Polygon inside = face.polygon;
    for (const bool wants_parallel : {false, true}) {
        for (const SolidFace& side : hider.faces) {
            const Plane& plane = side.source->plane;
            const double agreement = dot(plane.normal, face.source->plane.normal);
            if ((std::abs(agreement) > parallel_cosine) != wants_parallel) continue;
            const Side where = side_of(inside, plane, tolerance);
            const bool wins = std::tuple(face.texture->is_drawn, is_opaque(solid), &solid) >
                              std::tuple(side.texture->is_drawn, is_opaque(hider), &hider);
            if (where == Side::front || (where == Side::on && (!wants_parallel || (agreement > 0 && wins))))
                return false;
            if (where != Side::both) continue;
            inside = split(inside, plane, tolerance).second;
            cutters.push_back(plane);
        }
    }
    return true;
}

// Adds what is left of the fragment. One that the cutters miss stays in one piece.
void cut(Polygon fragment, std::span<const Plane> cutters, double tolerance, std::vector<Polygon>& left) {
    const std::size_t count = left.size();
    Polygon inside;
    for (const Plane& plane : cutters) {
        const Polygon& rest = inside.empty() ? fragment : inside;
        const Side where = side_of(rest, plane, tolerance);
        if (where == Side::front || where == Side::on) {
            left.resize(count);
            return left.push_back(std::move(fragment));
        }
        if (where == Side::both) std::tie(left.emplace_back(), inside) = split(rest, plane, tolerance);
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
        solid.faces.push_back(
            {&brush.faces[k], &textures.find(brush.faces[k].texture, brush.faces[k].surface), polygon, {polygon}});
    }
    const bool has_line =
        std::ranges::any_of(brush.faces, [](const MapFace& face) { return face.plane.normal == DVec3{}; });
    const char* fault = reach_of(solid.bounds) > 1.01 * map_reach ? "its faces do not close it"
                        : solid.faces.size() < 4                  ? "its faces leave no room between them"
                                                                  : nullptr;
    if (fault != nullptr) {
        import.warn(fmt::format("line {}: a broken brush near {} is left out: {}", brush.line,
                                spelled_place(brush.place),
                                has_line ? "the three points of a face are in a line" : fault));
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
    std::vector<BoxTree::Item> items;
    for (std::uint32_t k = 0; k < solids.size(); ++k) {
        if (solids[k].contents >= least && solids[k].contents <= most) items.push_back({solids[k].bounds, k});
    }
    return BoxTree(std::move(items));
}

void remove_buried_faces(std::span<Solid> solids, Contents least, Contents most, double tolerance) {
    const BoxTree tree = tree_of(solids, least, most);
    for_each_index(solids.size(), 32, [&](std::uint32_t s) {
        std::vector<std::uint32_t> hiders;
        std::vector<Plane> cutters;
        for (SolidFace& face : solids[s].faces) {
            const Box around = bounds_of(face.polygon).grown(static_cast<float>(2 * tolerance));
            hiders.clear();
            tree.search([&](const Box& box) { return box.touches(around); },
                        [&](std::uint32_t k) { hiders.push_back(k); });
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
