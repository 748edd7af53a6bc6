#include "compiler/import/assimp/quirks.h"

#include <assimp/scene.h>

#include "compiler/import/conventions.h"
#include "compiler/support/angles.h"

namespace leafbin {
namespace {

bool is_one_of(std::string_view format, std::initializer_list<std::string_view> formats) {
    return std::ranges::count(formats, format) > 0;
}

bool leave_out_misread(Import& import, std::string_view what) {
    import.drop(fmt::format("{} that Assimp misreads in this format; export the scene as glTF 2 or FBX", what));
    return false;
}

// Assimp multiplies glTF 1's vertical angle by the aspect ratio, as if the angle were a length.
void mend_gltf_lens(aiCamera& camera) {
    const double vertical = camera.mHorizontalFOV / (camera.mAspect > 0 ? camera.mAspect : 1);
    if (!(camera.mAspect > 0)) camera.mAspect = static_cast<float>(usual_aspect);
    camera.mHorizontalFOV = static_cast<float>(2 * atan_radians(tan_radians(vertical / 2) * camera.mAspect));
}

}  // namespace

bool mend_camera(Import& import, std::string_view format, const aiScene& scene, aiCamera& camera) {
    // Quick3D's loses its rotation, trueSpace's its lens, and Irrlicht's takes the point that it looks at for a
    // direction.
    if (is_one_of(format, {".q3o", ".q3s", ".cob", ".scn", ".irr", ".xml"}))
        return leave_out_misread(import, "cameras");
    // All the lenses of an OpenGEX file go to its last camera.
    if (format == ".ogex" && scene.mNumCameras > 1) return leave_out_misread(import, "cameras");
    // These keep Assimp's default of looking along +Z, though their nodes are posed to look along -Z.
    if (is_one_of(format, {".ase", ".ask", ".gltf", ".glb", ".ogex", ".lws", ".mot"})) camera.mLookAt = {0, 0, -1};
    if (is_one_of(format, {".lws", ".mot"})) import.drop("lenses of LightWave's cameras, which get 45 degrees");
    // The near and far distances of 3ds Max are those of its fog, and it draws beyond them.
    if (is_one_of(format, {".ase", ".ask"})) {
        camera.mClipPlaneNear = Lens{}.near_distance;
        camera.mClipPlaneFar = std::max(camera.mClipPlaneFar, Lens{}.far_distance);
    }
    if (is_one_of(format, {".gltf", ".glb"})) {
        // An orthographic camera has lost its size.
        if (camera.mHorizontalFOV == 0) return leave_out_misread(import, "cameras");
        mend_gltf_lens(camera);
    }
    return true;
}

bool mend_light(Import& import, std::string_view format, aiLight& light) {
    // Quick3D's has no place, trueSpace's lamps become suns, and those of OpenGEX are not linked to their nodes.
    if (is_one_of(format, {".q3o", ".q3s", ".cob", ".scn", ".irr", ".xml", ".ogex"}))
        return leave_out_misread(import, "lights");
    if (light.mType != aiLightSource_SPOT) return true;
    float& inner = light.mAngleInnerCone;
    float& outer = light.mAngleOuterCone;
    // LightWave's soft edge lies inside its cone, and Assimp adds it outside.
    if (is_one_of(format, {".lws", ".mot"})) {
        const float edge = outer - inner;
        outer = inner;
        inner = outer - edge;
    }
    // These measure from the axis.
    if (is_one_of(format, {".x3d", ".x3db", ".sib", ".lws", ".mot"})) {
        inner *= 2;
        outer *= 2;
    }
    // Before version 2.70 Blender stored degrees. No cone in radians is wider than half a turn.
    if (format == ".blend" && outer > std::numbers::pi_v<float>) {
        inner *= static_cast<float>(radians_in_degree);
        outer *= static_cast<float>(radians_in_degree);
    }
    // glTF 1 has an exponent where the inner angle should be.
    if (is_one_of(format, {".gltf", ".glb"})) inner = 0;
    // Collada's one angle is the whole cone, and Assimp invents a wider one from its exponent.
    if (format == ".zae") outer = inner;
    return true;
}

}  // namespace leafbin
