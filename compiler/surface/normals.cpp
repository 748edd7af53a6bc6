// Makes the normals that a scene lacks. At each corner, the normal is an average of the faces around that point. Faces
// that lean from the corner's own face by more than the crease angle are left out, which keeps hard edges hard.
//
// Each face is weighted by its angle at the point, so the result does not depend on how the surface is cut into
// triangles. A face that is much smaller than the others counts for less, so that a narrow bevel does not make the wall
// beside it look curved.
#include "compiler/surface/normals.h"

#include "compiler/support/angles.h"
#include "compiler/support/buckets.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

// Where more faces than this meet, each is smoothed with a sample of the others.
constexpr std::size_t max_faces_compared = 64;
// A face counts in full unless the largest one at the point has more than this many times its area.
constexpr float small_face_ratio = 16;

// One triangle at a point. The angle is that of its corner there, in radians, and the area is doubled.
struct Face {
    Vec3 normal;
    float angle = 0;
    float area = 0;
};

Face face_at(const Soup& soup, std::uint32_t corner) {
    const auto position = [&](std::uint32_t c) { return DVec3(soup.points[soup.point_at(c)]); };
    const DVec3 leaving = position(next_corner(corner)) - position(corner);
    const DVec3 arriving = position(next_corner(next_corner(corner))) - position(corner);
    const DVec3 normal = cross(leaving, arriving);
    return {Vec3(normalize(normal)), static_cast<float>(acos_radians(dot(normalize(leaving), normalize(arriving)))),
            static_cast<float>(length(normal))};
}

Vec3 smooth_normal(std::span<const Face> around, Vec3 own, float least_cosine) {
    const std::size_t step = around.size() / max_faces_compared + 1;
    float largest_area = 0;
    for (std::size_t at = 0; at < around.size(); at += step) {
        if (dot(around[at].normal, own) >= least_cosine) largest_area = std::max(largest_area, around[at].area);
    }
    if (largest_area == 0) return own;
    DVec3 sum;
    for (std::size_t at = 0; at < around.size(); at += step) {
        const Face& face = around[at];
        const float size = std::min(small_face_ratio * face.area / largest_area, 1.0F);
        if (dot(face.normal, own) >= least_cosine) sum = sum + DVec3(face.normal) * (face.angle * size * size);
    }
    return sum != DVec3{} ? Vec3(normalize(sum)) : own;
}

}  // namespace

void make_missing_normals(Soup& soup, float crease_degrees) {
    assert(soup.is_snapped());
    const auto lacks_normal = [](const Vertex& vertex) { return vertex.normal == Vec3{}; };
    if (std::ranges::none_of(soup.vertices, lacks_normal)) return;
    const Buckets<std::uint32_t> corners_at(soup.points.size(), [&](auto add) {
        for (std::uint32_t corner = 0; corner < soup.triangles.size() * 3; ++corner) {
            if (lacks_normal(soup.vertices[soup.vertex_at(corner)])) add(soup.point_at(corner), corner);
        }
    });

    std::vector<float> least_cosines;
    least_cosines.reserve(soup.tags.size());
    for (const Tag& tag : soup.tags)
        least_cosines.push_back(static_cast<float>(cos_degrees(tag.crease_angle.value_or(crease_degrees))));
    std::vector<Vec3> normals(soup.triangles.size() * 3);
    for_blocks(soup.points.size(), 4096, [&](std::size_t first, std::size_t end) {
        std::vector<Face> faces;
        for (auto point = static_cast<std::uint32_t>(first); point < end; ++point) {
            faces.clear();
            for (const std::uint32_t corner : corners_at[point]) faces.push_back(face_at(soup, corner));
            for (std::size_t k = 0; k < faces.size(); ++k) {
                const std::uint32_t corner = corners_at[point][k];
                const std::uint32_t tag = soup.triangles[corner / 3].tag;
                const bool is_flat = soup.tags[tag].crease_angle == 0.0F;
                const Vec3 normal =
                    is_flat ? faces[k].normal : smooth_normal(faces, faces[k].normal, least_cosines[tag]);
                normals[corner] = normal != Vec3{} ? normal : Vec3{0, 1, 0};
            }
        }
    });
    for (std::uint32_t corner = 0; corner < normals.size(); ++corner) {
        if (normals[corner] != Vec3{}) soup.set_at_corner(corner, &Vertex::normal, normals[corner]);
    }
}

}  // namespace leafbin
