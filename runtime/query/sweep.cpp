// Sweeps a sphere against triangles. A moving sphere first touches a triangle on its face, along an edge or at a
// corner. Those are the times at which its centre meets a plane, a cylinder or a sphere, and the earliest wins.
//
// A sphere that starts on a floor, or a little inside it, would meet the edge of every next triangle as it slides. So
// the sweep first finds its *supports*: the planes that touch the sphere where it touches the level. It is moving along
// or away from each of them, and so nothing that lies wholly behind one can come any closer.
//
//           ( o ) -->          |  The tiles are behind the support and are skipped.
//     ====+==^===+======+======+  The wall is not.
#include "runtime/query/ray_walk.h"

namespace leafbin {
namespace {

constexpr double never = std::numeric_limits<double>::infinity();
// A corner of a room gives three supports. More than this many is rare, and only makes a slide catch.
constexpr std::size_t max_supports = 6;
// A direction or a corner that is off a plane by less than this many radians counts as in it.
constexpr double least_angle = 2e-5;

// When a point at `offset`, moving at `velocity`, comes within `radius` of zero from outside.
double time_to_reach(DVec3 offset, DVec3 velocity, double radius) {
    const double approach = -dot(offset, velocity);
    const double gap = length_squared(offset) - radius * radius;
    const double discriminant = approach * approach - length_squared(velocity) * gap;
    return approach > 0 && gap >= 0 && discriminant >= 0 ? gap / (approach + std::sqrt(discriminant)) : never;
}

struct Contact : FoundTriangle {
    double t = never;
};

class Sweep {
public:
    Sweep(const LevelData& level, const Ray& ray, float radius)
        : level_(level),
          ray_(ray),
          origin_(ray.origin),
          velocity_(ray.direction),
          radius_(radius),
          rounding_(5e-7 * (largest(abs_each(ray.origin)) + radius)) {}

    std::optional<Hit> run() {
        if (!(ray_.max_t >= 0)) return std::nullopt;
        for (Contact touching = nearest_touching(); touching.t == 0; touching = nearest_touching()) {
            const Support support = support_at(touching.corners);
            if (dot(support.normal, normalize(velocity_)) < -support.wobble) return hit_at(touching);
            supports_[support_count_++] = support;
            if (support_count_ == max_supports) break;
        }
        const Contact first = first_contact();
        return first.t != never ? std::optional(hit_at(first)) : std::nullopt;
    }

private:
    struct Support {
        DVec3 point;
        DVec3 normal;
        /// How many radians rounding may have turned the normal by.
        double wobble = 0;
    };

    bool is_behind_a_support(const Corners& corners) const {
        return std::ranges::any_of(std::span(supports_).first(support_count_), [&](const Support& support) {
            return std::ranges::all_of(corners, [&](Vec3 corner) {
                const DVec3 offset = DVec3(corner) - support.point;
                return dot(offset, support.normal) <= rounding_ + support.wobble * length(offset);
            });
        });
    }

    // The nearest triangle that the sphere touches at the start, and that no support accounts for yet.
    Contact nearest_touching() const {
        Contact nearest;
        double distance = radius_ + rounding_;
        visit_along_ray(level_, {ray_.origin, ray_.direction, 0}, static_cast<float>(distance),
                        [&](const FoundTriangle& found) {
                            const Corners& corners = found.corners;
                            const double own = length(origin_ - closest_on_triangle(origin_, corners).position);
                            if (own > distance || own == 0 || is_behind_a_support(corners)) return 0.0F;
                            distance = own;
                            nearest = {found, 0};
                            return 0.0F;
                        });
        return nearest;
    }

    Support support_at(const Corners& corners) const {
        const DVec3 point = closest_on_triangle(origin_, corners).position;
        const double width = length(doubled_normal(corners)) / diagonal_of(bounds_of(corners));
        constexpr double most_wobble = 1e-3;
        return {point, normalize(origin_ - point), std::min(most_wobble, least_angle + rounding_ / width)};
    }

    Contact first_contact() const {
        Contact first;
        float max_t = ray_.max_t;
        visit_along_ray(level_, ray_, static_cast<float>(radius_), [&](const FoundTriangle& found) {
            const double t = is_behind_a_support(found.corners) ? never : time_of_contact(found.corners);
            if (t == never || t > max_t) return max_t;
            first = {found, t};
            return max_t = static_cast<float>(t);
        });
        return first;
    }

    Hit hit_at(const Contact& contact) const {
        const DVec3 center = origin_ + velocity_ * contact.t;
        const DVec3 point = closest_on_triangle(center, contact.corners).position;
        const DVec3 face = doubled_normal(contact.corners);
        const DVec3 normal = normalize(center != point ? center - point : dot(face, velocity_) < 0 ? face : -face);
        return {static_cast<float>(contact.t),
                Vec3(point),
                Vec3(normal),
                dot(normal, face) >= 0,
                contact.material,
                contact.leaf,
                contact.triangle,
                contact.instance};
    }

    double time_of_contact(const Corners& corners) const {
        // The distance to a convex shape is convex in time: once it grows, it never shrinks again.
        const DVec3 away = origin_ - closest_on_triangle(origin_, corners).position;
        if (length(away) <= radius_) return dot(normalize(away), normalize(velocity_)) < -least_angle ? 0 : never;
        double t = face_contact(corners);
        for (std::size_t k = 0; k < 3; ++k) {
            const DVec3 corner(corners[k]);
            t = std::min({t, time_to_reach(origin_ - corner, velocity_, radius_),
                          edge_contact(corner, DVec3(corners[(k + 1) % 3]))});
        }
        return t;
    }

    double face_contact(const Corners& corners) const {
        const DVec3 normal = normalize(doubled_normal(corners));
        const double height = dot(origin_ - DVec3(corners[0]), normal);
        const double approach = dot(velocity_, normal) * (height > 0 ? -1 : 1);
        if (approach <= 0 || std::abs(height) < radius_) return never;
        const double t = (std::abs(height) - radius_) / approach;
        for (std::size_t k = 0; k < 3; ++k) {
            const DVec3 a(corners[k]);
            if (dot(cross(DVec3(corners[(k + 1) % 3]) - a, origin_ + velocity_ * t - a), normal) < 0) return never;
        }
        return t;
    }

    double edge_contact(DVec3 a, DVec3 b) const {
        const DVec3 along = normalize(b - a);
        const auto across = [&](DVec3 v) { return v - along * dot(v, along); };
        const double t = time_to_reach(across(origin_ - a), across(velocity_), radius_);
        if (t == never) return never;
        const double reached = dot(origin_ + velocity_ * t - a, along);
        return reached >= 0 && reached <= length(b - a) ? t : never;
    }

    const LevelData& level_;
    Ray ray_;
    DVec3 origin_;
    DVec3 velocity_;
    double radius_;
    /// How far rounding to floats may have moved the sphere or a surface near it.
    double rounding_;
    std::array<Support, max_supports> supports_;
    std::size_t support_count_ = 0;
};

}  // namespace

std::optional<Hit> sweep_sphere(const Level& level, const Ray& ray, float radius) {
    return radius > 0 ? Sweep(level.data(), ray, radius).run() : nearest_hit(level, ray);
}

}  // namespace leafbin
