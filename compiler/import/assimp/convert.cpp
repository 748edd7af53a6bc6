// Converts the scene that Assimp has loaded. Assimp can report success and still leave null nodes or indices out of
// range, so every part is checked on the way.
#include <assimp/scene.h>

#include <numbers>
#include <utility>

#include "compiler/import/assimp/loader.h"
#include "compiler/import/assimp/materials.h"
#include "compiler/import/faces.h"
#include "compiler/model/limits.h"
#include "compiler/support/text.h"

namespace leafbin {
namespace {

Vec3 to_vec3(const aiVector3D& v) {
    return {v.x, v.y, v.z};
}

Affine to_affine(const aiMatrix4x4& m) {
    return {{DVec3{m.a1, m.b1, m.c1}, DVec3{m.a2, m.b2, m.c2}, DVec3{m.a3, m.b3, m.c3}}, {m.a4, m.b4, m.c4}};
}

template <class T>
std::span<T> items(T* first, unsigned count) {
    return {first, first != nullptr ? count : 0};
}

// The transform that turns our cameras and lights, which face down their -Z, to face `forward`.
Affine facing(const aiVector3D& position, const aiVector3D& forward, const aiVector3D& up) {
    const Mat4 view = look_at({}, forward.SquareLength() > 0 ? to_vec3(forward) : Vec3{0, 0, -1},
                              up.SquareLength() > 0 ? to_vec3(up) : Vec3{0, 1, 0});
    const auto row = [&](std::size_t r) { return DVec3{view.m[r], view.m[4 + r], view.m[8 + r]}; };
    return {{row(0), row(1), row(2)}, DVec3(to_vec3(position))};
}

class Converter {
public:
    Converter(Import& import, const aiScene& scene) : import_(import), scene_(scene) {}

    void run() {
        if (scene_.mRootNode == nullptr) fail("the scene has no nodes");
        if ((scene_.mFlags & AI_SCENE_FLAGS_INCOMPLETE) != 0)
            fail("the scene has no triangles, only a skeleton, animation or other parts of one");
        add_subtree(*scene_.mRootNode, 0, 1);
        take_units();
        for (const aiAnimation* animation : items(scene_.mAnimations, scene_.mNumAnimations)) {
            if (animation != nullptr) add_animation(*animation);
        }
        for (const aiCamera* camera : items(scene_.mCameras, scene_.mNumCameras)) {
            if (camera != nullptr) add_camera(*camera);
        }
        for (const aiLight* light : items(scene_.mLights, scene_.mNumLights)) {
            if (light != nullptr) add_light(*light);
        }
    }

private:
    void take_units() {
        const std::string extension = lower_case(import_.path.extension().string());
        const auto stated = [&](const char* key, auto fallback) {
            if (scene_.mMetaData != nullptr) scene_.mMetaData->Get(key, fallback);
            return fallback;
        };
        if (extension == ".fbx") {
            // The unit is given in centimetres, and Assimp may store it as a float or as a double.
            const double centimetres = stated("UnitScaleFactor", static_cast<double>(stated("UnitScaleFactor", 1.0F)));
            import_.stated_scale = centimetres > 0 ? centimetres / 100 : 0.01;
            Affine axes{{}};
            axes.axes[stated("CoordAxis", 0) % 3U].x = stated("CoordAxisSign", 1);
            axes.axes[stated("UpAxis", 1) % 3U].y = stated("UpAxisSign", 1);
            axes.axes[stated("FrontAxis", 2) % 3U].z = stated("FrontAxisSign", 1);
            if (std::abs(axes.determinant()) == 1) import_.stated_axes = axes;
        } else if (extension == ".dae" || extension == ".zae" || extension == ".ifc" || extension == ".3ds" ||
                   extension == ".ase" || extension == ".dxf") {
            // Here the root's matrix is the conversion, which --scale and --up must be able to replace.
            Affine& root = import_.model.nodes[1].local;
            const double scale = length(root.axes[0]);
            if (!(scale > 0)) return;
            import_.stated_scale = scale;
            import_.stated_axes = std::exchange(root, {}) * scaling({1 / scale, 1 / scale, 1 / scale});
        }
    }

    void add_subtree(const aiNode& from, std::uint32_t parent, std::uint32_t depth) {
        if (depth > max_node_depth) fail("nodes are nested past the limit of {} deep", max_node_depth);
        // Assimp names some nodes after the file, or after an address in memory.
        const std::string name = from.mName.C_Str();
        const bool is_invented =
            depth == 1 || name.starts_with('<') || name.starts_with('$') || name.find("0x") != std::string::npos;
        SourceNode node{
            {.name = is_invented && name.find("0x") != std::string::npos ? "" : name, .kind = NodeKind::transform},
            to_affine(from.mTransformation)};
        node.may_be_marker = !is_invented && from.mNumMeshes == 0;
        for (const unsigned index : items(from.mMeshes, from.mNumMeshes)) {
            if (index >= items(scene_.mMeshes, scene_.mNumMeshes).size() || scene_.mMeshes[index] == nullptr)
                fail("a node's mesh is missing");
            const auto [known, is_new] = meshes_.try_emplace(index);
            if (is_new) import_.add_mesh(convert(*scene_.mMeshes[index]), known->second);
            node.meshes.insert(node.meshes.end(), known->second.begin(), known->second.end());
        }
        const std::uint32_t added = import_.model.add(std::move(node), parent);
        nodes_.try_emplace(name, added);
        for (const aiNode* child : items(from.mChildren, from.mNumChildren)) {
            if (child == nullptr) import_.drop("nodes that Assimp lost");
            if (child != nullptr) add_subtree(*child, added, depth + 1);
        }
    }

    std::uint32_t material(unsigned index) {
        if (index >= items(scene_.mMaterials, scene_.mNumMaterials).size() || scene_.mMaterials[index] == nullptr)
            return import_.default_material();
        const auto [known, is_new] = materials_.try_emplace(index);
        if (is_new) known->second = add_assimp_material(import_, scene_, *scene_.mMaterials[index]);
        return known->second;
    }

    SourceMesh convert(const aiMesh& from) {
        SourceMesh mesh;
        const unsigned count = from.mNumVertices;
        for (const aiVector3D& position : items(from.mVertices, count)) mesh.positions.push_back(to_vec3(position));
        // Assimp marks a normal that it lacks with NaN.
        for (const aiVector3D& normal : items(from.mNormals, count))
            mesh.column<&Vertex::normal>().push_back(is_finite(to_vec3(normal)) ? to_vec3(normal) : Vec3{});
        for (const aiVector3D& uv : items(from.mTextureCoords[0], count))
            mesh.column<&Vertex::uv0>().push_back({uv.x, 1 - uv.y});
        for (const aiVector3D& uv : items(from.mTextureCoords[1], count))
            mesh.column<&Vertex::uv1>().push_back({uv.x, 1 - uv.y});
        for (const aiColor4D& color : items(from.mColors[0], count))
            mesh.column<&Vertex::color>().push_back({color.r, color.g, color.b, color.a});
        for (unsigned v = 0; from.HasTangentsAndBitangents() && v < mesh.column<&Vertex::normal>().size(); ++v) {
            const Vec3 tangent = to_vec3(from.mTangents[v]);
            mesh.column<&Vertex::tangent>().push_back(
                {tangent.x, tangent.y, tangent.z,
                 dot(cross(mesh.column<&Vertex::normal>()[v], tangent), to_vec3(from.mBitangents[v])) < 0 ? -1.0F
                                                                                                          : 1.0F});
        }
        import_.drop("sets of vertex colours after the first", std::max(from.GetNumColorChannels(), 1U) - 1);
        import_.drop("sets of texture coordinates after the second", std::max(from.GetNumUVChannels(), 2U) - 2);
        if (from.mNumBones > 0) import_.drop("skins, whose meshes keep their rest pose");
        import_.drop("morph targets", from.mNumAnimMeshes);
        const std::uint32_t own = material(from.mMaterialIndex);
        for (const aiFace& face : items(from.mFaces, from.mNumFaces))
            add_face(import_, mesh, items(face.mIndices, face.mNumIndices), own);
        return mesh;
    }

    std::uint32_t node_named(const aiString& name) const {
        const auto found = nodes_.find(name.C_Str());
        return found != nodes_.end() ? found->second : none;
    }

    void add_animation(const aiAnimation& animation) {
        const double ticks_per_second = animation.mTicksPerSecond > 0 ? animation.mTicksPerSecond : 25;
        import_.drop("animation channels that move no node",
                     animation.mNumMeshChannels + animation.mNumMorphMeshChannels);
        for (const aiNodeAnim* channel : items(animation.mChannels, animation.mNumChannels)) {
            const std::uint32_t node = channel != nullptr ? node_named(channel->mNodeName) : none;
            if (node == none || node == 1) {
                import_.drop("animation channels that move no node");
                continue;
            }
            std::vector<Track> tracks{{Channel::position}, {Channel::rotation}, {Channel::scale}};
            const auto add_key = [&](Track& track, double ticks, Vec4 value) {
                const auto time = static_cast<float>(ticks / ticks_per_second);
                if (std::isfinite(time) && (track.keys.empty() || time >= track.keys.back().time))
                    return track.keys.push_back({time, value});
                import_.drop("keys that are out of order");
            };
            for (const aiVectorKey& key : items(channel->mPositionKeys, channel->mNumPositionKeys))
                add_key(tracks[0], key.mTime, {key.mValue.x, key.mValue.y, key.mValue.z});
            for (const aiQuatKey& key : items(channel->mRotationKeys, channel->mNumRotationKeys))
                add_key(tracks[1], key.mTime, {key.mValue.x, key.mValue.y, key.mValue.z, key.mValue.w});
            for (const aiVectorKey& key : items(channel->mScalingKeys, channel->mNumScalingKeys))
                add_key(tracks[2], key.mTime, {key.mValue.x, key.mValue.y, key.mValue.z});
            std::erase_if(tracks, [](const Track& track) { return track.keys.empty(); });
            // Exporters bake keys for things that never move, and those belong in the static tree.
            const auto is_still = [](const Track& track) {
                return std::ranges::all_of(track.keys,
                                           [&](const Key& key) { return key.value == track.keys[0].value; });
            };
            NodeDesc& desc = import_.model.nodes[node].desc;
            if (std::ranges::all_of(tracks, is_still)) continue;
            if (!desc.tracks.empty()) {
                import_.drop("animation channels for what an earlier animation moves");
                continue;
            }
            desc.kind = NodeKind::keyframed;
            desc.tracks = std::move(tracks);
            desc.loop_seconds = std::max(0.0F, static_cast<float>(animation.mDuration / ticks_per_second));
        }
    }

    NodeDesc& add_part(const aiString& name, NodeKind kind, const Affine& local) {
        std::uint32_t node = node_named(name);
        if (node == none || local != Affine{}) node = import_.model.add({.local = local}, node == none ? 1 : node);
        return import_.model.specialise(node, kind);
    }

    void add_camera(const aiCamera& from) {
        const float aspect = from.mAspect > 0 ? from.mAspect : 16.0F / 9;
        const auto metres = static_cast<float>(import_.stated_scale);
        add_part(from.mName, NodeKind::camera, facing(from.mPosition, from.mLookAt, from.mUp)).lens = {
            2 * std::atan(std::tan(std::min(from.mHorizontalFOV, 3.0F) / 2) / aspect), from.mClipPlaneNear * metres,
            from.mClipPlaneFar * metres, 2 * from.mOrthographicWidth / aspect * metres};
    }

    void add_light(const aiLight& from) {
        if (from.mType != aiLightSource_DIRECTIONAL && from.mType != aiLightSource_POINT &&
            from.mType != aiLightSource_SPOT) {
            return import_.drop("ambient and area lights");
        }
        const Vec3 color{from.mColorDiffuse.r, from.mColorDiffuse.g, from.mColorDiffuse.b};
        Light light{from.mType == aiLightSource_POINT  ? LightType::point
                    : from.mType == aiLightSource_SPOT ? LightType::spot
                                                       : LightType::directional};
        light.intensity = std::max(largest(color), 1.0F);
        light.color = color / light.intensity;
        light.outer_angle = std::min(from.mAngleOuterCone / 2, std::numbers::pi_v<float> / 2);
        light.inner_angle = std::min(from.mAngleInnerCone / 2, light.outer_angle);
        add_part(from.mName, NodeKind::light, facing(from.mPosition, from.mDirection, from.mUp)).light = light;
    }

    Import& import_;
    const aiScene& scene_;
    std::map<unsigned, std::vector<std::uint32_t>> meshes_;
    std::map<unsigned, std::uint32_t> materials_;
    std::map<std::string, std::uint32_t> nodes_;
};

}  // namespace

void read_with_assimp(Import& import) {
    Converter(import, *load_with_assimp(import)).run();
}

}  // namespace leafbin
