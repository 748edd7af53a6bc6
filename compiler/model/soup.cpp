#include "compiler/model/soup.h"

namespace leafbin {

Slice Soup::append(const Soup& other) {
    assert(is_snapped() && other.is_snapped());
    const Slice added{count_of(triangles), count_of(other.triangles)};
    for (Triangle triangle : other.triangles) {
        for (std::uint32_t& vertex : triangle.vertices) vertex += count_of(vertices);
        triangle.tag += count_of(tags);
        triangles.push_back(triangle);
    }
    for (const std::uint32_t point : other.point_of) point_of.push_back(point + count_of(points));
    for (const std::uint32_t point : other.seam_points) seam_points.push_back(point + count_of(points));
    vertices.insert(vertices.end(), other.vertices.begin(), other.vertices.end());
    tags.insert(tags.end(), other.tags.begin(), other.tags.end());
    points.insert(points.end(), other.points.begin(), other.points.end());
    return added;
}

Box bounds_of(std::span<const Vertex> vertices) {
    Box bounds;
    for (const Vertex& vertex : vertices) bounds.add(vertex.position);
    return bounds;
}

}  // namespace leafbin
