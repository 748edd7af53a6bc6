// Moves the free camera: flying, or walking into the level's walls and down its stairs.
#pragma once

#include "cli/shared/camera.h"
#include "leafbin/mover.h"
#include "leafbin/scene.h"

namespace leafbin {

class Pilot {
public:
    Pilot(Vec3 from, Vec3 direction) { look(from, direction); }

    /// Relative to the level's origin.
    Vec3 eye;
    /// Metres a second.
    float speed = 5;
    bool walks = false;

    void look(Vec3 from, Vec3 direction);
    Vec3 forward() const;
    /// Radians, to the right and upwards.
    void turn(float right, float up);
    /// `wish` is how the user wants to move: right, up and forward, each from -1 to 1. When walking, up means jump.
    void move(Vec3 wish, float seconds, const Scene& scene);

private:
    void walk(Vec3 step, bool jumps, float seconds, const Scene& scene);

    Mover body_;
    float yaw_ = 0;
    float pitch_ = 0;
    float rising_speed_ = 0;
};

}  // namespace leafbin
