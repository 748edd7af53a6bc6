// Reads FBX, starting from its tree of *models*, which become nodes. Autodesk publishes no specification of the format.
// What the readers in this folder know of its layout, transforms, units of time and animation curves is mostly what
// ufbx, by Samuli Raivio, documents: https://github.com/ufbx/ufbx
#include <numeric>

#include "compiler/import/faces.h"
#include "compiler/import/fbx/geometry.h"
#include "compiler/import/fbx/parts.h"
#include "compiler/model/limits.h"

namespace leafbin {
namespace {

// The handles of a character rig are left out, since they would become markers that mark nothing.
std::vector<const FbxObject*> children_of(const FbxObject& model) {
    std::vector<const FbxObject*> children = model.parts("Model");
    std::erase_if(children, [](const FbxObject* child) {
        return child->subtype() == "IKEffector" || child->subtype() == "FKEffector";
    });
    return children;
}

// A model can have several parents, and even be its own ancestor. This refuses a tree that would be endless or
// enormous before any memory is spent on it.
void check_tree(const FbxObject& model, std::uint32_t depth, std::size_t& count) {
    if (depth > max_node_depth) fail("nodes are nested past the limit of {} deep", max_node_depth);
    ++count;
    if (count > max_nodes) fail("more than the limit of {} nodes", max_nodes);
    for (const FbxObject* child : children_of(model)) check_tree(*child, depth + 1, count);
}

void take_units(const FbxObject& settings, Import& import) {
    const double centimetres = settings.number("UnitScaleFactor", 1);
    import.stated_scale = centimetres > 0 ? centimetres / 100 : 0.01;
    Affine axes{{}};
    for (std::size_t ours = 0; ours < 3; ++ours) {
        const std::string name = std::array{"CoordAxis", "UpAxis", "FrontAxis"}[ours];
        const double axis = settings.number(name, static_cast<double>(ours));
        const std::size_t theirs = axis == 1 || axis == 2 ? static_cast<std::size_t>(axis) : 0;
        axes.axes[theirs][ours] = settings.number(name + "Sign", 1);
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

class NodeReader {
public:
    NodeReader(Import& import, const FbxDocument& document) : import_(import), document_(document) {}

    void read() {
        add_children(document_.root(), {});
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

    using Materials = std::vector<const FbxObject*>;

    void add_children(const FbxObject& model, const Parent& parent) {
        std::vector<const FbxObject*> children = children_of(model);
        // The compiler makes levels of detail of its own, from the finest of a group, which comes first.
        if (model.subtype() == "LodGroup" && children.size() > 1) {
            import_.count("coarser levels of LOD groups left out", children.size() - 1);
            children.resize(1);
        }
        for (const FbxObject* child : children) add_subtree(*child, parent);
    }

    void add_subtree(const FbxObject& model, const Parent& parent) {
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
        add_meshes(model, node);
        if (const Affine offset = geometric_transform_of(model); offset != Affine{} && !node.meshes.empty())
            node.instances = {offset};

        Parent own{0, parent.world * node.local, pose.scales_for_children(), node.is_hidden};
        own.node = import_.model.add(std::move(node), parent.node);
        nodes_.push_back({&model, own.node, pose, own.world});
        add_children(model, own);
    }

    void add_meshes(const FbxObject& model, SourceNode& node) {
        // Materials belong to the model, so instances of one geometry can differ in them.
        const Materials materials = model.parts("Material");
        for (const FbxObject* geometry : model.parts("Geometry")) {
            if (geometry->subtype() != "Mesh") {
                import_.drop("curves and curved surfaces; convert them to meshes");
                continue;
            }
            const auto [known, is_new] = meshes_.try_emplace({geometry, materials});
            try {
                if (is_new) import_.add_mesh(mesh_of(*geometry, materials), known->second);
            } catch (const Failure& failure) {
                fail("the mesh of \"{}\": {}", model.name, failure.what());
            }
            node.meshes.insert(node.meshes.end(), known->second.begin(), known->second.end());
        }
    }

    SourceMesh mesh_of(const FbxObject& object, const Materials& materials) {
        FbxGeometry geometry = read_fbx_geometry(import_, document_, object);
        auto& known_materials = materials_[geometry.uv_sets];
        std::vector<std::uint32_t> corners;
        for (const FbxPolygon& polygon : geometry.polygons) {
            const FbxObject* material =
                polygon.material_slot < materials.size() ? materials[polygon.material_slot] : nullptr;
            if (material == nullptr && !materials.empty() && polygon.material_slot != none)
                import_.drop("materials of faces that name one which their model does not have");
            const auto [known, is_new] = known_materials.try_emplace(material);
            if (is_new)
                known->second = material != nullptr ? add_fbx_material(import_, document_, *material, geometry.uv_sets)
                                                    : import_.default_material();
            corners.resize(polygon.corners.count);
            std::iota(corners.begin(), corners.end(), polygon.corners.first);
            add_face(import_, geometry.mesh, corners, known->second);
        }
        return std::move(geometry.mesh);
    }

    Import& import_;
    const FbxDocument& document_;
    std::vector<FbxNode> nodes_;
    /// The key is a geometry and its materials.
    std::map<std::pair<const FbxObject*, Materials>, std::vector<std::uint32_t>> meshes_;
    /// A texture names its set of coordinates, so a material is read again for a mesh that has other sets.
    std::map<std::vector<std::string_view>, std::map<const FbxObject*, std::uint32_t>> materials_;
};

}  // namespace

void read_fbx(Import& import, std::span<const std::byte> file) {
    const FbxDocument document(file);
    std::size_t count = 0;
    check_tree(document.root(), 0, count);
    take_units(document.settings(), import);
    NodeReader(import, document).read();
}

}  // namespace leafbin
