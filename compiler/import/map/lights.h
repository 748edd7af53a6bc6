// Converts a map's lights to physical ones. A map's light gives a *value*, from 0 for black to 255 for a texture's own
// colour, by one of several formulas of the distance. A physical light follows the inverse square law. So the two are
// made to agree at one distance, in the middle of the area that the light is meant to brighten. The light's softness
// flattens its falloff nearer than that, and its range is about where the value dies out.
#pragma once

#include "compiler/import/map/syntax.h"

namespace leafbin {

struct MapLight {
    Light light;
    /// The direction in which the light shines, in the map's space.
    DVec3 direction{0, 0, -1};
};

/// `target` is the position of the entity that the light aims at. Returns nothing for a light with a negative value.
std::optional<MapLight> light_of(const MapEntity& entity, std::optional<DVec3> target, bool is_quake3,
                                 double metres_per_unit);
std::optional<MapLight> sun_of_world(const MapEntity& world);
/// From the six numbers of a shader's q3map_sun.
MapLight sun_of_shader(std::span<const double> numbers);
/// The luminance of the sky, in cd/m².
Vec3 sky_of_world(const MapEntity& world);

/// The emissive factor of the texture that a light names in its `_surface`.
Vec3 glow_of_surface_light(const MapEntity& entity);
/// The emissive factor for the value of a Quake 2 light face, or of a Quake 3 shader's q3map_surfacelight.
float glow_of_value(double value);

/// Both angles are in degrees. A yaw of 0 is along X, and a pitch of 90 is up.
DVec3 direction_of(double yaw, double pitch);

}  // namespace leafbin
