// Picks occluders. Coplanar triangles are merged into convex faces, and each face that is large enough becomes a
// polygon of at most 16 corners. Every leaf then lists the largest polygons that its triangles are part of.
#include "compiler/occluders/convex_faces.h"
#include "compiler/occluders/stage.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

// The least area of an occluder, in square metres. A model that is too small to walk in gets a smaller limit.
constexpr float min_area = 0.5F;
constexpr std::size_t max_per_leaf = 24;
// A facet of a smooth surface, such as terrain, must be this many times larger than that, because it takes hundreds of
// them to hide anything.
constexpr float facet_penalty = 32;

struct Polygon {
    std::uint32_t face = 0;
    std::vector<Vec3> corners;
};

float turn_at(const std::vector<Vec3>& corners, std::size_t k, Vec3 normal) {
    const Vec3 before = corners[(k + corners.size() - 1) % corners.size()];
    return dot(cross(corners[k] - before, corners[(k + 1) % corners.size()] - corners[k]), normal);
}

// Simplifies part of an outline by Douglas and Peucker's method: a point is kept if it stands out from the line between
// the ends. Returns false if a point lies inside that line, which means that the outline is not convex.
bool keep_corners(std::span<const Vec3> outline, Vec3 normal, float slack, std::vector<Vec3>& corners) {
    const Vec3 outward = normalize(cross(outline.back() - outline.front(), normal));
    const auto distance = [&](Vec3 point) { return dot(point - outline.front(), outward); };
    const auto [inmost, outmost] = std::ranges::minmax_element(outline, {}, distance);
    const auto split = static_cast<std::size_t>(outmost - outline.begin());
    if (distance(*outmost) <= slack || split + 1 == outline.size()) {
        corners.push_back(outline.front());
        return distance(*inmost) >= -slack;
    }
    return keep_corners(outline.first(split + 1), normal, slack, corners) &&
           keep_corners(outline.subspan(split), normal, slack, corners);
}

// Reduces an outline to few enough corners for an occluder, or returns none if it is not flat and convex. Dropping a
// corner of a convex polygon can only shrink it, so the result hides nothing that the face does not.
std::vector<Vec3> corners_of(std::vector<Vec3>& outline, Vec3 normal, float slack) {
    const auto from_first = [&](Vec3 point) { return length_squared(point - outline.front()); };
    std::rotate(outline.begin(), std::ranges::max_element(outline, {}, from_first), outline.end());
    const auto farthest = static_cast<std::size_t>(std::ranges::max_element(outline, {}, from_first) - outline.begin());
    if (std::ranges::any_of(outline,
                            [&](Vec3 point) { return std::abs(dot(point - outline.front(), normal)) > slack * 4; }))
        return {};
    outline.push_back(outline.front());
    std::vector<Vec3> corners;
    if (!keep_corners(std::span(outline).first(farthest + 1), normal, slack, corners) ||
        !keep_corners(std::span(outline).subspan(farthest), normal, slack, corners)) {
        return {};
    }
    while (corners.size() > max_occluder_corners * 4) {
        std::erase_if(corners, [odd = true](Vec3) mutable { return odd = !odd; });
    }
    while (corners.size() >= 3) {
        std::size_t flattest = 0;
        for (std::size_t k = 1; k < corners.size(); ++k) {
            if (turn_at(corners, k, normal) < turn_at(corners, flattest, normal)) flattest = k;
        }
        const float turn = turn_at(corners, flattest, normal);
        const float chord = length(corners[(flattest + 1) % corners.size()] -
                                   corners[(flattest + corners.size() - 1) % corners.size()]);
        if (turn < -slack * chord) break;
        if (turn > slack * chord && corners.size() <= max_occluder_corners) return corners;
        corners.erase(corners.begin() + static_cast<std::ptrdiff_t>(flattest));
    }
    return {};
}

std::vector<Polygon> large_polygons(const Soup& soup, const ConvexFaces& faces, float least_area, Tolerance tolerance) {
    return collect<Polygon>(soup.triangles.size(), 16384, [&](std::uint32_t face, std::vector<Polygon>& found) {
        if (faces.face_of(face) != face || faces.area(face) < least_area) return;
        thread_local std::vector<Vec3> outline;
        outline.clear();
        bool is_facet = true;
        faces.for_outline(face, [&](std::uint32_t point, bool smooth) {
            outline.push_back(soup.points[point]);
            is_facet &= smooth;
        });
        if (is_facet && faces.area(face) < least_area * facet_penalty) return;
        std::vector<Vec3> corners = corners_of(outline, faces.normal(face), outline_slack(tolerance, outline[0]));
        if (!corners.empty()) found.push_back({face, std::move(corners)});
    });
}

Occluders find_occluders(const Soup& soup, Tree& tree, std::span<const Material> materials, Tolerance tolerance) {
    const ConvexFaces faces(soup, materials, tolerance);
    const float size = diagonal_of(tree.bounds);
    const std::vector<Polygon> polygons =
        large_polygons(soup, faces, std::min(min_area, size * size / 10'000), tolerance);
    std::vector<std::uint32_t> polygon_of_face(soup.triangles.size(), none);
    for (std::uint32_t p = 0; p < polygons.size(); ++p) polygon_of_face[polygons[p].face] = p;

    Occluders result;
    std::vector<std::uint32_t> stored_as(polygons.size(), none);
    std::vector<std::uint32_t> leaves_spanned(polygons.size());
    std::vector<std::uint32_t> own;
    for (Leaf& leaf : tree.leaves) {
        own.clear();
        for (std::uint32_t t = leaf.triangles.first; t < leaf.triangles.end(); ++t) {
            if (faces.face_of(t) != none && polygon_of_face[faces.face_of(t)] != none)
                own.push_back(polygon_of_face[faces.face_of(t)]);
        }
        std::ranges::sort(own, {}, [&](std::uint32_t p) { return std::pair(-faces.area(polygons[p].face), p); });
        own.erase(std::unique(own.begin(), own.end()), own.end());
        for (const std::uint32_t p : own) ++leaves_spanned[p];
        own.resize(std::min(own.size(), max_per_leaf));
        leaf.occluders = {count_of(result.of_leaves), count_of(own)};
        for (const std::uint32_t p : own) {
            const auto& [face, corners] = polygons[p];
            if (stored_as[p] == none) {
                stored_as[p] = count_of(result.polygons);
                result.polygons.push_back(
                    {faces.normal(face) * faces.area(face), count_of(result.corners),
                     static_cast<std::uint16_t>(corners.size()),
                     static_cast<std::uint16_t>(materials[soup.material_of(soup.triangles[face])].two_sided)});
                result.corners.insert(result.corners.end(), corners.begin(), corners.end());
            }
            result.of_leaves.push_back(stored_as[p]);
        }
    }
    for (std::uint32_t p = 0; p < polygons.size(); ++p) {
        if (stored_as[p] == none || leaves_spanned[p] < 2) continue;
        faces.for_outline(polygons[p].face,
                          [&](std::uint32_t point, bool /*smooth*/) { result.pinned_points.push_back(point); });
    }
    return result;
}

}  // namespace

void pick_occluders(LevelDraft& draft, Context& context) {
    if (!context.options().render_data) return;
    context.begin_stage("occluders");
    draft.occluders = find_occluders(draft.soup, draft.tree, draft.materials, draft.tolerance);
    context.count("occluders", draft.occluders.polygons.size());
}

}  // namespace leafbin
