// Makes the normals that a scene lacks. At each corner, the normal is the average of the faces around that point,
// weighted by their areas. Faces that lean from the corner's own face by more than the crease angle are left out, which
// keeps hard edges hard.
#include "compiler/surface/normals.h"

#include "compiler/support/angles.h"
#include "compiler/support/buckets.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

// Where more faces than this meet, each is smoothed with a sample of the others.
constexpr std::size_t max_faces_compared = 64;

struct Face {
    Vec3 normal;
    float area = 0;
};

Vec3 smooth_normal(const std::vector<Face>& faces, std::span<const std::uint32_t> around, std::uint32_t corner,
                   float least_cosine) {
    const Vec3 own = faces[corner / 3].normal;
    DVec3 sum;
    for (std::size_t at = 0; at < around.size(); at += around.size() / max_faces_compared + 1) {
        const Face& face = faces[around[at] / 3];
        if (dot(face.normal, own) >= least_cosine) sum = sum + DVec3(face.normal) * face.area;
    }
    if (sum != DVec3{}) return Vec3(normalize(sum));
    return own != Vec3{} ? own : Vec3{0, 1, 0};
}

}  // namespace

void make_missing_normals(Soup& soup, float crease_degrees) {
    assert(soup.is_snapped());
    const auto lacks_normal = [](const Vertex& vertex) { return vertex.normal == Vec3{}; };
    if (std::ranges::none_of(soup.vertices, lacks_normal)) return;
    const auto vertex_at = [&](std::uint32_t corner) -> std::uint32_t& {
        return soup.triangles[corner / 3].vertices[corner % 3];
    };
    const Buckets<std::uint32_t> corners_at(soup.points.size(), [&](auto add) {
        for (std::uint32_t corner = 0; corner < soup.triangles.size() * 3; ++corner) {
            if (lacks_normal(soup.vertices[vertex_at(corner)])) add(soup.point_at(corner), corner);
        }
    });
    std::vector<Face> faces(soup.triangles.size());
    for_each_index(faces.size(), 16384, [&](std::uint32_t t) {
        const DVec3 normal = doubled_normal(soup.corners(soup.triangles[t]));
        faces[t] = {Vec3(normalize(normal)), static_cast<float>(length(normal))};
    });

    const auto least_cosine = static_cast<float>(cos_degrees(crease_degrees));
    for (std::uint32_t point = 0; point < soup.points.size(); ++point) {
        for (const std::uint32_t corner : corners_at[point]) {
            const Vec3 normal = smooth_normal(faces, corners_at[point], corner, least_cosine);
            std::uint32_t& vertex = vertex_at(corner);
            // A vertex that already has another normal is copied. Welding later merges equal copies.
            if (!lacks_normal(soup.vertices[vertex]) && soup.vertices[vertex].normal != normal) {
                vertex = soup.add_vertex(soup.vertices[vertex], point);
            }
            soup.vertices[vertex].normal = normal;
        }
    }
}

}  // namespace leafbin
