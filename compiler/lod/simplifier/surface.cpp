#include "compiler/lod/simplifier/surface.h"

#include <utility>

#include "compiler/lod/simplifier/attribute_error.h"
#include "compiler/support/disjoint_sets.h"
#include "compiler/support/renumbering.h"

namespace leafbin {
namespace {

// A border or a seam is held in place by a plane that stands on it. These are its weights, against 1 for a face.
constexpr float border_weight = 2;
constexpr float seam_weight = 0.5F;

}  // namespace

Surface::Surface(WorkingMesh from, std::span<const AttributeSet> shown_by_material,
                 const std::function<bool(std::uint32_t)>& is_locked)
    : mesh(std::move(from)),
      shown(shown_by_material),
      corners(mesh.triangles.size() * 3),
      triangle_count(count_of(mesh.triangles)) {
    Renumbering point_numbers;
    point_numbers.reset(mesh.vertices.size());
    // Meshes that were joined can each have a copy of one vertex. Each vertex is linked to the previous one at its
    // point.
    std::vector<std::uint32_t> point_of(mesh.vertices.size());
    std::vector<std::uint32_t> merged(mesh.vertices.size());
    std::vector<std::uint32_t> previous(mesh.vertices.size());
    std::vector<std::uint32_t> latest;
    points.reserve(mesh.vertices.size());
    for (std::uint32_t v = 0; v < mesh.vertices.size(); ++v) {
        const WorkingVertex& vertex = mesh.vertices[v];
        const std::uint32_t point = point_of[v] = point_numbers.number(vertex.point);
        if (point == points.size()) {
            points.push_back({.position = vertex.position, .is_locked = is_locked(vertex.point)});
            latest.push_back(none);
        }
        std::uint32_t twin = vertex.source != none ? latest[point] : none;
        for (std::uint32_t tries = 0; twin != none && mesh.vertices[twin].source != vertex.source; ++tries)
            twin = tries < max_valence ? previous[twin] : none;
        merged[v] = twin != none ? twin : v;
        if (twin == none) previous[v] = std::exchange(latest[point], v);
    }
    for (std::uint32_t corner = 0; corner < corners.size(); ++corner)
        corners[corner].point = point_of[vertex_at(corner) = merged[vertex_at(corner)]];
    link_corners();
    add_planes();
    find_components();
}

void Surface::link_corners() {
    for (std::uint32_t corner = count_of(corners); corner-- > 0;)
        corners[corner].next = std::exchange(points[corners[corner].point].first_corner, corner);
}

// `around` has the corners at the point that the edge leaves.
float Surface::weight_of_edge(std::uint32_t corner, std::span<const std::uint32_t> around) const {
    const auto vertex = [&](std::uint32_t at) { return mesh.triangles[at / 3].vertices[at % 3]; };
    const std::uint32_t end = next_corner(corner);
    const std::uint32_t material = mesh.triangles[corner / 3].material;
    const auto are_alike = [&](std::uint32_t a, std::uint32_t b) {
        return vertex(a) == vertex(b) ||
               are_equal_but_for_normals(mesh.vertices[vertex(a)], mesh.vertices[vertex(b)], shown[material]);
    };
    for (const std::uint32_t other : around) {
        if (corners[previous_corner(other)].point != corners[end].point) continue;
        return mesh.triangles[other / 3].material == material && are_alike(corner, other) &&
                       are_alike(end, previous_corner(other))
                   ? 0
                   : seam_weight;
    }
    return border_weight;
}

void Surface::add_planes() {
    std::vector<Vec4> faces(mesh.triangles.size());
    for (std::uint32_t t = 0; t < faces.size(); ++t) {
        const Vec3 normal = normal_of(t);
        const float size = length(normal);
        faces[t] = size > 0 ? with_w(normal / size, size / 2) : Vec4{};
    }
    std::vector<std::uint32_t> around;
    for (std::uint32_t p = 0; p < points.size(); ++p) {
        Point& point = points[p];
        around.clear();
        for_corners_at(p, [&](std::uint32_t corner) { around.push_back(corner); });
        point.is_locked |= around.size() > max_valence;
        for (const std::uint32_t corner : around) {
            const Vec4& face = faces[corner / 3];
            point.quadric.add_plane(face.xyz(), face.w);
            point.weight += face.w;
            const float weight = around.size() <= max_valence ? weight_of_edge(corner, around) : 0;
            if (weight == 0) continue;
            Point& end = points[corners[next_corner(corner)].point];
            const Vec3 across = normalize(cross(face.xyz(), end.position - point.position));
            point.quadric.add_plane(across, face.w * weight);
            end.quadric.add_plane(across, face.w * weight);
            if (weight == border_weight) point.is_on_border = end.is_on_border = true;
        }
    }
}

void Surface::find_components() {
    DisjointSets connected(points.size());
    for (std::uint32_t corner = 0; corner < corners.size(); corner += 3) {
        for (const std::uint32_t k : {1, 2}) connected.join(corners[corner].point, corners[corner + k].point);
    }
    for (std::uint32_t p = 0; p < points.size(); ++p) {
        const std::uint32_t first = connected.find(p);
        if (first == p) components.emplace_back();
        points[p].component = first == p ? count_of(components) - 1 : points[first].component;
        Component& component = components[points[p].component];
        component.original_area = component.area += points[p].weight / 3;
        component.is_free &= !points[p].is_locked;
    }
}

WorkingMesh Surface::result() const {
    WorkingMesh left;
    left.triangles.reserve(triangle_count);
    left.vertices.reserve(std::min(mesh.vertices.size(), std::size_t{3} * triangle_count));
    std::vector<std::uint32_t> kept_as(mesh.vertices.size(), none);
    for (std::uint32_t t = 0; t < mesh.triangles.size(); ++t) {
        if (is_removed(t)) continue;
        for (std::uint32_t& vertex : left.triangles.emplace_back(mesh.triangles[t]).vertices) {
            if (kept_as[vertex] == none) {
                kept_as[vertex] = count_of(left.vertices);
                left.vertices.push_back(mesh.vertices[vertex]);
            }
            vertex = kept_as[vertex];
        }
    }
    return left;
}

}  // namespace leafbin
