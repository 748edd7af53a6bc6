// What modelling programs mean by things that their files leave open.
#pragma once

#include "compiler/import/import.h"

namespace leafbin {

enum class Exporter : std::uint8_t { unknown, blender, max, maya };

/// Recognises a program in the text that it signs its files with.
Exporter exporter_named_in(std::string_view text);

/// Converts a Blender light's power to candela, or a sun's to lux, as Blender's own glTF exporter does.
float intensity_of_blender_light(LightType type, float watts);

/// Blender writes vertex colours as sRGB in every format but glTF. Other programs write them linear.
Vec4 linear_vertex_color(Vec4 stored, Exporter exporter);

/// Reads 3ds Max's user properties, which are lines of `key = value` or just `key`.
void add_property_lines(std::string_view text, std::vector<Property>& properties);

/// Gives a spot its angles, from the radians across the whole of its bright cone and of its outer cone.
void set_cone(Light& light, double inner_across, double outer_across);

/// The width over the height of the picture that a camera is taken to have, if its file does not say.
inline constexpr double usual_aspect = 16.0 / 9;

/// The vertical field of view, from the horizontal one and the picture's width over its height.
float vertical_fov(double horizontal_radians, double aspect);

}  // namespace leafbin
