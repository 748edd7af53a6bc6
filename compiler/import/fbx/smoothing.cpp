// 3ds Max gives each polygon a mask of *smoothing groups*, and an edge is smooth if its polygons share one. Maya gives
// each edge a flag. Either way, the corners that smooth edges connect around a point share one normal, which is the
// mean of their polygons' by area.
#include "compiler/import/fbx/smoothing.h"

#include <algorithm>
#include <map>
#include <set>

#include "compiler/support/disjoint_sets.h"
#include "runtime/math/geometry.h"

namespace leafbin {
namespace {

// The control points at an edge's ends, lowest first.
using PointPair = std::pair<std::uint32_t, std::uint32_t>;

// A polygon is compared with at most this many others on its edge, so that a damaged file cannot take quadratic time.
constexpr std::size_t max_edge_uses = 8;

// For each corner, the one that follows it around its polygon.
std::vector<std::uint32_t> following_corners(std::span<const FbxCorner> corners) {
    std::vector<std::uint32_t> following;
    std::uint32_t first = 0;
    for (std::uint32_t next = 1; next <= corners.size(); ++next) {
        const bool is_last = next == corners.size() || corners[next].polygon != corners[first].polygon;
        following.push_back(is_last ? first : next);
        if (is_last) first = next;
    }
    return following;
}

// A mask can be written as a signed or an unsigned number.
std::uint32_t mask_at(std::span<const double> masks, std::uint32_t polygon) {
    if (polygon >= masks.size() || !(std::abs(masks[polygon]) <= UINT32_MAX)) return 0;
    return static_cast<std::uint32_t>(static_cast<std::int64_t>(masks[polygon]));
}

}  // namespace

std::vector<Vec3> normals_from_smoothing(const FbxRecord& geometry, std::span<const FbxCorner> corners,
                                         std::span<const Vec3> positions) {
    assert(corners.size() == positions.size());
    const FbxRecord& element = geometry.child("LayerElementSmoothing");
    const std::vector<double> smoothing = element.child("Smoothing").value().numbers();
    const std::string_view mapping = element.child("MappingInformationType").value().bytes;
    if (smoothing.empty() || (mapping != "ByEdge" && mapping != "ByPolygon")) return {};
    const std::vector<std::uint32_t> following = following_corners(corners);
    const auto edge_from = [&](std::uint32_t corner) -> PointPair {
        return std::minmax(corners[corner].control_point, corners[following[corner]].control_point);
    };

    // The file lists each edge once, as the corner that it starts from.
    std::set<PointPair> flagged;
    const std::vector<double> edges = geometry.child("Edges").value().numbers();
    if (mapping == "ByEdge" && edges.empty()) return {};
    for (std::size_t k = 0; k < std::min(edges.size(), smoothing.size()); ++k) {
        if (smoothing[k] != 0 && edges[k] >= 0 && edges[k] < static_cast<double>(corners.size()))
            flagged.insert(edge_from(static_cast<std::uint32_t>(edges[k])));
    }

    DisjointSets fans(corners.size());
    std::map<PointPair, std::vector<std::uint32_t>> uses;
    std::vector<Vec3> polygon_normals(corners.empty() ? 0 : corners.back().polygon + 1);
    std::uint32_t first_of_polygon = 0;
    for (std::uint32_t corner = 0; corner < corners.size(); ++corner) {
        const std::uint32_t polygon = corners[corner].polygon;
        if (polygon != corners[first_of_polygon].polygon) first_of_polygon = corner;
        const Vec3 origin = positions[first_of_polygon];
        polygon_normals[polygon] =
            polygon_normals[polygon] + cross(positions[corner] - origin, positions[following[corner]] - origin);

        std::vector<std::uint32_t>& earlier = uses[edge_from(corner)];
        for (const std::uint32_t other : earlier) {
            const bool is_smooth =
                mapping == "ByEdge" ? flagged.contains(edge_from(corner))
                                    : (mask_at(smoothing, polygon) & mask_at(smoothing, corners[other].polygon)) != 0;
            // Polygons that face the same way run along their edge in opposite directions.
            if (!is_smooth || corners[other].control_point == corners[corner].control_point) continue;
            fans.join(corner, following[other]);
            fans.join(following[corner], other);
        }
        if (earlier.size() < max_edge_uses) earlier.push_back(corner);
    }

    std::vector<Vec3> sums(corners.size());
    for (std::uint32_t corner = 0; corner < corners.size(); ++corner)
        sums[fans.find(corner)] = sums[fans.find(corner)] + polygon_normals[corners[corner].polygon];
    std::vector<Vec3> normals;
    normals.reserve(corners.size());
    for (std::uint32_t corner = 0; corner < corners.size(); ++corner)
        normals.push_back(normalize(sums[fans.find(corner)]));
    return normals;
}

}  // namespace leafbin
