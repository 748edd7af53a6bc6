#include "compiler/import/assimp/quirks.h"

#include <assimp/scene.h>

#include "compiler/import/assimp/loader.h"
#include "compiler/import/assimp/meshes.h"
#include "compiler/import/conventions.h"
#include "compiler/support/angles.h"
#include "compiler/support/text.h"

namespace leafbin {
namespace {

// The word that follows each place where the text has this keyword.
std::vector<std::string_view> values_of(std::string_view text, std::string_view keyword) {
    std::vector<std::string_view> values;
    while (!text.empty()) {
        std::string_view line = take_line(text);
        if (take_word(line) == keyword) values.push_back(take_word(line));
    }
    return values;
}

bool moves(const aiScene& scene, std::string_view node_name) {
    for (const aiAnimation* animation : items(scene.mAnimations, scene.mNumAnimations)) {
        if (animation == nullptr) continue;
        for (const aiNodeAnim* channel : items(animation->mChannels, animation->mNumChannels)) {
            if (channel != nullptr && channel->mNodeName.C_Str() == node_name && channel->mNumPositionKeys > 1)
                return true;
        }
    }
    return false;
}

// Assimp multiplies glTF 1's vertical angle by the aspect ratio, as if the angle were a length.
void mend_gltf_lens(aiCamera& camera) {
    const double vertical = camera.mHorizontalFOV / (camera.mAspect > 0 ? camera.mAspect : 1);
    if (!(camera.mAspect > 0)) camera.mAspect = static_cast<float>(usual_aspect);
    camera.mHorizontalFOV = static_cast<float>(2 * atan_radians(tan_radians(vertical / 2) * camera.mAspect));
}

}  // namespace

AssimpQuirks::AssimpQuirks(Import& import, const aiScene& scene, std::span<const std::byte> file)
    : import_(import), scene_(scene), extension_(assimp_format_of(import.path)) {
    if (is({".ase", ".lws", ".nff"})) text_ = decode_text(as_text(file), converted_);
    if (is({".zae"}) && scene.mNumCameras + scene.mNumLights > 0)
        import.warn(
            "the lenses and the strengths of its cameras and lights may be wrong: unzip it, and compile the .dae");
}

bool AssimpQuirks::is(std::initializer_list<std::string_view> extensions) const {
    return std::ranges::count(extensions, extension_) > 0;
}

bool AssimpQuirks::leave_out(std::string_view what) {
    import_.drop(fmt::format("{} that Assimp misreads in this format; export the scene as glTF 2 or FBX", what));
    return false;
}

bool AssimpQuirks::mend(aiCamera& camera) {
    // Quick3D's loses its rotation, trueSpace's its lens, and Irrlicht's takes the point that it looks at for a
    // direction.
    if (is({".q3o", ".cob", ".irr", ".xml"})) return leave_out("cameras");
    // All the lenses of an OpenGEX file go to its last camera.
    if (is({".ogex"}) && scene_.mNumCameras > 1) return leave_out("cameras");
    // These keep Assimp's default of looking along +Z, though their nodes are posed to look along -Z.
    if (is({".ase", ".gltf", ".ogex", ".lws"})) camera.mLookAt = {0, 0, -1};
    if (is({".lws"})) import_.drop("lenses of LightWave's cameras, which get 45 degrees");
    if (is({".ase"})) {
        if (moves(scene_, std::string(camera.mName.C_Str()) + ".Target") ||
            (moves(scene_, camera.mName.C_Str()) && std::ranges::count(values_of(text_, "*CAMERA_TYPE"), "Target") > 0))
            import_.drop("turns of cameras to follow their targets");
        // The near and far distances of 3ds Max are those of its fog, and it draws beyond them.
        camera.mClipPlaneNear = Lens{}.near_distance;
        camera.mClipPlaneFar = std::max(camera.mClipPlaneFar, Lens{}.far_distance);
    }
    if (is({".gltf"})) {
        // An orthographic camera has lost its size.
        if (camera.mHorizontalFOV == 0) return leave_out("cameras");
        mend_gltf_lens(camera);
    }
    return true;
}

bool AssimpQuirks::mend(aiLight& light) {
    // Quick3D's has no place, trueSpace's lamps become suns, glTF 1's lose their colour, and those of OpenGEX are not
    // linked to their nodes.
    if (is({".q3o", ".cob", ".irr", ".xml", ".ogex", ".gltf"})) return leave_out("lights");
    // A light that X3D uses again gets no second node.
    const bool is_repeated = !light_names_.insert(light.mName.C_Str()).second;
    if (is({".x3d", ".x3db"}) && is_repeated) return leave_out("lights");
    if (is({".lws"}) && !mend_lightwave_type(light)) return leave_out("lights");
    if (is({".ase"})) mend_ase_settings(light);
    if (is({".nff"})) mend_nff_color(light);
    if (light.mType == aiLightSource_SPOT) mend_cone(light);
    return true;
}

// LightWave numbers its lights distant, point, spot, linear and area. Assimp takes the second for distant, and all the
// others but spots for points.
bool AssimpQuirks::mend_lightwave_type(aiLight& light) {
    if (light.mType == aiLightSource_DIRECTIONAL) {
        light.mType = aiLightSource_POINT;
    } else if (light.mType == aiLightSource_POINT) {
        light.mType = aiLightSource_DIRECTIONAL;
        return std::ranges::all_of(values_of(text_, "LightType"),
                                   [](std::string_view type) { return type == "0" || type == "1" || type == "2"; });
    }
    return true;
}

// Assimp keeps the lights in the file's order, and passes over these two settings.
void AssimpQuirks::mend_ase_settings(aiLight& light) {
    constexpr std::string_view start = "*LIGHTOBJECT";
    const std::size_t at = text_.find(start);
    if (at == std::string_view::npos) return;
    text_.remove_prefix(at + start.size());
    const std::string_view own = text_.substr(0, text_.find(start));
    if (std::ranges::count(values_of(own, "*LIGHT_USELIGHT"), "0") > 0) light.mColorDiffuse = {0, 0, 0};
    if (std::ranges::count(values_of(own, "*LIGHT_TYPE"), "Free") > 0)
        import_.drop("cones of spots that have no target, which become points");
}

// A light is a line "l X Y Z R G B", whose colour is optional. Assimp expects a strength before the colour.
void AssimpQuirks::mend_nff_color(aiLight& light) {
    std::string_view line;
    do {
        if (text_.empty()) return;
        line = take_line(text_);
    } while (take_word(line) != "l");
    std::vector<float> numbers;
    for (std::string_view word = take_word(line); parse_real(word); word = take_word(line))
        numbers.push_back(static_cast<float>(*parse_real(word)));
    if (numbers.size() == 6) light.mColorDiffuse = {numbers[3], numbers[4], numbers[5]};
}

void AssimpQuirks::mend_cone(aiLight& spot) const {
    float& inner = spot.mAngleInnerCone;
    float& outer = spot.mAngleOuterCone;
    // LightWave's soft edge lies inside its cone, and Assimp adds it outside.
    if (is({".lws"})) {
        const float edge = outer - inner;
        outer = inner;
        inner = outer - edge;
    }
    // These measure from the axis.
    if (is({".x3d", ".x3db", ".sib", ".lws"})) {
        inner *= 2;
        outer *= 2;
    }
    // Before version 2.70 Blender stored degrees. No cone in radians is wider than half a turn.
    if (is({".blend"}) && outer > std::numbers::pi_v<float>) {
        inner *= static_cast<float>(radians_in_degree);
        outer *= static_cast<float>(radians_in_degree);
    }
    // Collada's one angle is the whole cone, and Assimp invents a wider one from its exponent.
    if (is({".zae"})) outer = inner;
}

}  // namespace leafbin
