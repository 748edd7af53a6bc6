// A move is made of sweeps, so it cannot pass through anything. It goes sideways first, trying again from a step's
// height if a wall stops it, and then up or down. The capsule keeps a thin *skin* of air around it, so that rounding
// never puts it inside a surface.
#include "leafbin/mover.h"

#include "runtime/query/search.h"
#include "runtime/query/shapes.h"

namespace leafbin {
namespace {

constexpr Vec3 up{0, 1, 0};
constexpr int most_bumps = 5;
constexpr int most_pushes = 8;

Vec3 level_part(Vec3 v) {
    return {v.x, 0, v.z};
}

// The planes that one slide has run into.
class Obstacles {
public:
    /// Returns what is left of the step if it may go into none of them.
    Vec3 add(Vec3 normal, Vec3 step) {
        const Vec3 along_it = step - normal * std::min(dot(step, normal) * 1.001F, 0.0F);
        Vec3 left = along_it;
        for (const Vec3 other : std::span(normals_).first(count_)) {
            if (dot(along_it, other) >= 0 || dot(other, normal) > 0.9999F) continue;
            const Vec3 crease = normalize(cross(normal, other));
            left = crease * dot(crease, step);
        }
        normals_[count_++] = normal;
        const auto blocks = [&](Vec3 other) { return dot(left, other) < -0.02F * length(left); };
        return std::ranges::any_of(std::span(normals_).first(count_), blocks) ? Vec3{} : left;
    }

private:
    std::array<Vec3, most_bumps> normals_;
    std::size_t count_ = 0;
};

class Body {
public:
    Body(const Mover& mover, QueryTarget target, const QueryFilter& filter)
        : mover_(mover),
          target_(target),
          filter_(filter),
          capsule_{up * mover.radius, up * std::max(mover.height - mover.radius, mover.radius), mover.radius},
          skin_(0.002F + 2e-6F * largest(abs_each(mover.feet()))),
          least_rise_(std::cos(mover.max_slope)) {}

    float skin() const { return skin_; }

    /// Goes straight until it is a skin away from something, and takes that part off `step`.
    std::optional<Hit> advance(Vec3& feet, Vec3& step) const {
        const std::optional<Hit> hit =
            step != Vec3{} ? sweep_capsule(target_, {feet, step, 1}, capsule_, filter_) : std::nullopt;
        const float share =
            hit ? std::max(hit->t - skin_ / std::max(-dot(step, hit->normal), 0.1F * length(step)), 0.0F) : 1;
        feet = feet + step * share;
        step = step * (1 - share);
        return hit;
    }

    /// Slides along whatever it meets, and returns the last of those.
    std::optional<Hit> slide(Vec3& feet, Vec3 step, bool stops_on_ground = false) const {
        Obstacles obstacles;
        std::optional<Hit> last;
        for (int bump = 0; bump < most_bumps; ++bump) {
            const std::optional<Hit> hit = advance(feet, step);
            if (!hit) break;
            last = hit;
            if (stops_on_ground && can_stand_on(*hit)) break;
            step = obstacles.add(hit->normal, step);
        }
        return last;
    }

    /// The same for a level step. A slope does not slow or turn it, and one that is too steep is a wall. Returns true
    /// if it met a wall.
    bool walk(Vec3& feet, Vec3 step) const {
        Obstacles walls;
        const Vec3 wish = step;
        bool is_blocked = false;
        for (int bump = 0; bump < most_bumps && dot(step, wish) > 0; ++bump) {
            const std::optional<Hit> hit = advance(feet, step);
            if (!hit) break;
            step = level_part(step);
            if (hit->normal.y >= least_rise_) {
                step.y = std::max(-dot(step, hit->normal) / hit->normal.y, 0.0F) + 1e-3F * length(step);
            } else {
                is_blocked = true;
                step = walls.add(normalize(level_part(hit->normal)), step);
            }
        }
        return is_blocked;
    }

    /// Moves down onto ground within this distance, if there is any.
    std::optional<Hit> land(Vec3& feet, float distance) const {
        Vec3 lower = feet;
        Vec3 step = up * -distance;
        const std::optional<Hit> hit = advance(lower, step);
        if (!hit || !can_stand_on(*hit)) return std::nullopt;
        feet = lower;
        return hit;
    }

    /// Where the step ends if it is taken over an obstacle.
    std::optional<Vec3> step_over(Vec3 feet, Vec3 step, float ground_height) const {
        const float start = feet.y;
        Vec3 rise = up * mover_.step_height;
        advance(feet, rise);
        walk(feet, step);
        const std::optional<Hit> ground = land(feet, feet.y - start + 2 * skin_);
        return ground && ground->position.y <= ground_height + mover_.step_height + skin_ ? std::optional(feet)
                                                                                          : std::nullopt;
    }

    /// Pushes it out to a skin from everything near. Returns false if it is still inside something.
    bool free(Vec3& feet) const {
        const CapsuleShape shape{DVec3(capsule_.to - capsule_.from) / 2, capsule_.radius};
        for (int push = 0;; ++push) {
            const Vec3 center = feet + (capsule_.from + capsule_.to) / 2;
            Gap deepest{skin_ / 2};
            search_along(target_, {center, up, 0}, shape.extent() + Vec3{skin_, skin_, skin_},
                         [&](const FoundTriangle& found) {
                             const Gap gap = shape.gap(DVec3(center), found.corners);
                             if (gap.width < deepest.width && passes(filter_, found)) deepest = gap;
                             return 0.0F;
                         });
            const Vec3 before = feet;
            if (push < most_pushes) slide(feet, Vec3(deepest.normal * (skin_ - deepest.width)));
            if (feet == before) return deepest.width > -skin_;
        }
    }

private:
    // On the edge of a step the capsule touches at a slant, so the surface just beyond the edge decides.
    bool can_stand_on(const Hit& hit) const {
        if (hit.normal.y >= least_rise_) return true;
        if (hit.normal.y < 0.05F) return false;
        const float reach = 5 * skin_;
        const std::optional<Hit> top = nearest_hit(
            target_, {hit.position - normalize(level_part(hit.normal)) * reach + up * (2 * reach), -up, 4 * reach},
            filter_);
        return top && top->normal.y >= least_rise_;
    }

    const Mover& mover_;
    QueryTarget target_;
    const QueryFilter& filter_;
    Capsule capsule_;
    float skin_;
    /// The y of the normal of the steepest ground.
    float least_rise_;
};

}  // namespace

void Mover::teleport(Vec3 feet) {
    feet_ = feet;
    ground_.reset();
}

void Mover::move(QueryTarget target, Vec3 step, const QueryFilter& filter) {
    if (!is_finite(step)) step = {};
    const auto platform = [&] {
        return ground_ ? target.kind->matrix_of(target.object, ground_->node, false) : std::nullopt;
    };
    float ground_height = ground_ ? ground_->position.y - feet_.y : 0;
    if (const std::optional<Mat4> world = platform()) {
        // The platform has already moved, and must not be in its own rider's way.
        const auto is_other = [&](const FoundTriangle& found) {
            return found.node != ground_->node && passes(filter, found);
        };
        const Vec3 ride = transform_point(*world, anchor_) - anchor_in_scene_;
        if (is_finite(ride)) Body(*this, target, {.non_solid = true, .accept = std::cref(is_other)}).slide(feet_, ride);
    }
    const Body body(*this, target, filter);
    is_crushed_ = !body.free(feet_);

    const Vec3 start = feet_;
    const Vec3 sideways = level_part(step);
    if (body.walk(feet_, sideways) && ground_) {
        const std::optional<Vec3> over = body.step_over(start, sideways, start.y + ground_height);
        if (over && dot(*over - feet_, sideways) > 0.01F * length_squared(sideways)) feet_ = *over;
    }

    const Vec3 before_rise = feet_;
    const float snap = ground_ ? ground_snap : 0;
    ground_ = step.y <= 0 ? body.land(feet_, snap + 2 * body.skin() - step.y) : std::nullopt;
    const std::optional<Hit> bump = ground_ ? std::nullopt : body.slide(feet_, up * step.y, step.y < 0);
    const bool is_cut_short = bump && std::abs(feet_.y - before_rise.y) < 0.1F * std::abs(step.y);
    hit_ceiling_ = step.y > 0 && bump && bump->normal.y < -0.5F;
    if (bump && step.y < 0) ground_ = body.land(feet_, 2 * body.skin());
    // Wedged between two steep slopes, it must count as standing, or it could never jump out.
    if (!ground_ && step.y < -10 * body.skin() && is_cut_short) ground_ = bump;

    if (const std::optional<Mat4> world = platform()) {
        anchor_ = transform_point(inverse(*world), feet_);
        anchor_in_scene_ = transform_point(*world, anchor_);
    }
}

}  // namespace leafbin
