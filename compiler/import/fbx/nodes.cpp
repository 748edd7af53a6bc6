// Reads FBX. Assimp decodes the meshes. Its result has lost pivots, takes, properties, the materials of instances and
// much of each material, so all the rest is read from the file's own records. Both have the same tree of models, and
// walking the two together finds each model's mesh.
#include <assimp/scene.h>

#include "compiler/import/assimp/loader.h"
#include "compiler/import/assimp/meshes.h"
#include "compiler/import/faces.h"
#include "compiler/import/fbx/parts.h"
#include "compiler/model/limits.h"

namespace leafbin {
namespace {

// Assimp makes no node for the handles of a character rig.
std::vector<const FbxObject*> children_of(const FbxObject& model) {
    std::vector<const FbxObject*> children = model.parts("Model");
    std::erase_if(children, [](const FbxObject* child) {
        return child->subtype() == "IKEffector" || child->subtype() == "FKEffector";
    });
    return children;
}

// A model can have several parents, and even be its own ancestor, on which Assimp would never return.
void check_tree(const FbxObject& model, std::uint32_t depth, std::size_t& count) {
    if (depth > max_node_depth) fail("nodes are nested past the limit of {} deep", max_node_depth);
    if (++count > max_nodes) fail("more than the limit of {} nodes", max_nodes);
    for (const FbxObject* child : children_of(model)) check_tree(*child, depth + 1, count);
}

void take_units(const FbxObject& settings, Import& import) {
    const double centimetres = settings.number("UnitScaleFactor", 1);
    import.stated_scale = centimetres > 0 ? centimetres / 100 : 0.01;
    Affine axes{{}};
    for (std::size_t ours = 0; ours < 3; ++ours) {
        const std::string name = std::array{"CoordAxis", "UpAxis", "FrontAxis"}[ours];
        const double axis = settings.number(name, static_cast<double>(ours));
        axes.axes[axis == 1 ? 1 : axis == 2 ? 2 : 0][ours] = settings.number(name + "Sign", 1);
    }
    if (std::abs(axes.determinant()) == 1) import.stated_axes = axes;
}

bool hides_itself(const FbxObject& model) {
    const auto is_hidden_layer = [](const FbxLink& link) {
        return link.object->subtype() == "DisplayLayer" && link.object->number("Show", 1) == 0;
    };
    return model.number("Visibility", 1) == 0 || model.number("Show", 1) == 0 ||
           std::ranges::any_of(model.targets, is_hidden_layer);
}

// A number for each face, from a layer that may have just one for them all.
class FaceLayer {
public:
    FaceLayer(const FbxObject& geometry, const char* layer, const char* array)
        : values_(geometry.record->child(layer).child(array).value().numbers()),
          is_all_same_(geometry.record->child(layer).child("MappingInformationType").value().bytes == "AllSame") {}

    double at(std::size_t face) const {
        return values_.empty() ? 0 : values_[is_all_same_ ? 0 : std::min(face, values_.size() - 1)];
    }

private:
    std::vector<double> values_;
    bool is_all_same_;
};

std::vector<std::string_view> uv_sets_of(const FbxObject& geometry) {
    std::vector<std::string_view> names;
    for (const FbxRecord& layer : geometry.record->children) {
        if (layer.name == "LayerElementUV") names.push_back(layer.child("Name").value().bytes);
    }
    return names;
}

class NodeReader {
public:
    NodeReader(Import& import, const FbxDocument& document, const aiScene& scene)
        : import_(import), document_(document), scene_(scene) {}

    void read() {
        if (scene_.mRootNode == nullptr) fail("the scene has no nodes");
        add_children(document_.root(), *scene_.mRootNode, {});
        read_fbx_animation(import_, document_, nodes_);
        read_fbx_cameras_and_lights(import_, document_, nodes_);
        import_.add_scene_properties("", document_.scene_properties());
        import_.drop("constraints; bake them into the animation", document_.objects("Constraint").size());
    }

private:
    struct Parent {
        std::uint32_t node = 0;
        Affine world;
        FbxScales scales;
        bool is_hidden = false;
    };

    void add_children(const FbxObject& model, const aiNode& loaded, const Parent& parent) {
        const std::vector<const FbxObject*> children = children_of(model);
        const std::span<aiNode*> loaded_children = items(loaded.mChildren, loaded.mNumChildren);
        if (loaded_children.size() != children.size() || std::ranges::count(loaded_children, nullptr) > 0)
            fail("a model {} is damaged", model.name.empty() ? "at the top" : "under \"" + model.name + "\"");
        // The compiler makes levels of detail of its own, from the finest of a group, which comes first.
        const std::size_t kept =
            model.subtype() == "LodGroup" ? std::min<std::size_t>(children.size(), 1) : children.size();
        import_.count("coarser levels of LOD groups left out", children.size() - kept);
        for (std::size_t k = 0; k < kept; ++k) add_subtree(*children[k], *loaded_children[k], parent);
    }

    void add_subtree(const FbxObject& model, const aiNode& loaded, const Parent& parent) {
        const FbxPose pose(model, parent.scales);
        SourceNode node{{.name = model.name, .kind = NodeKind::transform}, pose.local(pose.rest())};
        // In Blender, hiding an object does not hide its children, whatever the file says.
        const bool inherits =
            document_.exporter() != Exporter::blender && model.number("Visibility Inheritance", 1) != 0;
        node.is_hidden = hides_itself(model) || (inherits && parent.is_hidden);
        node.may_be_marker = model.parts("Geometry").empty();
        document_.add_user_properties(model, node.desc.properties);
        for (const char* type : {"Geometry", "NodeAttribute"}) {
            for (const FbxObject* part : model.parts(type)) document_.add_user_properties(*part, node.desc.properties);
        }
        add_meshes(model, loaded, node);
        if (const Affine offset = geometric_transform_of(model); offset != Affine{} && !node.meshes.empty())
            node.instances = {offset};

        Parent own{0, parent.world * node.local, pose.scales_for_children(), node.is_hidden};
        own.node = import_.model.add(std::move(node), parent.node);
        nodes_.push_back({&model, own.node, pose, own.world});
        add_children(model, loaded, own);
    }

    void add_meshes(const FbxObject& model, const aiNode& loaded, SourceNode& node) {
        std::span<unsigned> rest = items(loaded.mMeshes, loaded.mNumMeshes);
        for (const FbxObject* geometry : model.parts("Geometry")) {
            const bool is_mesh = geometry->subtype() == "Mesh";
            if (!is_mesh) import_.drop("curves and curved surfaces; convert them to meshes");
            if (geometry->record->child(is_mesh ? "PolygonVertexIndex" : "PointsIndex").value().count == 0) continue;
            const aiMesh* mesh = !rest.empty() && rest[0] < items(scene_.mMeshes, scene_.mNumMeshes).size()
                                     ? scene_.mMeshes[rest[0]]
                                     : nullptr;
            if (mesh == nullptr && is_mesh) fail("the mesh of \"{}\" is damaged", model.name);
            rest = rest.subspan(rest.empty() ? 0 : 1);
            if (!is_mesh) continue;
            // Materials belong to the model, so instances of one geometry can differ in them.
            const auto [known, is_new] = meshes_.try_emplace({geometry, model.parts("Material")});
            if (is_new) import_.add_mesh(convert(*geometry, *mesh, known->first.second), known->second);
            node.meshes.insert(node.meshes.end(), known->second.begin(), known->second.end());
        }
    }

    SourceMesh convert(const FbxObject& geometry, const aiMesh& from, std::span<const FbxObject* const> materials) {
        SourceMesh mesh = vertices_of(from, document_.exporter(), import_);
        const FaceLayer slots(geometry, "LayerElementMaterial", "Materials");
        const FaceLayer invisible(geometry, "LayerElementHole", "Hole");
        auto& known = materials_[uv_sets_of(geometry)];
        const std::span<aiFace> faces = items(from.mFaces, from.mNumFaces);
        for (std::size_t f = 0; f < faces.size(); ++f) {
            if (invisible.at(f) != 0) continue;
            const double slot = slots.at(f);
            const FbxObject* material = slot >= 0 && slot < static_cast<double>(materials.size())
                                            ? materials[static_cast<std::size_t>(slot)]
                                            : nullptr;
            const auto [entry, is_new] = known.try_emplace(material);
            if (is_new)
                entry->second = material != nullptr
                                    ? add_fbx_material(import_, document_, *material, uv_sets_of(geometry))
                                    : import_.default_material();
            add_face(import_, mesh, items(faces[f].mIndices, faces[f].mNumIndices), entry->second);
        }
        return mesh;
    }

    Import& import_;
    const FbxDocument& document_;
    const aiScene& scene_;
    std::vector<FbxNode> nodes_;
    /// The key is a geometry and its materials.
    std::map<std::pair<const FbxObject*, std::vector<const FbxObject*>>, std::vector<std::uint32_t>> meshes_;
    /// A texture names its set of coordinates, so a material is read again for a mesh that has other sets.
    std::map<std::vector<std::string_view>, std::map<const FbxObject*, std::uint32_t>> materials_;
};

}  // namespace

void read_fbx(Import& import, std::span<const std::byte> file) {
    const FbxDocument document(file);
    std::size_t count = 0;
    check_tree(document.root(), 0, count);
    take_units(document.settings(), import);
    NodeReader(import, document, *load_with_assimp(import, document.text())).read();
}

}  // namespace leafbin
