// Finds where a ray meets a triangle, by the method of Woop, Benthin and Wald, "Watertight Ray/Triangle Intersection".
// Space is sheared so that the ray runs along an axis, which leaves a test in two dimensions. Two triangles then
// compute the same value, with opposite signs, for an edge that they share, so a ray cannot pass between them.
#include "runtime/query/ray_walk.h"

namespace leafbin {
namespace {

class RayTest final : public TriangleVisitor {
public:
    RayTest(const Ray& ray, bool stop_at_first) : ray_(ray), stop_at_first_(stop_at_first) {
        z_ = largest_axis(abs_each(ray.direction));
        x_ = (z_ + 1) % 3;
        y_ = (z_ + 2) % 3;
        shear_ = Vec3{ray.direction[x_], ray.direction[y_], 1} / ray.direction[z_];
    }

    float visit(const FoundTriangle& found) override {
        const DVec3 a = sheared(found.corners[0]);
        const DVec3 b = sheared(found.corners[1]);
        const DVec3 c = sheared(found.corners[2]);
        // Products of floats are exact in doubles, so these signs are too.
        const double u = c.x * b.y - c.y * b.x;
        const double v = a.x * c.y - a.y * c.x;
        const double w = b.x * a.y - b.y * a.x;
        if (std::min({u, v, w}) < 0 && std::max({u, v, w}) > 0) return ray_.max_t;
        const auto t = static_cast<float>((u * a.z + v * b.z + w * c.z) / (u + v + w));
        if (!(t >= 0 && t <= ray_.max_t)) return ray_.max_t;
        ray_.max_t = t;
        nearest_ = found;
        return stop_at_first_ ? -1 : t;
    }

    std::optional<Hit> hit() const {
        if (!nearest_) return std::nullopt;
        const Vec3 normal(normalize(doubled_normal(nearest_->corners)));
        const bool front = dot(normal, ray_.direction) <= 0;
        return Hit{ray_.max_t,
                   ray_.origin + ray_.direction * ray_.max_t,
                   front ? normal : -normal,
                   front,
                   nearest_->material,
                   nearest_->leaf,
                   nearest_->triangle,
                   nearest_->instance};
    }

private:
    DVec3 sheared(Vec3 corner) const {
        const auto p = std::bit_cast<std::array<float, 3>>(corner - ray_.origin);
        return {p[x_] - shear_.x * p[z_], p[y_] - shear_.y * p[z_], shear_.z * p[z_]};
    }

    Ray ray_;
    bool stop_at_first_;
    std::size_t x_, y_, z_;
    Vec3 shear_;
    std::optional<FoundTriangle> nearest_;
};

std::optional<Hit> cast(const LevelData& level, const Ray& ray, bool stop_at_first) {
    RayTest test(ray, stop_at_first);
    walk_ray(level, ray, 0, test);
    return test.hit();
}

}  // namespace

std::optional<Hit> nearest_hit(const Level& level, const Ray& ray) {
    return cast(level.data(), ray, false);
}

std::optional<Hit> any_hit(const Level& level, const Ray& ray) {
    return cast(level.data(), ray, true);
}

}  // namespace leafbin
