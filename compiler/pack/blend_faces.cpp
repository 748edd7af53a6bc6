// Finds the faces of blended triangles by flood fill. A face starts from one triangle, and spreads over shared points
// to every triangle that faces nearly the same way.
#include "compiler/pack/blending.h"

#include <numeric>

#include "compiler/support/buckets.h"
#include "compiler/support/renumbering.h"

namespace leafbin {

void split_into_faces(Soup& soup, Slice run, std::vector<Slice>& faces) {
    // Triangles that lean less than 25 degrees from the first can overlap on screen only when they are seen nearly edge
    // on.
    constexpr double least_cosine = 0.9;
    const std::span<Triangle> triangles = slice_of(soup.triangles, run);
    Renumbering local;
    local.reset(triangles.size() * 3);
    const Buckets<std::uint32_t> touching(triangles.size() * 3, [&](auto add) {
        for (std::uint32_t t = 0; t < triangles.size(); ++t) {
            for (const std::uint32_t point : soup.points_of(triangles[t])) add(local.number(point), t);
        }
    });
    const auto normal_of = [&](const Triangle& t) { return normalize(doubled_normal(soup.corners(t))); };

    std::vector<Triangle> sorted;
    std::vector<bool> taken(triangles.size());
    // For each point, the seed of the last face that spread over it, so that no face visits a point twice.
    std::vector<std::uint32_t> last_face_at(local.originals().size(), none);
    // This is a stack, and the neighbours of a finished face are pushed on it. So one shell is finished before another
    // is begun.
    std::vector<std::uint32_t> seeds(triangles.size());
    std::iota(seeds.rbegin(), seeds.rend(), 0U);
    while (!seeds.empty()) {
        const std::uint32_t seed = seeds.back();
        seeds.pop_back();
        if (taken[seed]) continue;
        const std::uint32_t first = count_of(sorted);
        const DVec3 normal = normal_of(triangles[seed]);
        sorted.push_back(triangles[seed]);
        taken[seed] = true;
        for (std::size_t at = first; at < sorted.size(); ++at) {
            for (const std::uint32_t point : soup.points_of(sorted[at])) {
                std::uint32_t& last_face = last_face_at[local.number(point)];
                if (last_face == seed) continue;
                last_face = seed;
                for (const std::uint32_t t : touching[local.number(point)]) {
                    if (taken[t]) continue;
                    if (dot(normal_of(triangles[t]), normal) < least_cosine) {
                        seeds.push_back(t);
                        continue;
                    }
                    taken[t] = true;
                    sorted.push_back(triangles[t]);
                }
            }
        }
        faces.push_back({run.first + first, count_of(sorted) - first});
    }
    assert(sorted.size() == triangles.size() && "each triangle is in exactly one face");
    std::ranges::copy(sorted, triangles.begin());
}

}  // namespace leafbin
