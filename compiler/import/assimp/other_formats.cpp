// Reads the formats whose nodes and meshes are taken from Assimp as they are, which is all that it reads but Collada.
#include <assimp/scene.h>

#include "compiler/import/assimp/cameras_and_lights_3ds.h"
#include "compiler/import/assimp/convert.h"
#include "compiler/import/assimp/loader.h"
#include "compiler/import/assimp/meshes.h"
#include "compiler/import/assimp/quirks.h"
#include "compiler/import/motion.h"
#include "compiler/support/text.h"

namespace leafbin {
namespace {

// Assimp names some nodes after an address in memory, which differs from run to run.
bool has_address(std::string_view name) {
    constexpr std::size_t least_digits = 6;
    const auto starts_with_address = [](std::string_view text, std::string_view digits) {
        return std::min(text.find_first_not_of(digits), text.size()) >= least_digits;
    };
    // X3D's lights get theirs in decimal. A number that is no longer than a date is the artist's.
    for (const std::string_view light : {"PointLight_", "SpotLight_", "DirectionalLight_"}) {
        constexpr std::size_t longest_date = 8;
        if (name.starts_with(light) && name.size() > light.size() + longest_date)
            return starts_with_address(name.substr(light.size()), "0123456789");
    }
    // A size such as "900x2100" has a digit before its "0x".
    const std::size_t prefix = name.rfind("0x");
    if (prefix == std::string_view::npos || (prefix > 0 && name[prefix - 1] >= '0' && name[prefix - 1] <= '9'))
        return false;
    return starts_with_address(name.substr(prefix + 2), "0123456789abcdef");
}

// Makes cameras and lights of nodes. Assimp links them by name, and where several share one, by the order of the nodes.
class Attacher {
public:
    explicit Attacher(Model& model) : model_(model), has_children_(model.nodes.size()) {
        for (std::uint32_t n = 1; n < model.nodes.size(); ++n) {
            has_children_[model.nodes[n].desc.parent] = true;
            namesakes_[model.nodes[n].desc.name].nodes.push_back(n);
        }
        for (auto& [name, namesakes] : namesakes_)
            std::stable_partition(namesakes.nodes.begin(), namesakes.nodes.end(),
                                  [&](std::uint32_t n) { return model.nodes[n].meshes.empty(); });
    }

    /// `pose` is within the node.
    NodeDesc& attach(const std::string& name, NodeKind kind, const Affine& pose) {
        const std::uint32_t node = take_node(name);
        return model_.specialise(node, kind, pose, has_children(node));
    }

    /// `pose` is in the file's coordinates. If the node moves, the pose goes with it from wherever it starts.
    NodeDesc& attach_in_file_space(Import& import, const std::string& name, NodeKind kind, Affine pose) {
        const std::uint32_t node = take_node(name);
        if (has_children(node)) {
            import.warn(fmt::format("what is attached to \"{}\" may be misplaced: unlink it before exporting", name));
        } else {
            // Assimp turns a 3DS camera's roll into a rotation about the wrong axis.
            std::erase_if(model_.nodes[node].desc.tracks,
                          [](const Track& track) { return track.channel == Channel::rotation; });
            settle_if_still(model_.nodes[node]);
        }
        Affine to_file;
        bool moves = false;
        for (std::uint32_t above = node; above != 0; above = model_.nodes[above].desc.parent) {
            to_file = model_.nodes[above].local * to_file;
            moves |= model_.nodes[above].desc.kind == NodeKind::keyframed;
        }
        if (moves) pose.position = to_file.position;
        const Affine within_node = to_file.determinant() != 0 ? to_file.inverse() * pose : Affine{};
        return model_.specialise(node, kind, within_node, has_children(node));
    }

private:
    struct Namesakes {
        std::vector<std::uint32_t> nodes;
        std::size_t taken = 0;
    };

    bool has_children(std::uint32_t node) const { return node < has_children_.size() && has_children_[node]; }

    std::uint32_t take_node(const std::string& name) {
        constexpr std::uint32_t assimp_root = 1;
        Namesakes& namesakes = namesakes_[name];
        if (namesakes.nodes.empty())
            namesakes.nodes.push_back(model_.add({{.name = name, .kind = NodeKind::transform}}, assimp_root));
        const std::uint32_t node = namesakes.nodes[namesakes.taken % namesakes.nodes.size()];
        ++namesakes.taken;
        return node;
    }

    Model& model_;
    std::vector<bool> has_children_;
    std::map<std::string, Namesakes> namesakes_;
};

Affine pose_of(const aiVector3D& position, const aiVector3D& forward, const aiVector3D& up) {
    return translation(DVec3(to_vec3(position))) * facing(DVec3(to_vec3(forward)), DVec3(to_vec3(up)));
}

void add_camera(const Import& import, const aiCamera& from, Attacher& attacher) {
    const float aspect = from.mAspect > 0 ? from.mAspect : static_cast<float>(usual_aspect);
    const auto metres = static_cast<float>(import.stated_scale);
    attacher.attach(from.mName.C_Str(), NodeKind::camera, pose_of(from.mPosition, from.mLookAt, from.mUp)).lens = {
        .fov_y = vertical_fov(from.mHorizontalFOV, aspect),
        .near_distance = from.mClipPlaneNear * metres,
        .far_distance = from.mClipPlaneFar * metres,
        .ortho_height = 2 * from.mOrthographicWidth / aspect * metres};
}

void add_light(Import& import, const aiLight& from, Attacher& attacher) {
    Light light;
    if (from.mType == aiLightSource_DIRECTIONAL) {
        light.type = LightType::directional;
    } else if (from.mType == aiLightSource_SPOT) {
        light.type = LightType::spot;
    } else if (from.mType != aiLightSource_POINT) {
        return import.drop("ambient and area lights");
    }
    const Vec3 color{from.mColorDiffuse.r, from.mColorDiffuse.g, from.mColorDiffuse.b};
    light.intensity = std::max(largest(color), 1.0F);
    light.color = color / light.intensity;
    set_cone(light, from.mAngleInnerCone, from.mAngleOuterCone);
    attacher.attach(from.mName.C_Str(), NodeKind::light, pose_of(from.mPosition, from.mDirection, from.mUp)).light =
        light;
}

void add_cameras_and_lights(Import& import, const aiScene& scene, std::span<const std::byte> file) {
    AssimpQuirks quirks(import, scene, file);
    Attacher attacher(import.model);
    for (const aiCamera* loaded : items(scene.mCameras, scene.mNumCameras)) {
        if (loaded == nullptr) continue;
        aiCamera camera = *loaded;
        if (quirks.mend(camera)) add_camera(import, camera, attacher);
    }
    for (const aiLight* loaded : items(scene.mLights, scene.mNumLights)) {
        if (loaded == nullptr) continue;
        aiLight light = *loaded;
        if (quirks.mend(light)) add_light(import, light, attacher);
    }
}

void add_3ds_cameras_and_lights(Import& import, std::span<const std::byte> file) {
    const CamerasAndLights3ds found = read_3ds_cameras_and_lights(import, file);
    Attacher attacher(import.model);
    for (const Camera3ds& camera : found.cameras)
        attacher.attach_in_file_space(import, camera.name, NodeKind::camera, camera.pose).lens = camera.lens;
    for (const Light3ds& light : found.lights)
        attacher.attach_in_file_space(import, light.name, NodeKind::light, light.pose).light = light.light;
}

// Blender has Z up, which Assimp leaves as it is. Its normals are smooth even where the faces are marked as flat, so
// those that the compiler makes are nearer the truth.
void mend_blend_scene(Import& import, std::size_t first_mesh) {
    import.stated_axes = {{ DVec3{1, 0, 0}, DVec3{0, 0, -1}, DVec3 { 0, 1, 0 } }};
    for (SourceMesh& mesh : std::span(import.assets.meshes).subspan(first_mesh)) mesh.column<&Vertex::normal>() = {};
}

}  // namespace

void read_with_assimp(Import& import, std::span<const std::byte> file) {
    const std::shared_ptr<const aiScene> scene = load_with_assimp(import);
    const std::size_t first_mesh = import.assets.meshes.size();
    convert_assimp_nodes(import, *scene, Exporter::unknown);
    const std::string extension = assimp_format_of(import.path);
    if (extension == ".blend") mend_blend_scene(import, first_mesh);
    if (extension == ".3ds") {
        add_3ds_cameras_and_lights(import, file);
    } else {
        add_cameras_and_lights(import, *scene, file);
    }
    for (SourceNode& node : import.model.nodes) {
        if (has_address(node.desc.name)) node.desc.name.clear();
        // Some roots are named after the path as it was typed, which must not change a level.
        if (node.desc.name == import.path.string()) node.desc.name = import.path.filename().string();
    }
}

}  // namespace leafbin
