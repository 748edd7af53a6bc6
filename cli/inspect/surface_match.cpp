// Samples points on every triangle of one level, and looks for a triangle of the other that is near each, faces the
// same way and has the same texture coordinate there. It then does the same in the other direction.
#include "cli/inspect/surface_match.h"

#include <fmt/core.h>

#include "cli/inspect/gather.h"
#include "cli/inspect/summary.h"
#include "compiler/model/tolerance.h"
#include "compiler/support/box_tree.h"
#include "compiler/support/parallel.h"
#include "runtime/level/level_data.h"

namespace leafbin {
namespace {

// Each triangle is sampled near its three corners and at its centre.
constexpr std::uint32_t samples_per_triangle = 4;
// This many more samples are spread over the triangles by area.
constexpr double spread_samples = 200'000;
// Two triangles face the same way if their normals are within 60 degrees, of which this is the cosine.
constexpr double least_facing_cosine = 0.5;
// Texture coordinates may differ by this many repeats, as well as by what a shift within the tolerance explains.
constexpr double uv_error = 1e-3;
// Large coordinates may also differ by this share of their size, for the rounding of floats.
constexpr double relative_uv_error = 1e-6;

struct Mismatch {
    std::uint32_t triangle = 0;
    Vec3 position;
    double area = 0;
};

double narrowest_width(const Corners& c) {
    return 2 * area_of(c) /
           std::sqrt(std::max(
               {length_squared(c[1] - c[0]), length_squared(c[2] - c[1]), length_squared(c[0] - c[2]), 1e-30F}));
}

DVec3 sample_weights(std::uint32_t sample) {
    if (sample < 3) {
        DVec3 near_corner{0.02, 0.02, 0.02};
        near_corner[sample] = 0.96;
        return near_corner;
    }
    // The other samples follow Roberts' R2 sequence, starting from the centre. Points outside the triangle are mirrored
    // into it.
    double u = std::fmod(1.0 / 3 + (sample - 3) * 0.7548776662466927, 1);
    double v = std::fmod(1.0 / 3 + (sample - 3) * 0.5698402909980532, 1);
    if (u + v > 1) {
        u = 1 - u;
        v = 1 - v;
    }
    return {1 - u - v, u, v};
}

// The texture coordinate at a point of a surface, and the most that it changes in a metre there.
struct UvSample {
    Vec3 uv;
    double per_metre = 0;

    UvSample(const Gathered& surface, const Triangle& triangle, DVec3 weights) {
        const auto uv_at = [&](std::size_t k) {
            const Vec2 at = surface.soup.vertices[triangle.vertices[k % 3]].uv0;
            return Vec3{at.x, at.y, 0};
        };
        for (std::size_t k = 0; k < 3; ++k) {
            uv = uv + uv_at(k) * static_cast<float>(weights[k]);
            per_metre = std::max<double>(per_metre, length(uv_at(k + 1) - uv_at(k)));
        }
        per_metre /= std::max(narrowest_width(surface.corners(triangle)), 1e-12);
    }
};

class Counterparts {
public:
    Counterparts(const Gathered& from, const Gathered& in, SurfaceMatch match)
        : from_(from),
          in_(in),
          match_(match),
          tree_(collect<BoxTree::Item>(in.soup.triangles.size(), 65536,
                                       [&](std::uint32_t t, std::vector<BoxTree::Item>& items) {
                                           items.push_back({bounds_of(in.corners(in.soup.triangles[t])), t});
                                       })) {}

    std::vector<Mismatch> find_missing() const {
        double total_area = 1e-30;
        for (const Triangle& triangle : from_.soup.triangles) total_area += area_of(from_.corners(triangle));
        return collect<Mismatch>(
            from_.soup.triangles.size(), 1024, [&](std::uint32_t t, std::vector<Mismatch>& missing) {
                const Corners corners = from_.corners(from_.soup.triangles[t]);
                // Far from the origin, floats are too coarse for the tolerance. Welding may close up anything narrower.
                const float tolerance = std::max(match_.tolerance, 4 * rounding_at(reach_of(bounds_of(corners))));
                if (!(narrowest_width(corners) >= tolerance / 2)) return;
                const std::uint32_t samples =
                    samples_per_triangle + static_cast<std::uint32_t>(spread_samples * area_of(corners) / total_area);
                std::uint32_t last_match = none;
                Mismatch mismatch{t};
                for (std::uint32_t sample = 0; sample < samples; ++sample) {
                    const DVec3 weights = sample_weights(sample);
                    const DVec3 point =
                        DVec3(corners[0]) * weights.x + DVec3(corners[1]) * weights.y + DVec3(corners[2]) * weights.z;
                    const auto try_triangle = [&](std::uint32_t other) {
                        return matches(from_.soup.triangles[t], weights, point, in_.soup.triangles[other], tolerance);
                    };
                    bool found = last_match != none && try_triangle(last_match);
                    const Box around = Box{Vec3(point), Vec3(point)}.grown(tolerance);
                    tree_.search([&](const Box& box) { return !found && box.touches(around); },
                                 [&](std::uint32_t other) {
                                     last_match = other;
                                     found = try_triangle(other);
                                 });
                    if (!found) mismatch = {t, Vec3(point), mismatch.area + area_of(corners) / samples};
                }
                if (mismatch.area > 0) missing.push_back(mismatch);
            });
    }

private:
    bool matches(const Triangle& own, DVec3 weights, DVec3 point, const Triangle& other, float tolerance) const {
        const Corners corners = in_.corners(other);
        const ClosestPoint closest = closest_on_triangle(point, corners);
        if (length(closest.position - point) > tolerance) return false;
        // Moving the corners of a narrow triangle can turn it any way, or hand its place to a neighbour.
        if (narrowest_width(from_.corners(own)) < 2 * tolerance) return true;
        if (dot(normalize(doubled_normal(corners)), normalize(doubled_normal(from_.corners(own)))) <
            least_facing_cosine)
            return false;
        if (match_.materials && from_.material_of(own).name != in_.material_of(other).name) return false;
        if ((from_.attributes & in_.attributes & attribute_bit<&Vertex::normal>) == 0) return true;
        const UvSample here(from_, own, weights);
        const UvSample there(in_, other, closest.weights);
        return length(here.uv - there.uv) <=
               uv_error + relative_uv_error * length(here.uv) + 2 * tolerance * here.per_metre;
    }

    const Gathered& from_;
    const Gathered& in_;
    SurfaceMatch match_;
    BoxTree tree_;
};

void report(const Gathered& from, const Gathered& in, SurfaceMatch match, const char* what, DVec3 origin,
            Findings& findings) {
    std::vector<Mismatch> missing = Counterparts(from, in, match).find_missing();
    std::ranges::stable_sort(missing, std::greater(), &Mismatch::area);
    for (const Mismatch& mismatch : missing) {
        const std::string& material = from.material_of(from.soup.triangles[mismatch.triangle]).name;
        findings.add({"surface", fmt::format("{} about {:.3g} m2 of \"{}\"", what, mismatch.area, material),
                      DVec3(mismatch.position) + origin});
    }
}

}  // namespace

void compare_surfaces(const Level& before, const Level& after, SurfaceMatch match, Findings& findings) {
    const Gathered old_surface = gather_all(before);
    Gathered new_surface = gather_all(after);
    for (Vertex& vertex : new_surface.soup.vertices)
        vertex.position = Vec3(DVec3(vertex.position) + after.origin() - before.origin());
    // A surface can move by the tolerance four times: by welding and by repair, both before clipping and after.
    if (match.tolerance == 0) {
        const float of_meshes = before.nodes().empty() ? 0 : Tolerance::of_model(summarise(before).bounds, 0).metres;
        match.tolerance = 4 * std::max({before.data().tolerance, after.data().tolerance, of_meshes});
    }
    report(old_surface, new_surface, match, "lost", before.origin(), findings);
    report(new_surface, old_surface, match, "gained", before.origin(), findings);
}

}  // namespace leafbin
