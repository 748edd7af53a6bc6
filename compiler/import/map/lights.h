// A map's light gives a *value*, from 0 for black to 255 for a texture's own colour, by one of several formulas of the
// distance. A physical light falls with the square of that. So the two are made to agree at one distance, in the middle
// of the patch that the light is meant to brighten. Its softness flattens the fall before that, and its range is where
// the value dies out.
#pragma once

#include "compiler/import/map/syntax.h"

namespace leafbin {

struct MapLight {
    Light light;
    /// The way that it shines, in the map's space.
    DVec3 direction{0, 0, -1};
};

/// `target` is the place of the entity that it aims at. Returns nothing for a light that darkens.
std::optional<MapLight> light_of(const MapEntity& entity, std::optional<DVec3> target, bool is_quake3,
                                 double metres_per_unit);
std::optional<MapLight> sun_of_world(const MapEntity& world);
/// From the six numbers of a shader's q3map_sun.
MapLight sun_of_shader(std::span<const double> numbers);
/// In cd/m².
Vec3 sky_of_world(const MapEntity& world);

/// What a texture is multiplied by to emit as a light with `_surface` does, or as Quake 2 or 3 makes it with this
/// value.
Vec3 glow_of_surface_light(const MapEntity& entity);
float glow_of_value(double value);

/// Both angles are in degrees. A yaw of 0 is along X, and a pitch of 90 is up.
DVec3 direction_of(double yaw, double pitch);

}  // namespace leafbin
