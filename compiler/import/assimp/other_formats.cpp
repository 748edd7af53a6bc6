// Reads the formats of which Assimp's result is taken as it is: all but FBX and Collada.
#include <assimp/scene.h>

#include <numbers>

#include "compiler/import/assimp/convert.h"
#include "compiler/import/assimp/loader.h"
#include "compiler/import/assimp/meshes.h"

namespace leafbin {
namespace {

// Assimp names some nodes after an address in memory, which differs from run to run.
bool has_address(std::string_view name) {
    constexpr std::size_t least_digits = 6;
    const std::size_t prefix = name.rfind("0x");
    return prefix != std::string_view::npos && name.size() - prefix >= 2 + least_digits &&
           name.substr(prefix + 2, least_digits).find_first_not_of("0123456789abcdef") == std::string_view::npos;
}

// Assimp finds the node of a camera or light by its name. Where several share one, they are in the order of the nodes.
class Attacher {
public:
    explicit Attacher(Import& import) : import_(import), has_children_(import.model.nodes.size()) {
        for (std::uint32_t n = 1; n < import.model.nodes.size(); ++n) {
            const SourceNode& node = import.model.nodes[n];
            has_children_[node.desc.parent] = true;
            named_[node.desc.name].nodes.push_back(n);
        }
        for (auto& [name, named] : named_)
            std::stable_partition(named.nodes.begin(), named.nodes.end(),
                                  [&](std::uint32_t n) { return import.model.nodes[n].meshes.empty(); });
    }

    void add_camera(const aiCamera& from) {
        const float aspect = from.mAspect > 0 ? from.mAspect : 16.0F / 9;
        const auto metres = static_cast<float>(import_.stated_scale);
        attach(from.mName, NodeKind::camera, from.mPosition, from.mLookAt, from.mUp).lens = {
            vertical_fov(from.mHorizontalFOV, aspect), from.mClipPlaneNear * metres, from.mClipPlaneFar * metres,
            2 * from.mOrthographicWidth / aspect * metres};
    }

    void add_light(const aiLight& from) {
        if (from.mType != aiLightSource_DIRECTIONAL && from.mType != aiLightSource_POINT &&
            from.mType != aiLightSource_SPOT)
            return import_.drop("ambient and area lights");
        const Vec3 color{from.mColorDiffuse.r, from.mColorDiffuse.g, from.mColorDiffuse.b};
        Light light{from.mType == aiLightSource_POINT  ? LightType::point
                    : from.mType == aiLightSource_SPOT ? LightType::spot
                                                       : LightType::directional};
        light.intensity = std::max(largest(color), 1.0F);
        light.color = color / light.intensity;
        light.outer_angle = std::min(from.mAngleOuterCone / 2, std::numbers::pi_v<float> / 2);
        light.inner_angle = std::min(from.mAngleInnerCone / 2, light.outer_angle);
        attach(from.mName, NodeKind::light, from.mPosition, from.mDirection, from.mUp).light = light;
    }

private:
    struct Named {
        std::vector<std::uint32_t> nodes;
        std::size_t taken = 0;
    };

    NodeDesc& attach(const aiString& name, NodeKind kind, const aiVector3D& position, const aiVector3D& forward,
                     const aiVector3D& up) {
        Model& model = import_.model;
        Named& named = named_[name.C_Str()];
        if (named.nodes.empty())
            named.nodes.push_back(model.add({{.name = name.C_Str(), .kind = NodeKind::transform}}, 1));
        const std::uint32_t node = named.nodes[named.taken++ % named.nodes.size()];
        const Affine local =
            translation(DVec3(to_vec3(position))) * facing(DVec3(to_vec3(forward)), DVec3(to_vec3(up)));
        return model.specialise(node, kind, local, node < has_children_.size() && has_children_[node]);
    }

    Import& import_;
    std::vector<bool> has_children_;
    std::map<std::string, Named> named_;
};

}  // namespace

void read_with_assimp(Import& import) {
    const std::shared_ptr<const aiScene> scene = load_with_assimp(import);
    convert_assimp_nodes(import, *scene, Exporter::unknown);
    Attacher attacher(import);
    for (const aiCamera* camera : items(scene->mCameras, scene->mNumCameras)) {
        if (camera != nullptr) attacher.add_camera(*camera);
    }
    for (const aiLight* light : items(scene->mLights, scene->mNumLights)) {
        if (light != nullptr) attacher.add_light(*light);
    }
    for (SourceNode& node : import.model.nodes) {
        if (has_address(node.desc.name)) node.desc.name.clear();
    }
}

}  // namespace leafbin
