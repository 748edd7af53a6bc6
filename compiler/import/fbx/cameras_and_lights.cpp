#include <numbers>

#include "compiler/import/fbx/parts.h"

namespace leafbin {
namespace {

constexpr double degree = std::numbers::pi / 180;

float field_of_view(const FbxObject& camera, double aspect) {
    const auto across_film = [&](const char* side, double inches) {
        return 2 * std::atan(camera.number(side, inches) * 25.4 / 2 / camera.number("FocalLength", 35));
    };
    const double stated = camera.number("FieldOfView", 60) * degree;
    // The modes are: both angles, the horizontal one, the vertical one, and a focal length.
    const double mode = camera.number("ApertureMode", 2);
    if (mode == 0) return static_cast<float>(camera.number("FieldOfViewY", 60) * degree);
    if (mode == 1) return vertical_fov(stated, aspect);
    if (mode == 2) return static_cast<float>(stated);
    const bool fits_height = camera.number("GateFit", 0) == 1;
    return fits_height ? static_cast<float>(across_film("FilmHeight", 0.612))
                       : vertical_fov(across_film("FilmWidth", 0.816), aspect);
}

Lens lens_of(const FbxObject& camera, double metres, Exporter exporter) {
    const double stated_aspect = camera.number("AspectWidth", 16) / camera.number("AspectHeight", 9);
    const double aspect = stated_aspect > 0 && std::isfinite(stated_aspect) ? stated_aspect : 16.0 / 9;
    // Blender's zoom is the width in metres. For other programs, a zoom of 1 is 30 units.
    const double width = camera.number("OrthoZoom", 1) * (exporter == Exporter::blender ? 1 : 30 * metres);
    return {field_of_view(camera, aspect), static_cast<float>(camera.number("NearPlane", 0.1 / metres) * metres),
            static_cast<float>(camera.number("FarPlane", 1000 / metres) * metres),
            camera.number("CameraProjectionType", 0) == 1 ? static_cast<float>(width / aspect) : 0};
}

std::optional<Light> light_of(const FbxObject& from, Exporter exporter) {
    const double type = from.number("LightType", 0);
    if (type != 0 && type != 1 && type != 2) return std::nullopt;
    Light light{type == 0   ? LightType::point
                : type == 1 ? LightType::directional
                            : LightType::spot,
                Vec3(from.vector("Color", {1, 1, 1})),
                from.number("CastLight", 1) != 0 ? static_cast<float>(from.number("Intensity", 100) / 100) : 0};
    if (exporter == Exporter::blender) light.intensity = intensity_of_blender_light(light.type, light.intensity);
    if (light.type != LightType::spot) return light;
    const double outer = std::min(from.number("OuterAngle", from.number("Cone angle", 45)), 180.0);
    light.outer_angle = static_cast<float>(outer * degree / 2);
    light.inner_angle =
        static_cast<float>(std::min(from.number("InnerAngle", from.number("HotSpot", 0)), outer) * degree / 2);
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
            if (light) specialise(NodeKind::light).light = *light;
            if (!light) import.drop("ambient and area lights");
        }
    }
}

}  // namespace leafbin
