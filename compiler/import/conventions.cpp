#include "compiler/import/conventions.h"

#include <numbers>

#include "compiler/support/angles.h"
#include "compiler/support/text.h"
#include "runtime/math/color.h"

namespace leafbin {

Exporter exporter_named_in(std::string_view text) {
    const std::string lower = lower_case(text);
    const auto has = [&](const char* name) { return lower.find(name) != std::string::npos; };
    if (has("blender")) return Exporter::blender;
    if (has("3ds max") || has("3dsmax")) return Exporter::max;
    return has("maya") ? Exporter::maya : Exporter::unknown;
}

float intensity_of_blender_light(LightType type, float watts) {
    constexpr float lumens_per_watt = 683;
    return watts * lumens_per_watt / (type == LightType::directional ? 1 : 4 * std::numbers::pi_v<float>);
}

Vec4 linear_vertex_color(Vec4 stored, Exporter exporter) {
    if (exporter != Exporter::blender) return stored;
    return {srgb_to_linear(stored.x), srgb_to_linear(stored.y), srgb_to_linear(stored.z), stored.w};
}

void add_property_lines(std::string_view text, std::vector<Property>& properties) {
    while (!text.empty()) {
        const std::string_view line = trim(take_line(text));
        const std::size_t sign = std::min(line.find('='), line.size());
        if (!line.empty())
            properties.push_back({std::string(trim(line.substr(0, sign))),
                                  std::string(trim(line.substr(std::min(sign + 1, line.size()))))});
    }
}

void set_cone(Light& light, double inner_across, double outer_across) {
    const double outer = std::min(outer_across, std::numbers::pi);
    light.outer_angle = static_cast<float>(outer / 2);
    light.inner_angle = static_cast<float>(std::clamp(inner_across, std::min(outer, 0.0), outer) / 2);
}

float vertical_fov(double horizontal_radians, double aspect) {
    // No flat picture can span half a turn.
    constexpr double widest_radians = 3;
    const double half_width = tan_radians(std::min(horizontal_radians, widest_radians) / 2);
    return static_cast<float>(2 * atan_radians(half_width / aspect));
}

}  // namespace leafbin
