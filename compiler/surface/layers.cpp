#include "compiler/surface/layers.h"

namespace leafbin {
namespace {

// Triangles count as parallel if their normals are within 5 degrees, of which this is the cosine.
constexpr double parallel_cosine = 0.996;
// Triangles must overlap by this many radians, so that the two sides of a ragged crack do not count.
constexpr double least_overlap = 0.02;

// A triangle as it is seen from one of its corners.
struct Wedge {
    Wedge(const Soup& soup, std::uint32_t corner)
        : apex(soup.points[soup.point_at(corner)]),
          leaving(normalize(DVec3(soup.points[soup.point_at(next_corner(corner))]) - apex)),
          arriving(normalize(DVec3(soup.points[soup.point_at(next_corner(next_corner(corner)))]) - apex)),
          normal(normalize(cross(leaving, arriving))),
          tag(soup.tag_of(soup.triangles[corner / 3])) {}

    bool holds_middle_of(const Wedge& other) const {
        const DVec3 middle = normalize(other.leaving + other.arriving);
        return dot(cross(leaving, middle), normal) > least_overlap &&
               dot(cross(middle, arriving), normal) > least_overlap;
    }

    /// The direction from the leaving edge into the triangle.
    DVec3 inward() const { return cross(normal, leaving); }

    DVec3 apex;
    DVec3 leaving;
    DVec3 arriving;
    DVec3 normal;
    Tag tag;
};

// True if the triangles are parallel, more than `least_gap` apart, and both drawn when seen from one side.
bool are_stacked(const Wedge& a, const Wedge& b, DVec3 on_b, float least_gap) {
    const double alignment = dot(a.normal, b.normal);
    const double gap = dot(on_b - a.apex, a.normal);
    if (a.tag.collision_only || b.tag.collision_only || std::abs(alignment) < parallel_cosine) return false;
    if (alignment > 0) return std::abs(gap) > least_gap;
    // Faces that look at each other are the ends of two solids, and the gap between them is a crack. Faces that stand
    // back to back hide each other only if their backs are drawn.
    return gap < -least_gap && (a.tag.two_sided || b.tag.two_sided);
}

}  // namespace

bool are_layers_at_corners(const Soup& soup, std::uint32_t first, std::uint32_t second, float least_gap) {
    const Wedge a(soup, first);
    const Wedge b(soup, second);
    return are_stacked(a, b, b.apex, least_gap) && (a.holds_middle_of(b) || b.holds_middle_of(a));
}

bool are_layers_along_edges(const Soup& soup, std::uint32_t first, std::uint32_t second, Vec3 place, float least_gap) {
    const Wedge a(soup, first);
    const Wedge b(soup, second);
    return dot(a.inward(), b.inward()) > 0 && are_stacked(a, b, DVec3(place), least_gap);
}

}  // namespace leafbin
