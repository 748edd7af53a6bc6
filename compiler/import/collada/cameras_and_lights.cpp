// Reads Collada's cameras and lights, with the settings that each exporter adds to the standard ones.
#include "compiler/import/collada/parts.h"
#include "compiler/support/angles.h"

namespace leafbin {
namespace {

double number(XmlNode holder, const char* name, double fallback) {
    const std::vector<double> numbers = numbers_in(first_named(holder, name));
    return numbers.empty() ? fallback : numbers[0];
}

// Collada gives a spot one angle, across its whole cone. Each exporter has its own way to add a soft edge.
void read_cone(XmlNode from, Light& light) {
    const double stated = number(from, "falloff_angle", 180);
    const double with_penumbra = stated + 2 * number(from, "penumbra_angle", 0);
    const double outer =
        std::min(number(from, "outer_cone", number(from, "falloff", std::max(stated, with_penumbra))), 180.0);
    const double inner =
        number(from, "hotspot_beam", std::min(stated, with_penumbra) * (1 - number(from, "spotblend", 0)));
    set_cone(light, inner * radians_in_degree, outer * radians_in_degree);
}

}  // namespace

Lens lens_of_collada(XmlNode camera, double metres_per_unit) {
    const XmlNode optics = camera.child("optics").child("technique_common");
    const double stated_aspect = number(optics, "aspect_ratio", 0);
    const double aspect = stated_aspect > 0 ? stated_aspect : usual_aspect;
    const auto metres = [&](double units) { return static_cast<float>(units * metres_per_unit); };
    const double fov_from_width = vertical_fov(number(optics, "xfov", 90) * radians_in_degree, aspect);
    const double fov_degrees = number(optics, "yfov", fov_from_width / radians_in_degree);
    return {.fov_y = static_cast<float>(fov_degrees * radians_in_degree),
            .near_distance = metres(number(optics, "znear", 0.1 / metres_per_unit)),
            .far_distance = metres(number(optics, "zfar", 1000 / metres_per_unit)),
            .ortho_height = metres(2 * number(optics, "ymag", number(optics, "xmag", 0) / aspect))};
}

std::optional<Light> light_of_collada(XmlNode from, Exporter exporter) {
    const XmlNode common = from.child("technique_common").first_child();
    const std::string_view type = common.name();
    // Blender writes an area light as a point, and its own number for the type beside it.
    constexpr double blender_area_light = 4;
    if (type == "ambient" || (exporter == Exporter::blender && number(from, "type", 0) == blender_area_light))
        return std::nullopt;
    std::vector<double> rgb = numbers_in(common.child("color"));
    rgb.resize(3, 1);
    const Vec3 color(DVec3{rgb[0], rgb[1], rgb[2]} * number(from, "intensity", number(from, "multiplier", 1)));
    Light light;
    if (type == "directional") light.type = LightType::directional;
    if (type == "spot") light.type = LightType::spot;
    light.intensity = largest(color);
    if (light.intensity > 0) light.color = color / light.intensity;
    if (exporter == Exporter::blender) light.intensity = intensity_of_blender_light(light.type, light.intensity);
    if (light.type == LightType::spot) read_cone(from, light);
    return light;
}

}  // namespace leafbin
