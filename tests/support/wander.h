// Gives a mover random input, and counts what goes wrong.
#pragma once

#include "leafbin/mover.h"
#include "runtime/math/geometry.h"
#include "tests/support/scenes.h"

namespace leafbin::test {

struct Wandering {
    /// Steps that ended inside a surface, that crossed one, and that were cut short on open, flat ground.
    int inside = 0, through = 0, stuck = 0;
    /// Steps on open, flat ground, and metres in all.
    int in_the_open = 0;
    double distance = 0;
};

/// It walks, runs, jumps and now and then makes a huge step. Every so often, or when it falls out, it starts again at
/// the next of the places that has room for it. `inflated` makes the check's capsule larger than the mover's.
inline Wandering wander(const Level& level, std::span<const Vec3> starts, int steps, float inflated = 0) {
    Random random(1);
    Mover mover;
    Wandering result;
    std::vector<FoundTriangle> near;
    const Vec3 middle{0, mover.height / 2, 0};
    const auto find_near = [&](Vec3 feet, float margin) {
        find_triangles(level,
                       Capsule{feet + Vec3{0, mover.radius, 0}, feet + Vec3{0, mover.height - mover.radius, 0},
                               mover.radius + margin},
                       near);
        return !near.empty();
    };
    Vec3 velocity;
    for (int step = 0; step < steps; ++step) {
        if (step % 2000 == 0 || !level.bounds().grown(3).contains(mover.feet())) {
            do {
                mover.teleport(starts[random.below(count_of(starts))] - middle + random.point(0.5F));
            } while (find_near(mover.feet(), 0));
            velocity = {};
        }
        if (random.below(30) == 0) velocity = {random.between(-7, 7), velocity.y, random.between(-7, 7)};
        if (mover.ground() || mover.hit_ceiling()) velocity.y = mover.ground() && random.below(60) == 0 ? 6 : 0;
        velocity.y -= 15.0F / 60;
        const Vec3 wish = random.below(500) == 0 ? random.point(50) : velocity / 60;
        const Vec3 from = mover.feet();
        const bool is_short = length(wish) < mover.radius;
        const bool is_open = is_short && mover.ground() && find_near(from, length(wish) + 0.01F) &&
                             std::ranges::all_of(near, [](const FoundTriangle& t) {
                                 return normalize(doubled_normal(t.corners)).y > 0.9;
                             });
        mover.move(level, wish);
        const Vec3 moved = mover.feet() - from;
        result.inside += find_near(mover.feet(), inflated - 0.001F) ? 1 : 0;
        // A long step can slide round a corner, so only a short one must have a clear straight way.
        result.through += is_short && any_hit(level, {from + middle, moved, 1}) ? 1 : 0;
        result.in_the_open += is_open ? 1 : 0;
        result.stuck += is_open && std::hypot(moved.x - wish.x, moved.z - wish.z) > 0.01F + 0.1F * length(wish) ? 1 : 0;
        result.distance += is_short ? length(moved) : 0;
    }
    return result;
}

}  // namespace leafbin::test
