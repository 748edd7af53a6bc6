// Makes cameras and lights of the FBX models that have a "NodeAttribute" of that kind.
#include "compiler/import/fbx/parts.h"
#include "compiler/support/angles.h"

namespace leafbin {
namespace {

// The values of a camera's ApertureMode, which says how its lens is given. Any other means by focal length.
constexpr double by_both_angles = 0;
constexpr double by_horizontal_angle = 1;
constexpr double by_vertical_angle = 2;
// Values of a camera's GateFit and CameraProjectionType.
constexpr double gate_fits_height = 1;
constexpr double orthographic_projection = 1;
// FBX's default film is that of 35 mm television, in inches.
constexpr double film_width = 0.816;
constexpr double film_height = 0.612;
constexpr double millimetres_per_inch = 25.4;
// The width in units that an orthographic camera shows at a zoom of 1.
constexpr double units_per_zoom = 30;

// The values of a light's LightType. The others are area and volume lights.
constexpr double point_light = 0;
constexpr double directional_light = 1;
constexpr double spot_light = 2;
// A light's Intensity is a percentage.
constexpr double full_intensity = 100;

float field_of_view(const FbxObject& camera, double aspect) {
    const auto angle_across_film = [&](const char* side, double usual_inches) {
        const double half_millimetres = camera.number(side, usual_inches) * millimetres_per_inch / 2;
        return 2 * atan_radians(half_millimetres / camera.number("FocalLength", 35));
    };
    const double stated = camera.number("FieldOfView", 60) * radians_in_degree;
    const double mode = camera.number("ApertureMode", by_vertical_angle);
    if (mode == by_both_angles) return static_cast<float>(camera.number("FieldOfViewY", 60) * radians_in_degree);
    if (mode == by_horizontal_angle) return vertical_fov(stated, aspect);
    if (mode == by_vertical_angle) return static_cast<float>(stated);
    if (camera.number("GateFit", 0) == gate_fits_height)
        return static_cast<float>(angle_across_film("FilmHeight", film_height));
    return vertical_fov(angle_across_film("FilmWidth", film_width), aspect);
}

Lens lens_of(const FbxObject& camera, double metres, Exporter exporter) {
    const double stated_aspect = camera.number("AspectWidth", 16) / camera.number("AspectHeight", 9);
    const double aspect = stated_aspect > 0 && std::isfinite(stated_aspect) ? stated_aspect : usual_aspect;
    // Blender's zoom is the width in metres.
    const double width = camera.number("OrthoZoom", 1) * (exporter == Exporter::blender ? 1 : units_per_zoom * metres);
    const bool is_orthographic = camera.number("CameraProjectionType", 0) == orthographic_projection;
    return {.fov_y = field_of_view(camera, aspect),
            .near_distance = static_cast<float>(camera.number("NearPlane", 0.1 / metres) * metres),
            .far_distance = static_cast<float>(camera.number("FarPlane", 1000 / metres) * metres),
            .ortho_height = is_orthographic ? static_cast<float>(width / aspect) : 0};
}

std::optional<Light> light_of(const FbxObject& from, Exporter exporter) {
    Light light{.color = Vec3(from.vector("Color", {1, 1, 1}))};
    const double type = from.number("LightType", point_light);
    if (type == directional_light) {
        light.type = LightType::directional;
    } else if (type == spot_light) {
        light.type = LightType::spot;
        set_cone(light, from.number("InnerAngle", from.number("HotSpot", 0)) * radians_in_degree,
                 from.number("OuterAngle", from.number("Cone angle", 45)) * radians_in_degree);
    } else if (type != point_light) {
        return std::nullopt;
    }
    const bool is_on = from.number("CastLight", 1) != 0;
    light.intensity = is_on ? static_cast<float>(from.number("Intensity", full_intensity) / full_intensity) : 0;
    if (exporter == Exporter::blender) light.intensity = intensity_of_blender_light(light.type, light.intensity);
    return light;
}

// In FBX a camera looks along its +X and a light shines down its -Y, unless they are aimed at another model.
Affine aim_of(const FbxNode& node, bool is_camera, std::span<const FbxNode> nodes, const Import& import) {
    const auto link = std::ranges::find(node.model->sources, "LookAtProperty", &FbxLink::property);
    const auto target =
        link != node.model->sources.end() ? std::ranges::find(nodes, link->object, &FbxNode::model) : nodes.end();
    if (target == nodes.end() || node.world.determinant() == 0)
        return is_camera ? facing({1, 0, 0}, {0, 1, 0}) : facing({0, -1, 0}, {0, 0, -1});
    const Affine to_own = node.world.inverse();
    return facing(to_own.point(target->world.position), to_own.direction(import.stated_axes.inverse().axes[1]));
}

}  // namespace

void read_fbx_cameras_and_lights(Import& import, const FbxDocument& document, std::span<const FbxNode> nodes) {
    for (const FbxNode& node : nodes) {
        for (const FbxObject* attribute : node.model->parts("NodeAttribute")) {
            const auto specialise = [&](NodeKind kind) -> NodeDesc& {
                return import.model.specialise(node.node, kind, aim_of(node, kind == NodeKind::camera, nodes, import),
                                               !node.model->parts("Model").empty());
            };
            if (attribute->subtype() == "Camera")
                specialise(NodeKind::camera).lens = lens_of(*attribute, import.stated_scale, document.exporter());
            if (attribute->subtype() != "Light") continue;
            const std::optional<Light> light = light_of(*attribute, document.exporter());
            if (light) {
                specialise(NodeKind::light).light = *light;
            } else {
                import.drop("ambient and area lights");
            }
        }
    }
}

}  // namespace leafbin
