#include "compiler/occluders/convex_faces.h"

#include "compiler/model/edges.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

constexpr float coplanar_cosine = 0.99999F;
constexpr int max_passes = 4;
constexpr int max_steps_back = 16;

}  // namespace

ConvexFaces::ConvexFaces(const Soup& soup, std::span<const Material> materials, Tolerance tolerance)
    : soup_(soup),
      tolerance_(tolerance),
      normals_(soup.triangles.size()),
      areas_(soup.triangles.size()),
      face_(soup.triangles.size()),
      start_(soup.triangles.size()),
      next_(soup.triangles.size() * 3),
      previous_(next_.size()),
      opposite_(next_.size(), none) {
    for_each_index(soup.triangles.size(), 16384, [&](std::uint32_t t) {
        const Material& material = materials[soup.material_of(soup.triangles[t])];
        const DVec3 normal = doubled_normal(soup.corners(soup.triangles[t]));
        normals_[t] = Vec3(normalize(normal));
        areas_[t] = static_cast<float>(length(normal) / 2);
        face_[t] = material.alpha == AlphaMode::opaque && !material.collision_only ? t : none;
        start_[t] = t * 3;
        for (std::uint32_t corner = t * 3; corner < t * 3 + 3; ++corner) {
            next_[corner] = next_corner(corner);
            previous_[next_corner(corner)] = corner;
        }
    });
    // One merge can make another possible, as when two halves of a wall each become whole.
    std::vector<Seam> seams = pair_edges(materials);
    for (int pass = 0; pass < max_passes; ++pass) {
        if (std::erase_if(seams, [&](Seam seam) { return try_merge(seam.corner); }) == 0) break;
    }
    for (std::uint32_t t = 0; t < face_.size(); ++t) {
        if (face_[t] != none) face_[t] = find(t);
    }
}

// Returns the edges between coplanar triangles, with the long ones first. That turns each quad or polygon back into one
// face before it is joined to its neighbours. Sorting block by block is enough, because points that are near each other
// have close numbers.
std::vector<ConvexFaces::Seam> ConvexFaces::pair_edges(std::span<const Material> materials) {
    const Edges edges(soup_);
    const auto is_two_sided = [&](EdgeUse use) {
        return materials[soup_.material_of(soup_.triangles[use.triangle()])].two_sided;
    };
    std::vector<Seam> seams =
        collect<Seam>(soup_.points.size(), 8192, [&](std::uint32_t low, std::vector<Seam>& found) {
            edges.for_each_from(low, [&](std::span<const EdgeUse> uses) {
                // More than a few faces on one edge are coincident copies.
                uses = uses.first(std::min<std::size_t>(uses.size(), 8));
                for (const EdgeUse up : uses) {
                    for (const EdgeUse down : uses) {
                        if (up.descends() || !down.descends() || opposite_[up.corner()] != none ||
                            opposite_[down.corner()] != none)
                            continue;
                        const bool coplanar = dot(normals_[up.triangle()], normals_[down.triangle()]) > coplanar_cosine;
                        if (!coplanar && uses.size() > 2) continue;
                        opposite_[up.corner()] = down.corner();
                        opposite_[down.corner()] = up.corner();
                        if (coplanar && face_[up.triangle()] != none && face_[down.triangle()] != none &&
                            is_two_sided(up) == is_two_sided(down)) {
                            found.push_back({length_squared(soup_.points[low] - soup_.points[up.high]), up.corner()});
                        }
                    }
                }
            });
        });
    for_blocks(seams.size(), 65536, [&](std::size_t first, std::size_t end) {
        std::ranges::stable_sort(std::span(seams).subspan(first, end - first), std::greater(), &Seam::squared_length);
    });
    return seams;
}

std::uint32_t ConvexFaces::find(std::uint32_t triangle) {
    while (face_[triangle] != triangle) triangle = face_[triangle] = face_[face_[triangle]];
    return triangle;
}

// Tries to remove the edge that leaves this corner. Returns true if that edge is now inside a face.
bool ConvexFaces::try_merge(std::uint32_t corner) {
    std::uint32_t larger = find(corner / 3);
    std::uint32_t smaller = find(opposite_[corner] / 3);
    if (larger == smaller) return true;
    if (areas_[larger] < areas_[smaller]) std::swap(larger, smaller);
    if (dot(normals_[larger], normals_[smaller]) < coplanar_cosine) return false;

    // The faces may share a whole chain of edges along one line.
    std::uint32_t first = corner;
    std::uint32_t last = corner;
    for (int steps = 0; opposite_[previous_[first]] == next_[opposite_[first]]; first = previous_[first]) {
        // A long chain is merged only from the edges near its start. Otherwise each of its edges would walk all of it.
        if (++steps > max_steps_back) return false;
    }
    while (opposite_[next_[last]] == previous_[opposite_[last]]) last = next_[last];
    const std::array joints{std::pair(previous_[first], next_[opposite_[first]]),
                            std::pair(previous_[opposite_[last]], next_[last])};
    for (const auto& [arriving, leaving] : joints) {
        const Vec3 in = position(leaving) - position(arriving);
        const Vec3 out = position(next_[leaving]) - position(leaving);
        const float turn = dot(cross(in, out), normals_[larger]);
        const float slack = outline_slack(tolerance_, position(leaving));
        if (turn < 0 && (dot(in, out) < 0 || turn * turn > slack * slack * length_squared(in + out))) return false;
    }
    for (const auto& [arriving, leaving] : joints) {
        next_[arriving] = leaving;
        previous_[leaving] = arriving;
    }
    face_[smaller] = larger;
    areas_[larger] += areas_[smaller];
    start_[larger] = joints[0].first;
    return true;
}

}  // namespace leafbin
