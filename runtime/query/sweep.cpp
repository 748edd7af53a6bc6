// Sweeps a sphere against triangles. A moving sphere first touches a triangle on its face, along an edge or at a
// corner. Those are the times at which its centre meets a plane, a cylinder or a sphere, and the earliest wins.
#include "runtime/query/ray_walk.h"

namespace leafbin {
namespace {

constexpr double never = std::numeric_limits<double>::infinity();

// When a point at `offset`, moving at `velocity`, comes within `radius` of zero from outside.
double time_to_reach(DVec3 offset, DVec3 velocity, double radius) {
    const double approach = -dot(offset, velocity);
    const double gap = length_squared(offset) - radius * radius;
    const double discriminant = approach * approach - length_squared(velocity) * gap;
    return approach > 0 && gap >= 0 && discriminant >= 0 ? gap / (approach + std::sqrt(discriminant)) : never;
}

class SweepTest final : public TriangleVisitor {
public:
    SweepTest(const LevelData& level, const Ray& ray, float radius)
        : level_(level), origin_(ray.origin), velocity_(ray.direction), radius_(radius), max_t_(ray.max_t) {}

    float visit(const Corners& corners, std::uint32_t bin, std::uint32_t leaf) override {
        const double t = first_contact(corners);
        if (t == never || t > max_t_) return max_t_;
        const DVec3 center = origin_ + velocity_ * t;
        const DVec3 contact = closest_on_triangle(center, corners).position;
        const DVec3 face = doubled_normal(corners);
        const DVec3 normal = normalize(center != contact ? center - contact : dot(face, velocity_) < 0 ? face : -face);
        max_t_ = static_cast<float>(t);
        hit = Hit{max_t_, Vec3(contact), Vec3(normal), dot(normal, face) >= 0, level_.bins[bin].material, leaf};
        return max_t_;
    }

    std::optional<Hit> hit;

private:
    double first_contact(const Corners& corners) const {
        // The distance to a convex shape is convex in time: once it grows, it never shrinks again.
        const DVec3 away = origin_ - closest_on_triangle(origin_, corners).position;
        if (length(away) <= radius_) return dot(normalize(away), normalize(velocity_)) < -1e-6 ? 0 : never;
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
    DVec3 origin_;
    DVec3 velocity_;
    double radius_;
    float max_t_;
};

}  // namespace

std::optional<Hit> sweep_sphere(const Level& level, const Ray& ray, float radius) {
    if (!(radius > 0)) return nearest_hit(level, ray);
    SweepTest test(level.data(), ray, radius);
    walk_ray(level.data(), ray, radius, test);
    return test.hit;
}

}  // namespace leafbin
