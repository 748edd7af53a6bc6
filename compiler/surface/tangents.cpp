// Makes tangents by the method of Mikkelsen, "Simulation of Wrinkled Surfaces Revisited", which nearly every program
// that bakes normal maps assumes (MikkTSpace).
//
// Each triangle has a direction in which u grows, and a handedness that says whether its texture is mirrored. The
// corners at a point form *fans*: triangles that are joined by edges there and agree in normal, coordinates and
// handedness. A fan's tangent is the average of its triangles' directions, each flattened onto the plane of the normal
// and weighted by its corner's angle.
#include "compiler/surface/tangents.h"

#include <numeric>

#include "compiler/support/angles.h"
#include "compiler/support/buckets.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

// Where more corners than this meet, they are handled in separate groups, to bound the work.
constexpr std::size_t max_corners_compared = 128;

struct Corner {
    std::uint32_t number = 0;
    Vec3 normal;
    Vec2 uv;
    /// The points that the triangle's two edges at this corner lead to.
    std::uint32_t next = 0;
    std::uint32_t previous = 0;
    /// The triangle's direction, times the corner's angle.
    DVec3 weighted;
    /// 1 or -1, or 0 if the triangle has no area in the texture. Such a triangle joins any fan beside it.
    float handedness = 0;
    std::uint32_t fan = none;
};

Corner corner_of(const Soup& soup, std::span<const Material> materials, std::uint32_t number) {
    const Triangle& triangle = soup.triangles[number / 3];
    const bool is_first_set = materials[soup.material_of(triangle)].maps[Material::normal_map].uv_set == 0;
    const auto vertex = [&](std::uint32_t k) -> const Vertex& {
        return soup.vertices[triangle.vertices[(number + k) % 3]];
    };
    const auto uv = [&](std::uint32_t k) { return is_first_set ? vertex(k).uv0 : vertex(k).uv1; };
    const auto edge = [&](std::uint32_t k) { return DVec3(vertex(k).position) - DVec3(vertex(0).position); };
    // Our v runs down the image, and MikkTSpace's runs up.
    const auto uv_edge = [&](std::uint32_t k) {
        return DVec3{double{uv(k).x} - uv(0).x, double{uv(0).y} - uv(k).y, 0};
    };
    const DVec3 normal(vertex(0).normal);
    const auto flattened = [&](DVec3 v) { return normalize(v - normal * dot(v, normal)); };

    const double area = cross(uv_edge(1), uv_edge(2)).z;
    float handedness = 0;
    if (area > 0) handedness = 1;
    if (area < 0) handedness = -1;
    const DVec3 along_u = (edge(1) * uv_edge(2).y - edge(2) * uv_edge(1).y) * handedness;
    return {.number = number,
            .normal = vertex(0).normal,
            .uv = uv(0),
            .next = soup.point_at(next_corner(number)),
            .previous = soup.point_at(previous_corner(number)),
            .weighted = flattened(along_u) * acos_radians(dot(flattened(edge(1)), flattened(edge(2)))),
            .handedness = handedness};
}

// Where the texture gives no direction, any at right angles to the normal will do.
Vec4 tangent_from(DVec3 sum, Vec3 normal, float handedness) {
    if (sum == DVec3{}) sum = cross(DVec3(normal), std::abs(normal.y) < 0.9F ? DVec3{0, -1, 0} : DVec3{0, 0, 1});
    return with_w(Vec3(normalize(sum)), handedness < 0 ? -1 : 1);
}

struct CornerTangent {
    std::uint32_t corner = 0;
    Vec4 tangent;
};

// Floods each fan from its first corner. Those with a handedness go first, so that the others can join them.
void add_tangents_of_fans(std::vector<Corner>& corners, std::vector<CornerTangent>& found) {
    std::stable_partition(corners.begin(), corners.end(), [](const Corner& c) { return c.handedness != 0; });
    std::vector<std::uint32_t> fan;
    for (std::uint32_t seed = 0; seed < corners.size(); ++seed) {
        const Corner& first = corners[seed];
        if (first.fan != none) continue;
        corners[seed].fan = seed;
        fan.assign(1, seed);
        DVec3 sum;
        for (std::size_t at = 0; at < fan.size(); ++at) {
            const Corner& member = corners[fan[at]];
            sum = sum + member.weighted;
            for (std::uint32_t k = seed; k < corners.size(); ++k) {
                Corner& other = corners[k];
                const bool shares_edge = other.next == member.previous || other.previous == member.next;
                if (other.fan != none || !shares_edge || other.normal != first.normal || other.uv != first.uv ||
                    other.handedness * first.handedness < 0)
                    continue;
                other.fan = seed;
                fan.push_back(k);
            }
        }
        assert(std::ranges::all_of(fan,
                                   [&](std::uint32_t k) {
                                       return corners[k].handedness == 0 || corners[k].handedness == first.handedness;
                                   }) &&
               "a fan takes its handedness from its first corner");
        const Vec4 tangent = tangent_from(sum, first.normal, first.handedness);
        for (const std::uint32_t member : fan) found.push_back({corners[member].number, tangent});
    }
}

}  // namespace

std::size_t make_missing_tangents(Soup& soup, std::span<const Material> materials) {
    assert(soup.is_snapped());
    const auto has_map = [](const Material& m) { return m.maps[Material::normal_map].texture != none; };
    if (std::ranges::none_of(materials, has_map)) return 0;
    const Buckets<std::uint32_t> corners_at(soup.points.size(), [&](auto add) {
        for (std::uint32_t corner = 0; corner < soup.triangles.size() * 3; ++corner) {
            if (!has_map(materials[soup.material_of(soup.triangles[corner / 3])])) continue;
            const Vertex& vertex = soup.vertices[soup.vertex_at(corner)];
            if (vertex.tangent.w == 0 && vertex.normal != Vec3{}) add(soup.point_at(corner), corner);
        }
    });
    const std::vector<CornerTangent> tangents =
        collect<CornerTangent>(soup.points.size(), 4096, [&](std::uint32_t point, std::vector<CornerTangent>& found) {
            std::vector<Corner> corners;
            for (const std::uint32_t number : corners_at[point]) {
                corners.push_back(corner_of(soup, materials, number));
                if (corners.size() < max_corners_compared) continue;
                add_tangents_of_fans(corners, found);
                corners.clear();
            }
            if (!corners.empty()) add_tangents_of_fans(corners, found);
        });
    for (const auto& [corner, tangent] : tangents) soup.set_at_corner(corner, &Vertex::tangent, tangent);
    return tangents.size();
}

}  // namespace leafbin
