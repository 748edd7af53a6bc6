// Finds where a ray meets a triangle, by the method of Woop, Benthin and Wald, "Watertight Ray/Triangle Intersection".
// Space is sheared so that the ray runs along an axis, which leaves a test in two dimensions. Two triangles then
// compute the same value, with opposite signs, for an edge that they share, so a ray cannot pass between them.
#include "runtime/query/search.h"

namespace leafbin {
namespace {

class ShearedRay {
public:
    explicit ShearedRay(const Ray& ray)
        : origin_(ray.origin), z_(largest_axis(abs_each(ray.direction))), x_((z_ + 1) % 3), y_((z_ + 2) % 3) {
        const auto direction = std::bit_cast<std::array<float, 3>>(ray.direction);
        shear_ = Vec3{direction[x_], direction[y_], 1} / direction[z_];
    }

    /// The t at which the ray's line crosses the triangle. The result is negative or NaN if the line misses.
    float crossing(const Corners& corners) const {
        const DVec3 a = sheared(corners[0]);
        const DVec3 b = sheared(corners[1]);
        const DVec3 c = sheared(corners[2]);
        // Products of floats are exact in doubles, so these signs are too.
        const double u = c.x * b.y - c.y * b.x;
        const double v = a.x * c.y - a.y * c.x;
        const double w = b.x * a.y - b.y * a.x;
        if (std::min({u, v, w}) < 0 && std::max({u, v, w}) > 0) return -1;
        return static_cast<float>((u * a.z + v * b.z + w * c.z) / (u + v + w));
    }

private:
    DVec3 sheared(Vec3 corner) const {
        const auto p = std::bit_cast<std::array<float, 3>>(corner - origin_);
        return {p[x_] - shear_.x * p[z_], p[y_] - shear_.y * p[z_], shear_.z * p[z_]};
    }

    Vec3 origin_;
    /// The axis along which the ray runs fastest, and the two others.
    std::size_t z_, x_, y_;
    Vec3 shear_;
};

std::optional<Hit> cast(QueryTarget target, const Ray& ray, const QueryFilter& filter, bool stop_at_first) {
    const ShearedRay sheared(ray);
    const auto hit_at = [&](const FoundTriangle& found, float t) {
        const Vec3 normal(normalize(doubled_normal(found.corners)));
        const bool front = dot(normal, ray.direction) <= 0;
        return hit_on(found, t, ray.origin + ray.direction * t, normal * (front ? 1.0F : -1.0F), front);
    };
    std::optional<FoundTriangle> nearest;
    float max_t = ray.max_t;
    search_along(target, ray, {}, [&](const FoundTriangle& found) {
        const float t = sheared.crossing(found.corners);
        if (!(t >= 0 && t <= max_t) || !passes(filter, found)) return max_t;
        if (filter.through_cut_outs && is_in_cut_out(target, hit_at(found, t))) return max_t;
        nearest = found;
        max_t = t;
        constexpr float end_search = -1;
        return stop_at_first ? end_search : t;
    });
    return nearest ? std::optional(hit_at(*nearest, max_t)) : std::nullopt;
}

}  // namespace

// clang-format off
std::optional<Hit> nearest_hit(QueryTarget target, const Ray& ray, const QueryFilter& filter) { return cast(target, ray, filter, false); }
std::optional<Hit> any_hit(QueryTarget target, const Ray& ray, const QueryFilter& filter) { return cast(target, ray, filter, true); }
std::optional<Hit> nearest_hit(const Level& level, const Ray& ray) { return cast(level, ray, {}, false); }
std::optional<Hit> any_hit(const Level& level, const Ray& ray) { return cast(level, ray, {}, true); }
// clang-format on

}  // namespace leafbin
