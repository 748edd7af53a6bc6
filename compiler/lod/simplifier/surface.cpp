#include "compiler/lod/simplifier/surface.h"

#include <utility>

#include "compiler/lod/simplifier/attribute_error.h"
#include "compiler/support/disjoint_sets.h"
#include "compiler/support/renumbering.h"

namespace leafbin {
namespace {

// A border or a seam is held in place by a constraint plane, which passes through the edge at right angles to its
// triangle. These are the weights of such a plane in the quadrics, as multiples of the weight of the triangle's own.
constexpr float border_weight = 2;
constexpr float seam_weight = 0.5F;

// Returns the vertex with this source in the linked list that starts at `first`, or `none`. The search gives up on a
// long list, because a point with so many vertices is never collapsed.
std::uint32_t find_by_source(std::uint32_t source, std::uint32_t first, std::span<const std::uint32_t> next_in_list,
                             std::span<const WorkingVertex> vertices) {
    if (source == none) return none;
    std::uint32_t vertex = first;
    for (std::uint32_t tries = 0; vertex != none && tries <= max_valence; ++tries) {
        if (vertices[vertex].source == source) return vertex;
        vertex = next_in_list[vertex];
    }
    return none;
}

}  // namespace

Surface::Surface(WorkingMesh from, std::span<const AttributeSet> shown_by_material,
                 const std::function<bool(std::uint32_t)>& is_locked)
    : mesh(std::move(from)),
      shown(shown_by_material),
      corners(mesh.triangles.size() * 3),
      triangle_count(count_of(mesh.triangles)) {
    find_points(is_locked);
    link_corners();
    build_quadrics();
    find_components();
}

// Numbers the points, and gives each corner its point. Meshes that were appended to each other can each have a copy of
// one vertex. Such copies are merged here, or they would look like a seam.
void Surface::find_points(const std::function<bool(std::uint32_t)>& is_locked) {
    Renumbering point_numbers;
    point_numbers.reset(mesh.vertices.size());
    std::vector<std::uint32_t> point_of(mesh.vertices.size());
    std::vector<std::uint32_t> merged(mesh.vertices.size());
    // The distinct vertices of each point form a linked list.
    std::vector<std::uint32_t> first_at_point;
    std::vector<std::uint32_t> next_in_list(mesh.vertices.size());
    points.reserve(mesh.vertices.size());
    for (std::uint32_t v = 0; v < mesh.vertices.size(); ++v) {
        const WorkingVertex& vertex = mesh.vertices[v];
        const std::uint32_t point = point_numbers.number(vertex.point);
        point_of[v] = point;
        if (point == points.size()) {
            points.push_back({.position = vertex.position, .is_locked = is_locked(vertex.point)});
            first_at_point.push_back(none);
        }
        merged[v] = find_by_source(vertex.source, first_at_point[point], next_in_list, mesh.vertices);
        if (merged[v] == none) {
            merged[v] = v;
            next_in_list[v] = first_at_point[point];
            first_at_point[point] = v;
        }
    }
    for (std::uint32_t corner = 0; corner < corners.size(); ++corner) {
        assert(vertex_at(corner) < mesh.vertices.size());
        assert(mesh.triangles[corner / 3].material < shown.size());
        const std::uint32_t vertex = merged[vertex_at(corner)];
        vertex_at(corner) = vertex;
        corners[corner].point = point_of[vertex];
    }
}

// The corners are linked from the last to the first, so that each list is in ascending order.
void Surface::link_corners() {
    for (std::uint32_t remaining = count_of(corners); remaining > 0; --remaining) {
        const std::uint32_t corner = remaining - 1;
        assert(corners[corner].point != corners[next_corner(corner)].point && "a point would be its own neighbour");
        Point& point = points[corners[corner].point];
        corners[corner].next = point.first_corner;
        point.first_corner = corner;
    }
}

// Classifies the edge that leaves `corner`. `around` lists all the corners at that corner's point.
Surface::EdgeKind Surface::kind_of_edge(std::uint32_t corner, std::span<const std::uint32_t> around) const {
    const auto vertex = [&](std::uint32_t at) { return mesh.triangles[at / 3].vertices[at % 3]; };
    const std::uint32_t end = next_corner(corner);
    const std::uint32_t material = mesh.triangles[corner / 3].material;
    const auto are_alike = [&](std::uint32_t a, std::uint32_t b) {
        return vertex(a) == vertex(b) ||
               are_equal_but_for_normals(mesh.vertices[vertex(a)], mesh.vertices[vertex(b)], shown[material]);
    };
    for (const std::uint32_t other : around) {
        // The triangle on the other side runs along the edge in the opposite direction.
        const std::uint32_t other_end = previous_corner(other);
        if (corners[other_end].point != corners[end].point) continue;
        const bool is_continuous =
            mesh.triangles[other / 3].material == material && are_alike(corner, other) && are_alike(end, other_end);
        return is_continuous ? EdgeKind::inner : EdgeKind::seam;
    }
    return EdgeKind::border;
}

// Also finds the border, and locks the points that have too many triangles.
void Surface::build_quadrics() {
    struct Plane {
        Vec3 normal;
        float area = 0;
    };
    std::vector<Plane> planes(mesh.triangles.size());
    for (std::uint32_t t = 0; t < planes.size(); ++t) {
        const Vec3 normal = normal_of(t);
        const float doubled_area = length(normal);
        if (doubled_area > 0) planes[t] = {.normal = normal / doubled_area, .area = doubled_area / 2};
    }
    std::vector<std::uint32_t> around;
    for (std::uint32_t p = 0; p < points.size(); ++p) {
        Point& point = points[p];
        around.clear();
        for_corners_at(p, [&](std::uint32_t corner) { around.push_back(corner); });
        const bool has_too_many = around.size() > max_valence;
        if (has_too_many) point.is_locked = true;
        for (const std::uint32_t corner : around) {
            const Plane& plane = planes[corner / 3];
            point.quadric.add_plane(plane.normal, plane.area);
            point.weight += plane.area;
            // Classifying all of a point's edges takes time in the square of their number.
            if (has_too_many) continue;
            const EdgeKind kind = kind_of_edge(corner, around);
            if (kind == EdgeKind::inner) continue;
            Point& end = points[corners[next_corner(corner)].point];
            const Vec3 across = normalize(cross(plane.normal, end.position - point.position));
            const float weight = plane.area * (kind == EdgeKind::border ? border_weight : seam_weight);
            point.quadric.add_plane(across, weight);
            end.quadric.add_plane(across, weight);
            if (kind == EdgeKind::border) {
                point.is_on_border = true;
                end.is_on_border = true;
            }
        }
    }
}

// This must follow build_quadrics(), which works out the points' weights and locks more of them.
void Surface::find_components() {
    DisjointSets connected(points.size());
    for (std::uint32_t corner = 0; corner < corners.size(); corner += 3) {
        for (const std::uint32_t k : {1, 2}) connected.join(corners[corner].point, corners[corner + k].point);
    }
    for (std::uint32_t p = 0; p < points.size(); ++p) {
        Point& point = points[p];
        const std::uint32_t first = connected.find(p);
        assert(first <= p && "a set is named by its lowest point, which has its component by now");
        if (first == p) {
            point.component = count_of(components);
            components.emplace_back();
        } else {
            point.component = points[first].component;
        }
        Component& component = components[point.component];
        // Each triangle's area is in the weights of three points.
        component.area += point.weight / 3;
        component.original_area = component.area;
        if (point.is_locked) component.is_free = false;
    }
}

WorkingMesh Surface::result() const {
    WorkingMesh left;
    left.triangles.reserve(triangle_count);
    left.vertices.reserve(std::min(mesh.vertices.size(), std::size_t{3} * triangle_count));
    std::vector<std::uint32_t> kept_as(mesh.vertices.size(), none);
    for (std::uint32_t t = 0; t < mesh.triangles.size(); ++t) {
        if (is_removed(t)) continue;
        WorkingTriangle triangle = mesh.triangles[t];
        for (std::uint32_t& vertex : triangle.vertices) {
            if (kept_as[vertex] == none) {
                kept_as[vertex] = count_of(left.vertices);
                left.vertices.push_back(mesh.vertices[vertex]);
            }
            vertex = kept_as[vertex];
        }
        left.triangles.push_back(triangle);
    }
    assert(left.triangles.size() == triangle_count);
    return left;
}

}  // namespace leafbin
