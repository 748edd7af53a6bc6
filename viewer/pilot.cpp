#include "viewer/pilot.h"

#include "leafbin/query.h"

namespace leafbin {
namespace {

// A walker is a ball that hovers at chest height, so that it passes over steps.
constexpr float body_radius = 0.35F;
constexpr float body_height = 0.95F;
constexpr Vec3 body_to_eye{0, 0.7F, 0};
constexpr float foot_radius = 0.15F;
constexpr float skin = 0.002F;
constexpr float gravity = 15;
constexpr float jump_speed = 5.5F;

}  // namespace

void Pilot::look(Vec3 from, Vec3 direction) {
    eye = from;
    yaw_ = pitch_ = 0;
    turn(std::atan2(direction.x, -direction.z), std::atan2(direction.y, std::hypot(direction.x, direction.z)));
}

Vec3 Pilot::forward() const {
    return {std::sin(yaw_) * std::cos(pitch_), std::sin(pitch_), -std::cos(yaw_) * std::cos(pitch_)};
}

void Pilot::turn(float right, float up) {
    yaw_ += right;
    pitch_ = std::clamp(pitch_ + up, -1.56F, 1.56F);
}

void Pilot::move(Vec3 wish, float seconds, const Level& level) {
    const Vec3 right{std::cos(yaw_), 0, std::sin(yaw_)};
    if (!walks) {
        eye = eye + (right * wish.x + Vec3{0, wish.y, 0} + forward() * wish.z) * (speed * seconds);
        rising_speed_ = 0;
        return;
    }
    slide((right * wish.x + cross(Vec3{0, 1, 0}, right) * wish.z) * (speed * seconds), level);
    fall(wish.y > 0, seconds, level);
}

void Pilot::slide(Vec3 step, const Level& level) {
    for (int bump = 0; bump < 4 && step != Vec3{}; ++bump) {
        const std::optional<Hit> hit = sweep_sphere(level, {eye - body_to_eye, step, 1}, body_radius);
        eye = eye + step * (hit ? std::max(hit->t - skin / length(step), 0.0F) : 1);
        if (!hit) return;
        step = step * (1 - hit->t);
        step = step - hit->normal * (dot(step, hit->normal) * 1.001F);
    }
}

void Pilot::fall(bool jumps, float seconds, const Level& level) {
    const std::optional<Hit> ground = sweep_sphere(level, {eye - body_to_eye, {0, -1, 0}}, foot_radius);
    // With no ground below, the walker stays at its height, because it would otherwise fall for ever.
    if (!ground) return;
    const float height = ground->t + foot_radius - body_height;
    rising_speed_ -= gravity * seconds;
    float rise = rising_speed_ * seconds;
    if (rising_speed_ <= 0 && height + rise <= 0) {
        rise = -height;
        rising_speed_ = jumps ? jump_speed : 0;
    }
    slide({0, rise, 0}, level);
}

}  // namespace leafbin
