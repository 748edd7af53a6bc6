// Merges coplanar polygons. An edge that two polygons share runs once each way, and so cancels. What is left is the
// outline of each joined region and of its holes. That outline is triangulated anew, without its collinear corners. If
// the result does not cover the same area, the polygons are triangulated one by one instead.
#include "compiler/import/map/merge.h"

#include <numeric>
#include <set>

#include "compiler/import/faces.h"
#include "compiler/import/map/delaunay.h"
#include "compiler/support/box_tree.h"
#include "compiler/support/disjoint_sets.h"

namespace leafbin {
namespace {

using Ring = std::vector<std::uint32_t>;
using Edge = std::pair<std::uint32_t, std::uint32_t>;
using Triangles = std::vector<std::array<std::uint32_t, 3>>;

// The most corners of an outline with holes. A larger one would take long to triangulate, and its triangles would be
// too long to cull well.
constexpr std::size_t max_outline = 400;
// No outline is traced from this many edges or more. The count includes those between collinear corners.
constexpr std::size_t max_outline_edges = 4 * max_outline;
// A corner is collinear if it is within this share of the tolerance of the line between its neighbours.
constexpr double collinear_share = 1.0 / 16;
// A merged region's area may be wrong by that of a strip along its outline, as wide as this share of the tolerance.
constexpr double area_error_share = 1.0 / 8;

// Polygons that are joined by shared edges.
struct JoinedRegion {
    std::vector<Ring> rings;
    /// The edges that no two of the rings share.
    std::vector<Edge> border;
};

class Merger {
public:
    Merger(std::span<const Polygon* const> polygons, DVec3 normal, double tolerance)
        : normal_(normal), tolerance_(tolerance) {
        for (const Polygon* polygon : polygons) {
            Ring& ring = rings_.emplace_back(polygon->size());
            std::iota(ring.begin(), ring.end(), count_of(mesh_.points));
            mesh_.points.insert(mesh_.points.end(), polygon->begin(), polygon->end());
        }
    }

    FlatMesh run() {
        const std::vector<Ring> shared = rings_.size() > 1 ? rings_with_shared_corners() : rings_;
        // The edges that have not been cancelled, each with the index of its ring.
        std::map<Edge, std::uint32_t> owners;
        DisjointSets joined(rings_.size());
        for (std::uint32_t r = 0; r < shared.size(); ++r) {
            for (std::size_t k = 0; k < shared[r].size(); ++k) {
                const Edge edge(shared[r][k], shared[r][(k + 1) % shared[r].size()]);
                if (const auto twin = owners.find({edge.second, edge.first}); twin != owners.end()) {
                    joined.join(r, twin->second);
                    owners.erase(twin);
                } else {
                    owners.emplace(edge, r);
                }
            }
        }
        std::map<std::uint32_t, JoinedRegion> regions;
        for (std::uint32_t r = 0; r < rings_.size(); ++r) regions[joined.find(r)].rings.push_back(rings_[r]);
        for (const auto& [edge, owner] : owners) regions[joined.find(owner)].border.push_back(edge);
        for (const auto& [root, region] : regions) add_region(region.rings, region.border);
        return std::move(mesh_);
    }

private:
    Polygon polygon_of(const Ring& ring) const {
        Polygon polygon;
        for (const std::uint32_t point : ring) polygon.push_back(mesh_.points[point]);
        return polygon;
    }

    double area_of(const Ring& ring) const { return dot(doubled_area(polygon_of(ring)), normal_) / 2; }

    double distance_from(std::uint32_t point, Edge edge) const {
        const DVec3 from = mesh_.points[edge.first];
        const DVec3 to = mesh_.points[edge.second];
        return length(from + (to - from) * closest_share(mesh_.points[point], from, to) - mesh_.points[point]);
    }

    // Welds the corners that coincide, and inserts each corner into the edges that it lies on, so that shared edges
    // match.
    std::vector<Ring> rings_with_shared_corners() const {
        std::vector<BoxTree::Item> items;
        items.reserve(mesh_.points.size());
        for (std::uint32_t p = 0; p < mesh_.points.size(); ++p) items.push_back({bounds_of(polygon_of({p})), p});
        const BoxTree tree(std::move(items));
        const auto for_points_on = [&](Edge edge, auto visit) {
            const Box around = bounds_of(polygon_of({edge.first, edge.second})).grown(static_cast<float>(tolerance_));
            tree.search([&](const Box& box) { return box.touches(around); },
                        [&](std::uint32_t point) {
                            if (distance_from(point, edge) <= tolerance_) visit(point);
                        });
        };
        DisjointSets same(mesh_.points.size());
        for (std::uint32_t p = 0; p < mesh_.points.size(); ++p)
            for_points_on({p, p}, [&](std::uint32_t other) { same.join(p, other); });
        std::vector<Ring> shared;
        for (const Ring& ring : rings_) {
            Ring& longer = shared.emplace_back();
            for (std::size_t k = 0; k < ring.size(); ++k) {
                const Edge edge(same.find(ring[k]), same.find(ring[(k + 1) % ring.size()]));
                std::set<std::pair<double, std::uint32_t>> along;
                for_points_on(edge, [&](std::uint32_t point) {
                    if (same.find(point) == point && point != edge.second)
                        along.emplace(length_squared(mesh_.points[point] - mesh_.points[edge.first]), point);
                });
                for (const auto& entry : along) longer.push_back(entry.second);
            }
        }
        return shared;
    }

    // A corner that is only nearly straight is kept, because the face beyond that edge has it too.
    Ring without_straight_corners(const Ring& ring) const {
        Ring turns;
        for (std::size_t k = 0; k < ring.size(); ++k) {
            const std::uint32_t before = turns.empty() ? ring.back() : turns.back();
            const bool closes_ring = k + 1 == ring.size() && !turns.empty();
            const std::uint32_t after = closes_ring ? turns[0] : ring[(k + 1) % ring.size()];
            if (distance_from(ring[k], {before, after}) > tolerance_ * collinear_share) turns.push_back(ring[k]);
        }
        return turns;
    }

    // Chains the edges into rings, with the outer one first. The result is empty if the outline touches itself or is
    // open.
    std::vector<Ring> outline_of(std::span<const Edge> edges) const {
        std::map<std::uint32_t, std::uint32_t> next(edges.begin(), edges.end());
        if (next.size() < edges.size()) return {};
        std::vector<Ring> outline;
        while (!next.empty()) {
            Ring ring{next.begin()->first};
            for (auto step = next.begin(); step != next.end(); step = next.find(ring.back())) {
                ring.push_back(step->second);
                next.erase(step);
            }
            if (ring.back() != ring.front()) return {};
            ring.pop_back();
            outline.insert(area_of(ring) > 0 ? outline.begin() : outline.end(), without_straight_corners(ring));
        }
        return outline;
    }

    Triangles triangles_of(const std::vector<Ring>& outline) const {
        Ring numbers;
        std::vector<Ring> local;
        for (const Ring& ring : outline) {
            Ring& own = local.emplace_back(ring.size());
            std::iota(own.begin(), own.end(), count_of(numbers));
            numbers.insert(numbers.end(), ring.begin(), ring.end());
        }
        if (numbers.size() < 3 || (numbers.size() > max_outline && outline.size() > 1)) return {};
        const Polygon points = polygon_of(numbers);
        Polygon joined;
        Ring corners;
        for (const std::uint32_t corner : outline.size() > 1 ? join_holes(points, local) : local[0]) {
            joined.push_back(points[corner]);
            corners.push_back(numbers[corner]);
        }
        Triangles triangles = joined.size() >= 3 ? triangulate(joined) : Triangles{};
        for (auto& triangle : triangles) triangle = {corners[triangle[0]], corners[triangle[1]], corners[triangle[2]]};
        return triangles;
    }

    void add_region(std::span<const Ring> rings, std::span<const Edge> edges) {
        Triangles triangles;
        try {
            if (rings.size() > 1 && edges.size() < max_outline_edges) triangles = triangles_of(outline_of(edges));
        } catch (const Failure&) {
            // A hole could not be joined to the outline, so the polygons are used as they are.
            triangles.clear();
        }
        // Triangles that fold over each other, or stray outside, add up to more than the region.
        double excess = 0;
        double perimeter = 0;
        for (const auto& [a, b, c] : triangles) excess += std::abs(area_of({a, b, c}));
        for (const Ring& ring : rings) excess -= area_of(ring);
        for (const auto& [from, to] : edges) perimeter += length(mesh_.points[to] - mesh_.points[from]);
        if (triangles.empty() || std::abs(excess) > perimeter * tolerance_ * area_error_share) {
            triangles.clear();
            for (const Ring& ring : rings)
                std::ranges::copy(triangles_of({without_straight_corners(ring)}), std::back_inserter(triangles));
        }
        // Ear clipping leaves slivers, which cull and shade badly.
        flip_to_delaunay(triangles, mesh_.points, normal_);
        mesh_.triangles.insert(mesh_.triangles.end(), triangles.begin(), triangles.end());
    }

    DVec3 normal_;
    double tolerance_;
    std::vector<Ring> rings_;
    FlatMesh mesh_;
};

}  // namespace

FlatMesh merge_polygons(std::span<const Polygon* const> polygons, DVec3 normal, double tolerance) {
    return Merger(polygons, normal, tolerance).run();
}

}  // namespace leafbin
