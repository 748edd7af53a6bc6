// Moves a character through a level or a scene: an upright capsule that slides along walls, climbs steps and rides
// platforms. Speed, gravity and jumping are the game's.
#pragma once

#include "leafbin/query.h"

namespace leafbin {

/// A kinematic character controller. Lengths are in metres, and Y is up. It holds no reference to what it moves
/// through.
class Mover {
public:
    /// The lowest point of the capsule. Use teleport() to change it.
    Vec3 feet() const { return feet_; }
    /// Puts the capsule anywhere, and forgets its ground. If it is then a little inside something, the next move pushes
    /// it out.
    void teleport(Vec3 feet);

    /// Moves as far along `step` as it can, after following the node that it stands on and stepping out of any that has
    /// moved into it. Call it each frame after Scene::update(), even with no step. It never passes through a surface,
    /// however long the step, and ignores a step that is not finite. It allocates only as any query does, when it is
    /// the first to come near a large mesh of a scene's node.
    void move(QueryTarget target, Vec3 step, const QueryFilter& filter = {});

    /// What the capsule stands on after the last move, if anything. The hit's `level` lasts only as long as its node.
    const std::optional<Hit>& ground() const { return ground_; }
    /// True if a ceiling cut the last move's rise short.
    bool hit_ceiling() const { return hit_ceiling_; }
    /// True if something has moved into the capsule, which has no room to step out.
    bool is_crushed() const { return is_crushed_; }

    /// The capsule's radius.
    float radius = 0.35F;
    /// The capsule's height from end to end, which is at least twice its radius.
    float height = 1.8F;
    /// The highest step that the mover climbs without jumping.
    float step_height = 0.45F;
    /// The steepest ground that the mover can stand on, in radians from the horizontal.
    float max_slope = 0.8F;
    /// While the mover is on the ground and not rising, it follows ground that drops by up to this much in one move.
    float ground_snap = 0.45F;

private:
    Vec3 feet_;
    std::optional<Hit> ground_;
    /// Where the feet are in the space of the ground's node.
    Vec3 anchor_;
    /// Where `anchor_` was in the scene after the last move. The node has since carried it by the difference.
    Vec3 anchor_in_scene_;
    bool hit_ceiling_ = false;
    bool is_crushed_ = false;
};

}  // namespace leafbin
