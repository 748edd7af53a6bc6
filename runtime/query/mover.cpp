// The character mover. It follows the slide-and-step algorithm of id Software's Quake (SV_FlyMove, and
// PM_StepSlideMove in Quake II and III): sweep to the first contact, clip the rest of the step to the planes met so
// far, and repeat a few times. If a wall is in the way, try again from a step's height, and keep the better result.
//
// A move goes sideways first, and then up or down. It is made only of sweeps, so it cannot pass through anything. The
// capsule keeps a thin *skin* of air around it, so that rounding never puts it inside a surface.
#include "leafbin/mover.h"

#include <cassert>

#include "runtime/query/search.h"
#include "runtime/query/shapes.h"

namespace leafbin {
namespace {

constexpr Vec3 up{0, 1, 0};
// A slide drops what is left of its step after this many contacts.
constexpr int max_bumps = 5;
// Depenetration gives up after this many pushes, each of which is out of the deepest triangle.
constexpr int max_pushes = 8;

// The skin's thickness at the origin, in metres.
constexpr float base_skin = 0.002F;
// The skin grows by this share of the distance from the origin, which is about 17 times a float's precision there.
constexpr float skin_per_metre = 2e-6F;
// A sweep stops short by the skin divided by the sine of its angle to the surface. A grazing sweep would stop far too
// early, so the sine counts as at least this.
constexpr float min_approach_sine = 0.1F;

// Clipping removes this multiple of the motion into a plane, so that the rest leads slightly away from the plane in
// spite of rounding. Quake calls it overclip.
constexpr float overclip = 1.001F;
// Two planes count as one if the cosine between their normals is above this, which is an angle of 0.8 degrees.
constexpr float same_plane_cosine = 0.9999F;
// A clipped step is in a corner, and stops, if it still leads into a plane at an angle with more than this sine.
constexpr float corner_sine = 0.02F;
// A step along a slope rises by this share of its length more than the slope does, so that it clears that slope.
constexpr float slope_clearance = 1e-3F;
// Stepping over an obstacle is chosen only if it gets further than sliding did, by this share of the step.
constexpr float min_step_over_gain = 0.01F;

// A contact whose normal has less y than this is with the capsule's side or top, and so is not the edge of a step.
constexpr float min_edge_normal_y = 0.05F;
// A contact whose normal has less y than this is a ceiling. That is within 60 degrees of straight down.
constexpr float max_ceiling_normal_y = -0.5F;
// The capsule looks for ground this many skins further than it needs to. It rests one skin above the ground, and the
// other is a margin.
constexpr float ground_probe_skins = 2;
// The surface beyond an edge is sampled this many skins past the contact.
constexpr float edge_probe_skins = 5;
// A falling capsule is wedged if it makes less than this share of its fall.
constexpr float wedged_fall_share = 0.1F;
// A fall of fewer skins than this is too short to tell whether the capsule is wedged.
constexpr float min_wedged_fall_skins = 10;

Vec3 horizontal_part(Vec3 v) {
    return {v.x, 0, v.z};
}

// The planes that one slide has run into.
class ClipPlanes {
public:
    /// Adds a plane, and returns the part of the step that leads into none of the planes. That part runs along the new
    /// plane, or along its crease with an earlier one, or is zero in a corner.
    Vec3 add(Vec3 normal, Vec3 step) {
        assert(count_ < normals_.size() && "a slide adds at most one plane for each bump");
        const Vec3 along_plane = step - normal * std::min(dot(step, normal) * overclip, 0.0F);
        Vec3 clipped = along_plane;
        for (const Vec3 other : std::span(normals_).first(count_)) {
            if (dot(along_plane, other) >= 0 || dot(other, normal) > same_plane_cosine) continue;
            const Vec3 crease = normalize(cross(normal, other));
            clipped = crease * dot(crease, step);
        }
        normals_[count_] = normal;
        ++count_;
        const auto blocks = [&](Vec3 other) { return dot(clipped, other) < -corner_sine * length(clipped); };
        return std::ranges::any_of(std::span(normals_).first(count_), blocks) ? Vec3{} : clipped;
    }

private:
    std::array<Vec3, max_bumps> normals_;
    std::size_t count_ = 0;
};

// The motions that a move is made of. Each takes the position of the capsule's feet, so that it can be tried and
// undone.
class CapsuleMotion {
public:
    CapsuleMotion(const Mover& mover, QueryTarget target, const QueryFilter& filter)
        : mover_(mover),
          target_(target),
          filter_(filter),
          capsule_{.from = up * mover.radius,
                   .to = up * std::max(mover.height - mover.radius, mover.radius),
                   .radius = mover.radius},
          skin_(base_skin + skin_per_metre * largest(abs_each(mover.feet()))),
          min_ground_normal_y_(std::cos(mover.max_slope)) {}

    float skin() const { return skin_; }

    /// Goes straight until the capsule is a skin away from something, and takes the distance covered off `step`.
    std::optional<Hit> advance(Vec3& feet, Vec3& step) const {
        const std::optional<Hit> hit =
            step != Vec3{} ? sweep_capsule(target_, {feet, step, 1}, capsule_, filter_) : std::nullopt;
        float share = 1;
        if (hit) {
            const float approach = std::max(-dot(step, hit->normal), min_approach_sine * length(step));
            share = std::max(hit->t - skin_ / approach, 0.0F);
        }
        assert(!(share > 1) && "the capsule goes only where it has been swept");
        feet = feet + step * share;
        step = step * (1 - share);
        return hit;
    }

    /// Slides along whatever the capsule meets, and returns the last contact.
    std::optional<Hit> slide(Vec3& feet, Vec3 step, bool stops_on_ground = false) const {
        ClipPlanes planes;
        std::optional<Hit> last;
        for (int bump = 0; bump < max_bumps; ++bump) {
            const std::optional<Hit> hit = advance(feet, step);
            if (!hit) break;
            last = hit;
            if (stops_on_ground && can_stand_on(*hit)) break;
            step = planes.add(hit->normal, step);
        }
        return last;
    }

    /// Slides by a horizontal step. A slope neither slows nor turns the capsule, and one that is too steep counts as an
    /// upright wall. Returns true if the capsule met a wall.
    bool walk(Vec3& feet, Vec3 step) const {
        assert(step.y == 0 && "a contact would discard the vertical part");
        ClipPlanes walls;
        const Vec3 wish = step;
        bool is_blocked = false;
        for (int bump = 0; bump < max_bumps; ++bump) {
            // A step that has been turned back against the wish would make the capsule jitter in a corner.
            if (!(dot(step, wish) > 0)) break;
            const std::optional<Hit> hit = advance(feet, step);
            if (!hit) break;
            step = horizontal_part(step);
            if (hit->normal.y >= min_ground_normal_y_) {
                step.y = std::max(-dot(step, hit->normal) / hit->normal.y, 0.0F) + slope_clearance * length(step);
            } else {
                is_blocked = true;
                step = walls.add(normalize(horizontal_part(hit->normal)), step);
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

    /// Rises by the step height, walks, and comes down again. Returns where the feet end, or nothing unless that is on
    /// ground within a step's height above `ground_height`.
    std::optional<Vec3> step_over(Vec3 feet, Vec3 step, float ground_height) const {
        const float start = feet.y;
        Vec3 rise = up * mover_.step_height;
        advance(feet, rise);
        walk(feet, step);
        const std::optional<Hit> ground = land(feet, feet.y - start + ground_probe_skins * skin_);
        if (ground && ground->position.y <= ground_height + mover_.step_height + skin_) return feet;
        return std::nullopt;
    }

    /// Pushes the capsule out to a skin from every triangle that is within half a skin. Returns false if it is still
    /// more than a skin inside something.
    bool depenetrate(Vec3& feet) const {
        for (int push = 0; push < max_pushes; ++push) {
            const Gap deepest = deepest_gap(feet);
            const Vec3 before = feet;
            slide(feet, Vec3(deepest.normal * (skin_ - deepest.width)));
            if (feet == before) return deepest.width > -skin_;
        }
        return deepest_gap(feet).width > -skin_;
    }

private:
    // The narrowest gap between the capsule and a triangle. Its normal is zero if nothing is within half a skin.
    Gap deepest_gap(Vec3 feet) const {
        const CapsuleShape shape{.half_axis = DVec3(capsule_.to - capsule_.from) / 2, .radius = capsule_.radius};
        const Vec3 center = feet + (capsule_.from + capsule_.to) / 2;
        Gap deepest{.width = skin_ / 2};
        search_along(target_, {center, up, 0}, shape.extent() + Vec3{skin_, skin_, skin_},
                     [&](const FoundTriangle& found) {
                         const Gap gap = shape.gap(DVec3(center), found.corners);
                         if (gap.width < deepest.width && passes(filter_, found)) deepest = gap;
                         return 0.0F;
                     });
        return deepest;
    }

    // On the edge of a step the capsule touches at a slant, so a ray down onto the surface just beyond the edge
    // decides.
    bool can_stand_on(const Hit& hit) const {
        if (hit.normal.y >= min_ground_normal_y_) return true;
        if (hit.normal.y < min_edge_normal_y) return false;
        const float reach = edge_probe_skins * skin_;
        const Vec3 beyond_edge = hit.position - normalize(horizontal_part(hit.normal)) * reach;
        const std::optional<Hit> top = nearest_hit(target_, {beyond_edge + up * (2 * reach), -up, 4 * reach}, filter_);
        return top && top->normal.y >= min_ground_normal_y_;
    }

    const Mover& mover_;
    QueryTarget target_;
    const QueryFilter& filter_;
    /// The capsule, relative to the feet.
    Capsule capsule_;
    /// The skin's thickness, in metres.
    float skin_;
    /// The cosine of the steepest slope that counts as ground, which is the y of that slope's normal.
    float min_ground_normal_y_;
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
    const float ground_above_feet = ground_ ? ground_->position.y - feet_.y : 0;
    if (const std::optional<Mat4> world = platform()) {
        // The platform has already moved, and must not be in its own rider's way.
        const auto is_other = [&](const FoundTriangle& found) {
            return found.node != ground_->node && passes(filter, found);
        };
        const QueryFilter without_platform{.non_solid = true, .accept = std::cref(is_other)};
        const Vec3 ride = transform_point(*world, anchor_) - anchor_in_scene_;
        if (is_finite(ride)) CapsuleMotion(*this, target, without_platform).slide(feet_, ride);
    }
    const CapsuleMotion motion(*this, target, filter);
    is_crushed_ = !motion.depenetrate(feet_);

    const Vec3 start = feet_;
    const Vec3 sideways = horizontal_part(step);
    const bool met_wall = motion.walk(feet_, sideways);
    if (met_wall && ground_) {
        const std::optional<Vec3> over = motion.step_over(start, sideways, start.y + ground_above_feet);
        if (over && dot(*over - feet_, sideways) > min_step_over_gain * length_squared(sideways)) feet_ = *over;
    }

    const float height_before = feet_.y;
    const float snap = ground_ ? ground_snap : 0;
    const float ground_probe = ground_probe_skins * motion.skin();
    ground_ = step.y <= 0 ? motion.land(feet_, snap + ground_probe - step.y) : std::nullopt;
    const std::optional<Hit> bump = ground_ ? std::nullopt : motion.slide(feet_, up * step.y, step.y < 0);
    const bool is_cut_short = bump && std::abs(feet_.y - height_before) < wedged_fall_share * std::abs(step.y);
    hit_ceiling_ = step.y > 0 && bump && bump->normal.y < max_ceiling_normal_y;
    if (bump && step.y < 0) ground_ = motion.land(feet_, ground_probe);
    // A capsule that is wedged between two steep slopes must count as standing, or it could never jump out.
    if (!ground_ && step.y < -min_wedged_fall_skins * motion.skin() && is_cut_short) ground_ = bump;

    if (const std::optional<Mat4> world = platform()) {
        anchor_ = transform_point(inverse(*world), feet_);
        anchor_in_scene_ = transform_point(*world, anchor_);
    }
}

}  // namespace leafbin
