// Finds what is under a point of the picture, and says what it is in the artist's own names.
#pragma once

#include "leafbin/scene.h"

namespace leafbin {

/// The nearest thing that is drawn at a point of the picture. x and y run from -1 to 1, rightward and upward.
std::optional<Hit> hit_under(const Scene& scene, const Camera& camera, Vec2 point);

struct Picked {
    /// The object, its material and then its properties, a line each.
    std::vector<std::string> lines;
    /// The box around the object, in the scene's space.
    Box bounds;
};

Result<Picked> describe(const Scene& scene, const Hit& hit);

}  // namespace leafbin
