// Reads the default scene of a glTF file: first the tree of nodes, then the animations, and then what each node holds.
#include <set>

#include "compiler/import/gltf/parts.h"
#include "compiler/import/motion.h"
#include "compiler/model/limits.h"

namespace leafbin {
namespace {

void check_required_extensions(const Json& root) {
    static const std::set<std::string> known{
        "EXT_mesh_gpu_instancing", "EXT_meshopt_compression", "KHR_draco_mesh_compression", "KHR_lights_punctual",
        "KHR_mesh_quantization",   "KHR_meshopt_compression", "KHR_node_visibility"};
    for (const Json& name : list(root, "extensionsRequired")) {
        // One that only refines a material or a texture is warned of where it is used.
        const auto has = [&](const char* part) { return name.get<std::string>().find(part) != std::string::npos; };
        if (!known.contains(name.get<std::string>()) && !has("_materials_") && !has("_texture_"))
            fail("it requires the extension {}, which is not supported", name.get<std::string>());
    }
}

Affine local_transform(const Json& node) {
    if (node.contains("matrix")) return from_columns(reals<16>(node, "matrix", {}));
    return compose(vector3(node, "translation", {}), reals<4>(node, "rotation", {0, 0, 0, 1}),
                   vector3(node, "scale", {1, 1, 1}));
}

Lens lens_of(const Json& camera) {
    const bool is_orthographic = text(camera, "type") == "orthographic";
    const Json& from = member(camera, is_orthographic ? "orthographic" : "perspective");
    return {.fov_y = real(from, "yfov", Lens{}.fov_y),
            .near_distance = real(from, "znear", Lens{}.near_distance),
            .far_distance = real(from, "zfar", infinity),
            .ortho_height = 2 * std::abs(real(from, "ymag", 0))};
}

LightType light_type_named(const std::string& name) {
    if (name == "directional") return LightType::directional;
    return name == "spot" ? LightType::spot : LightType::point;
}

Light light_of(const Json& light) {
    const LightType type = light_type_named(text(light, "type"));
    const Json& spot = member(light, "spot");
    return {.type = type,
            .color = Vec3(vector3(light, "color", {1, 1, 1})),
            .intensity = real(light, "intensity", 1),
            .range = real(light, "range", 0),
            .inner_angle = real(spot, "innerConeAngle", 0),
            .outer_angle = real(spot, "outerConeAngle", Light{}.outer_angle)};
}

// Gives a node the name and properties of its camera or light, where it has none of its own.
void take_name_and_properties(const Json& camera_or_light, NodeDesc& node) {
    if (node.name.empty()) node.name = text(camera_or_light, "name");
    add_missing_properties(properties_of(camera_or_light), node.properties);
}

class NodeReader {
public:
    NodeReader(GltfDocument& document, Import& import)
        : document_(document),
          import_(import),
          materials_(document, import),
          node_of_(list(document.root(), "nodes").size(), none) {}

    void read() {
        const Json scene_roots = roots();
        for (const Json& root : scene_roots) add_subtree(root, 0, {}, 1);
        check_size_of_scene();
        read_animations(document_, import_, node_of_);
        for (SourceNode& node : import_.model.nodes) settle_if_still(node);
        for (std::uint32_t k = 0; k < placed_.size(); ++k) read_contents(*placed_[k].source, k + 1);
        if (!list(document_.root(), "scenes").empty())
            import_.add_scene_properties(text(default_scene(), "name"), properties_of(default_scene()));
    }

private:
    struct Placed {
        const Json* source;
        Affine world;
    };

    // Counting first refuses a small file that asks for billions of triangles before any is read.
    void check_size_of_scene() {
        const bool may_share = import_.options().instancing || !import_.options().hideable.empty();
        double triangles = 0;
        double placements = 0;
        for (const Placed& placed : placed_) {
            const Json& node = *placed.source;
            if (!node.contains("mesh")) continue;
            const double copies =
                instancing(node).empty() ? 1 : static_cast<double>(document_.count(instancing(node).front()));
            const bool is_first = !mesh_triangles_.contains(natural(node["mesh"]));
            const double each = triangles_in(node);
            if (!may_share) {
                triangles += each * copies;
            } else if (is_first) {
                triangles += each;
            }
            placements += copies;
        }
        check_stored_triangles(triangles);
        if (may_share) check_instances(placements);
    }

    const Json& default_scene() const { return document_.entry("scenes", natural(document_.root(), "scene", 0)); }

    Json roots() const {
        const Json& scenes = list(document_.root(), "scenes");
        if (!scenes.empty()) {
            import_.drop("scenes other than the default one", scenes.size() - 1);
            return list(default_scene(), "nodes");
        }
        std::set<std::size_t> parentless;
        for (std::size_t node = 0; node < node_of_.size(); ++node) parentless.insert(node);
        for (const Json& node : list(document_.root(), "nodes")) {
            for (const Json& child : list(node, "children")) parentless.erase(natural(child));
        }
        return parentless;
    }

    void add_subtree(const Json& index, std::uint32_t parent, const Affine& parent_world, std::uint32_t depth) {
        const Json& source = document_.entry("nodes", index);
        if (node_of_[natural(index)] != none) fail("node {} has two parents, or is its own ancestor", natural(index));
        if (depth > max_node_depth) fail("nodes are nested past the limit of {} deep", max_node_depth);
        const Affine world = parent_world * local_transform(source);
        const std::uint32_t node = import_.model.add(
            {{.name = text(source, "name"), .kind = NodeKind::transform, .properties = properties_of(source)},
             local_transform(source)},
            parent);
        import_.model.nodes[node].is_hidden = import_.model.nodes[parent].is_hidden ||
                                              member(extension(source, "KHR_node_visibility"), "visible") == false;
        node_of_[natural(index)] = node;
        placed_.push_back({&source, world});
        assert(node == placed_.size());
        for (const Json& child : list(source, "children")) add_subtree(child, node, world, depth + 1);
    }

    static const Json& instancing(const Json& node) {
        return member(extension(node, "EXT_mesh_gpu_instancing"), "attributes");
    }

    double triangles_in(const Json& node) {
        const auto [known, is_new] = mesh_triangles_.try_emplace(natural(node["mesh"]), 0);
        if (!is_new) return known->second;
        for (const Json& primitive : list(document_.entry("meshes", node["mesh"]), "primitives"))
            known->second += estimate_triangles(document_, primitive);
        return known->second;
    }

    std::vector<Affine> read_instances(const Json& attributes) {
        std::vector<Affine> instances;
        if (attributes.empty()) return instances;
        const std::size_t count = document_.count(attributes.front());
        const auto read = [&](const char* name, Vec4 fallback) {
            if (!attributes.contains(name))
                return std::vector<Vec4>(std::min<std::size_t>(count, max_triangles), fallback);
            return document_.read(attributes[name]).as<Vec4>();
        };
        const std::size_t stored = document_.read(attributes.front()).size();
        const std::array columns{read("TRANSLATION", {}), read("ROTATION", {0, 0, 0, 1}), read("SCALE", {1, 1, 1, 1})};
        if (std::ranges::any_of(columns, [&](const std::vector<Vec4>& column) { return column.size() != stored; }))
            fail("the attributes of instances differ in length");
        for (std::size_t k = 0; k < count; ++k) {
            const Vec4 q = columns[1][k];
            instances.push_back(compose(DVec3(columns[0][k].xyz()), {q.x, q.y, q.z, q.w}, DVec3(columns[2][k].xyz())));
        }
        return instances;
    }

    // Returns no joints if any of them is outside the scene, and the mesh is then placed as if it had no skin.
    std::vector<Affine> read_joints(const Json& skin) {
        const std::vector<Mat4> binds = skin.contains("inverseBindMatrices")
                                            ? document_.read(skin["inverseBindMatrices"]).as<Mat4>()
                                            : std::vector<Mat4>{};
        std::vector<Affine> joints;
        for (const Json& joint : list(skin, "joints")) {
            if (natural(joint) >= node_of_.size() || node_of_[natural(joint)] == none) return {};
            std::array<double, 16> bind{};
            std::ranges::copy(joints.size() < binds.size() ? binds[joints.size()].m : Mat4{}.m, bind.begin());
            joints.push_back(placed_[node_of_[natural(joint)] - 1].world * from_columns(bind));
        }
        return joints;
    }

    std::vector<float> morphs_of(const Json& node) const {
        const Json& weights =
            list(node.contains("weights") ? node : document_.entry("meshes", node["mesh"]), "weights");
        return weights.is_null() ? std::vector<float>() : weights.get<std::vector<float>>();
    }

    // A mesh has no properties of its own in a level, so each node that places it takes them.
    void take_properties_of_mesh(const Json& index, NodeDesc& node) const {
        const Json& mesh = document_.entry("meshes", index);
        std::vector<Property> properties = properties_of(mesh);
        // This is where exporters put the names of morph targets.
        std::erase_if(properties, [](const Property& property) { return property.key == "targetNames"; });
        add_missing_properties(properties, node.properties);
        for (const Json& primitive : list(mesh, "primitives"))
            add_missing_properties(properties_of(primitive), node.properties);
    }

    std::vector<std::uint32_t> read_mesh(const Json& index, const Deformation& deformation) {
        std::vector<std::uint32_t> meshes;
        for (const Json& primitive : list(document_.entry("meshes", index), "primitives")) {
            import_.add_mesh(read_primitive(document_, import_, primitive,
                                            materials_.material(member(primitive, "material")), deformation),
                             meshes);
        }
        return meshes;
    }

    void read_contents(const Json& source, std::uint32_t node) {
        Model& model = import_.model;
        model.nodes[node].may_be_marker = !source.contains("mesh");
        const std::vector<Affine> joints =
            source.contains("skin") ? read_joints(document_.entry("skins", source["skin"])) : std::vector<Affine>{};
        if (source.contains("skin")) import_.drop("skins, whose meshes keep their rest pose");
        if (source.contains("mesh")) take_properties_of_mesh(source["mesh"], model.nodes[node].desc);
        if (source.contains("mesh") && !joints.empty()) {
            // Joints place a skinned mesh; its own node's transform does not.
            SourceNode posed{.desc = {.name = text(source, "name"), .kind = NodeKind::transform},
                             .meshes = read_mesh(source["mesh"], {morphs_of(source), joints}),
                             .may_be_marker = false,
                             .is_hidden = model.nodes[node].is_hidden};
            model.add(std::move(posed), 0);
        } else if (source.contains("mesh")) {
            const auto [known, is_new] = meshes_.try_emplace({natural(source["mesh"]), morphs_of(source)});
            if (is_new) known->second = read_mesh(source["mesh"], {known->first.second});
            model.nodes[node].instances = read_instances(instancing(source));
            if (instancing(source).empty() || !model.nodes[node].instances.empty())
                model.nodes[node].meshes = known->second;
        }
        if (source.contains("camera")) {
            const Json& camera = document_.entry("cameras", source["camera"]);
            take_name_and_properties(camera, model.nodes[node].desc);
            const Lens lens = lens_of(camera);
            model.specialise(node, NodeKind::camera).lens = lens;
        }
        if (const Json& index = member(extension(source, "KHR_lights_punctual"), "light"); !index.is_null()) {
            const Json& stated = list(extension(document_.root(), "KHR_lights_punctual"), "lights").at(natural(index));
            take_name_and_properties(stated, model.nodes[node].desc);
            const Light light = light_of(stated);
            model.specialise(node, NodeKind::light).light = light;
        }
    }

    GltfDocument& document_;
    Import& import_;
    GltfMaterials materials_;
    /// For each node of the file, its node in the model, or `none` if it is not in the scene.
    std::vector<std::uint32_t> node_of_;
    /// Entry k is for the model's node k + 1, since node 0 is the root.
    std::vector<Placed> placed_;
    /// The estimated number of triangles in each mesh, by its index in the file.
    std::map<std::size_t, double> mesh_triangles_;
    /// The key is a mesh and the weights of its morph targets.
    std::map<std::pair<std::size_t, std::vector<float>>, std::vector<std::uint32_t>> meshes_;
};

}  // namespace

bool read_gltf(Import& import, std::span<const std::byte> file) {
    try {
        GltfDocument document(import, file);
        if (document.is_version_1()) return false;
        check_required_extensions(document.root());
        NodeReader(document, import).read();
        return true;
    } catch (const Json::exception& error) {
        const std::string_view what = error.what();
        fail("it is not valid glTF: {}", what.substr(what.find(']') + 2));
    }
}

}  // namespace leafbin
