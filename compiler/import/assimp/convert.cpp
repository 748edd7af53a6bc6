// Converts the scene that Assimp has loaded. Assimp can report success and still leave null nodes or indices out of
// range, so every part is checked on the way.
#include "compiler/import/assimp/convert.h"

#include <assimp/scene.h>

#include <utility>

#include "compiler/import/assimp/loader.h"
#include "compiler/import/assimp/materials.h"
#include "compiler/import/assimp/meshes.h"
#include "compiler/import/faces.h"
#include "compiler/import/motion.h"
#include "compiler/model/limits.h"

namespace leafbin {
namespace {

Affine to_affine(const aiMatrix4x4& m) {
    return {{DVec3{m.a1, m.b1, m.c1}, DVec3{m.a2, m.b2, m.c2}, DVec3{m.a3, m.b3, m.c3}}, {m.a4, m.b4, m.c4}};
}

class Converter {
public:
    Converter(Import& import, const aiScene& scene, Exporter exporter, const std::function<void(Material&)>& amend)
        : import_(import), scene_(scene), exporter_(exporter), amend_(amend) {}

    void run() {
        if (scene_.mRootNode == nullptr) fail("the scene has no nodes");
        if ((scene_.mFlags & AI_SCENE_FLAGS_INCOMPLETE) != 0)
            fail("the scene has no triangles, only a skeleton, animation or other parts of one");
        add_subtree(*scene_.mRootNode, 0, 1);
        take_units();
        for (const aiAnimation* animation : items(scene_.mAnimations, scene_.mNumAnimations)) {
            if (animation != nullptr) add_animation(*animation);
        }
    }

private:
    // In these formats the root's matrix is the conversion, which --scale and --up must be able to replace.
    void take_units() {
        constexpr std::array<std::string_view, 7> extensions{".dae", ".zae", ".ifc", ".ifczip", ".3ds", ".ase", ".dxf"};
        if (std::ranges::count(extensions, assimp_format_of(import_.path)) == 0) return;
        Affine& root = import_.model.nodes[1].local;
        const double scale = length(root.axes[0]);
        if (!(scale > 0)) return;
        import_.stated_scale = scale;
        import_.stated_axes = std::exchange(root, {}) * scaling({1 / scale, 1 / scale, 1 / scale});
    }

    void add_subtree(const aiNode& from, std::uint32_t parent, std::uint32_t depth) {
        if (depth > max_node_depth) fail("nodes are nested past the limit of {} deep", max_node_depth);
        const std::string name = from.mName.C_Str();
        SourceNode node{{.name = name, .kind = NodeKind::transform}, to_affine(from.mTransformation)};
        // These are the names that Assimp invents.
        node.may_be_marker = depth > 1 && !name.starts_with('<') && !name.starts_with('$') && from.mNumMeshes == 0;
        for (const unsigned index : items(from.mMeshes, from.mNumMeshes)) {
            if (index >= items(scene_.mMeshes, scene_.mNumMeshes).size() || scene_.mMeshes[index] == nullptr)
                fail("a node's mesh is missing");
            const auto [known, is_new] = meshes_.try_emplace(index);
            if (is_new) import_.add_mesh(convert(*scene_.mMeshes[index]), known->second);
            node.meshes.insert(node.meshes.end(), known->second.begin(), known->second.end());
        }
        const std::uint32_t added = import_.model.add(std::move(node), parent);
        if (depth > 1) nodes_[name].push_back(added);
        for (const aiNode* child : items(from.mChildren, from.mNumChildren)) {
            if (child != nullptr) {
                add_subtree(*child, added, depth + 1);
            } else {
                import_.drop("nodes that Assimp lost");
            }
        }
    }

    std::uint32_t material(unsigned index) {
        if (index >= items(scene_.mMaterials, scene_.mNumMaterials).size() || scene_.mMaterials[index] == nullptr)
            return import_.default_material();
        const auto [known, is_new] = materials_.try_emplace(index);
        if (!is_new) return known->second;
        SourceMaterial source = read_assimp_material(import_, scene_, *scene_.mMaterials[index], exporter_);
        if (amend_) amend_(source.material);
        known->second = import_.add_material(std::move(source));
        return known->second;
    }

    SourceMesh convert(const aiMesh& from) {
        SourceMesh mesh = vertices_of(from, exporter_, import_);
        const std::uint32_t own = material(from.mMaterialIndex);
        for (const aiFace& face : items(from.mFaces, from.mNumFaces))
            add_face(import_, mesh, items(face.mIndices, face.mNumIndices), own);
        return mesh;
    }

    std::vector<Track> tracks_of(const aiNodeAnim& channel, double ticks_per_second) {
        std::vector<Track> tracks{{Channel::position}, {Channel::rotation}, {Channel::scale}};
        const auto add_key = [&](Track& track, double ticks, Vec4 value) {
            const auto time = static_cast<float>(ticks / ticks_per_second);
            if (std::isfinite(time) && (track.keys.empty() || time >= track.keys.back().time))
                return track.keys.push_back({time, value});
            import_.drop("keys that are out of order");
        };
        for (const aiVectorKey& key : items(channel.mPositionKeys, channel.mNumPositionKeys))
            add_key(tracks[0], key.mTime, with_w(to_vec3(key.mValue), 0));
        for (const aiQuatKey& key : items(channel.mRotationKeys, channel.mNumRotationKeys))
            add_key(tracks[1], key.mTime, {key.mValue.x, key.mValue.y, key.mValue.z, key.mValue.w});
        for (const aiVectorKey& key : items(channel.mScalingKeys, channel.mNumScalingKeys))
            add_key(tracks[2], key.mTime, with_w(to_vec3(key.mValue), 0));
        std::erase_if(tracks, [](const Track& track) { return track.keys.empty(); });
        return tracks;
    }

    void add_animation(const aiAnimation& animation) {
        constexpr double usual_ticks_per_second = 25;
        const double ticks_per_second =
            animation.mTicksPerSecond > 0 ? animation.mTicksPerSecond : usual_ticks_per_second;
        const float seconds = std::max(0.0F, static_cast<float>(animation.mDuration / ticks_per_second));
        import_.drop("animation channels that move no node",
                     animation.mNumMeshChannels + animation.mNumMorphMeshChannels);
        std::map<std::string, std::size_t> uses;
        for (const aiNodeAnim* channel : items(animation.mChannels, animation.mNumChannels)) {
            const auto named = channel != nullptr ? nodes_.find(channel->mNodeName.C_Str()) : nodes_.end();
            if (named == nodes_.end()) {
                import_.drop("animation channels that move no node");
                continue;
            }
            // Nodes that share a name have their channels in the same order.
            std::size_t& earlier_uses = uses[named->first];
            const std::uint32_t node = named->second[earlier_uses % named->second.size()];
            ++earlier_uses;
            add_pose_tracks(import_, node, tracks_of(*channel, ticks_per_second), seconds);
        }
    }

    Import& import_;
    const aiScene& scene_;
    Exporter exporter_;
    const std::function<void(Material&)>& amend_;
    std::map<unsigned, std::vector<std::uint32_t>> meshes_;
    std::map<unsigned, std::uint32_t> materials_;
    std::map<std::string, std::vector<std::uint32_t>> nodes_;
};

}  // namespace

void convert_assimp_nodes(Import& import, const aiScene& scene, Exporter exporter,
                          const std::function<void(Material&)>& amend) {
    Converter(import, scene, exporter, amend).run();
}

}  // namespace leafbin
