// Sweeps a convex shape against triangles.
//
// A shape that starts on a floor, or a little inside it, would meet the edge of every next triangle as it slides. So
// the sweep first finds its *supports*: the planes that touch the shape where it touches the level. It is moving along
// or away from each of them, and so nothing that lies wholly behind one can come any closer.
//
//           ( o ) -->          |  The tiles are behind the support and are skipped.
//     ====+==^===+======+======+  The wall is not.
#include <cassert>

#include "runtime/query/search.h"
#include "runtime/query/shapes.h"

namespace leafbin {
namespace {

// A corner of a room gives three supports. More than this many is rare, and only makes a slide catch.
constexpr std::size_t max_supports = 6;
// A direction or a corner that is off a plane by less than this many radians counts as in it.
constexpr double in_plane_angle = 2e-5;
// A thin triangle's normal is less certain, but it never counts as off by more than this many radians.
constexpr double max_normal_error = 1e-3;
static_assert(in_plane_angle < max_normal_error);
// Rounding to floats may move a point by this share of its coordinates, which is about four times their precision.
constexpr double rounding_share = 5e-7;

// A triangle, and the time at which the shape meets it.
struct Contact : FoundTriangle {
    double t = never;
};

template <class Shape>
class Sweep {
public:
    Sweep(QueryTarget target, const Ray& ray, DVec3 offset, const Shape& shape, const QueryFilter& filter)
        : target_(target),
          filter_(filter),
          shape_(shape),
          origin_(DVec3(ray.origin) + offset),
          velocity_(ray.direction),
          ray_{Vec3(origin_), ray.direction, ray.max_t},
          rounding_(rounding_share * (largest(abs_each(ray_.origin)) + largest(shape.extent()))) {}

    std::optional<Hit> run() {
        if (!(ray_.max_t >= 0)) return std::nullopt;
        while (support_count_ < max_supports) {
            const Contact touching = deepest_touching();
            if (touching.t == never) break;
            const Support support = support_at(touching.corners);
            if (dot(support.normal, normalize(velocity_)) < -support.normal_error) return hit_at(touching);
            supports_[support_count_] = support;
            ++support_count_;
        }
        const Contact first = first_contact();
        return first.t != never ? std::optional(hit_at(first)) : std::nullopt;
    }

private:
    struct Support {
        DVec3 point;
        DVec3 normal;
        /// How many radians rounding may have turned the normal by.
        double normal_error = 0;
    };

    bool is_behind_a_support(const Corners& corners) const {
        return std::ranges::any_of(std::span(supports_).first(support_count_), [&](const Support& support) {
            return std::ranges::all_of(corners, [&](Vec3 corner) {
                const DVec3 offset = DVec3(corner) - support.point;
                return dot(offset, support.normal) <= rounding_ + support.normal_error * length(offset);
            });
        });
    }

    // Of the triangles that touch the shape at the start and are behind no support, the one that it is furthest into.
    // The contact's t is 0, or `never` if there is none.
    Contact deepest_touching() const {
        Contact deepest;
        double width = rounding_;
        search_along(target_, {ray_.origin, ray_.direction, 0}, shape_.extent(), [&](const FoundTriangle& found) {
            const Gap gap = shape_.gap(origin_, found.corners);
            if (gap.width > width || gap.normal == DVec3{} || is_behind_a_support(found.corners) ||
                !passes(filter_, found))
                return 0.0F;
            width = gap.width;
            deepest = {found, 0};
            return 0.0F;
        });
        return deepest;
    }

    Support support_at(const Corners& corners) const {
        const Gap gap = shape_.gap(origin_, corners);
        const double width = length(doubled_normal(corners)) / diagonal_of(bounds_of(corners));
        assert(gap.normal != DVec3{} && "every triangle would count as behind a support that has no normal");
        return {.point = gap.point,
                .normal = gap.normal,
                .normal_error = std::min(max_normal_error, in_plane_angle + rounding_ / width)};
    }

    Contact first_contact() const {
        Contact first;
        float max_t = ray_.max_t;
        search_along(target_, ray_, shape_.extent(), [&](const FoundTriangle& found) {
            const double t = is_behind_a_support(found.corners) ? never : time_of_contact(found.corners, max_t);
            assert(!(t < 0) && "a negative limit would end the search");
            if (t == never || t > max_t || !passes(filter_, found)) return max_t;
            first = {found, t};
            max_t = static_cast<float>(t);
            return max_t;
        });
        return first;
    }

    double time_of_contact(const Corners& corners, double limit) const {
        // The distance to a convex shape is convex in time: once it grows, it never shrinks again.
        const Gap gap = shape_.gap(origin_, corners);
        if (gap.width <= 0) return dot(gap.normal, normalize(velocity_)) < -in_plane_angle ? 0 : never;
        return shape_.time_of_contact(origin_, velocity_, limit, corners);
    }

    Hit hit_at(const Contact& contact) const {
        assert(contact.t != never);
        const DVec3 center = origin_ + velocity_ * contact.t;
        Gap gap = shape_.gap(center, contact.corners);
        if constexpr (std::is_same_v<Shape, BoxShape>)
            gap.point = shape_.contact_point(center, contact.corners, 2 * rounding_);
        const DVec3 face = doubled_normal(contact.corners);
        // A shape with no thickness ends up in the triangle's plane, so its normal is turned to face where it came
        // from.
        if (gap.normal == DVec3{}) gap.normal = normalize(face);
        if (dot(gap.normal, normalize(velocity_)) > in_plane_angle) gap.normal = -gap.normal;
        return hit_on(contact, static_cast<float>(contact.t), Vec3(gap.point), Vec3(gap.normal),
                      dot(gap.normal, face) >= 0);
    }

    QueryTarget target_;
    const QueryFilter& filter_;
    Shape shape_;
    /// The shape's centre at t = 0.
    DVec3 origin_;
    DVec3 velocity_;
    /// The path of the shape's centre in floats, for the searches.
    Ray ray_;
    /// How many metres rounding to floats may have moved the shape, or a surface near it, by.
    double rounding_;
    std::array<Support, max_supports> supports_;
    std::size_t support_count_ = 0;
};

}  // namespace

std::optional<Hit> sweep_sphere(QueryTarget target, const Ray& ray, float radius, const QueryFilter& filter) {
    return radius > 0 ? Sweep(target, ray, {}, SphereShape{radius}, filter).run() : nearest_hit(target, ray, filter);
}

std::optional<Hit> sweep_sphere(const Level& level, const Ray& ray, float radius) {
    return sweep_sphere(level, ray, radius, {});
}

std::optional<Hit> sweep_capsule(QueryTarget target, const Ray& ray, const Capsule& capsule,
                                 const QueryFilter& filter) {
    if (!(capsule.radius >= 0)) return std::nullopt;
    const DVec3 half_axis = (DVec3(capsule.to) - DVec3(capsule.from)) / 2;
    return Sweep(target, ray, DVec3(capsule.from) + half_axis, CapsuleShape{half_axis, capsule.radius}, filter).run();
}

std::optional<Hit> sweep_box(QueryTarget target, const Ray& ray, const Box& box, const QueryFilter& filter) {
    if (box.empty()) return std::nullopt;
    const DVec3 half_size = (DVec3(box.max) - DVec3(box.min)) / 2;
    return Sweep(target, ray, DVec3(box.min) + half_size, BoxShape{half_size}, filter).run();
}

}  // namespace leafbin
