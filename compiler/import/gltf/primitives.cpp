// Reads one glTF primitive, plain or Draco-compressed, as a mesh of triangles.
#include <numeric>

#include "compiler/import/gltf/draco.h"
#include "compiler/import/gltf/parts.h"
#include "compiler/support/renumbering.h"

namespace leafbin {
namespace {

// A primitive's "mode". The numbers are OpenGL's, from GL_POINTS to GL_TRIANGLE_FAN.
enum class Mode : std::size_t {
    points = 0,
    lines = 1,
    line_loop = 2,
    line_strip = 3,
    triangles = 4,
    strip = 5,
    fan = 6
};

// The result may be past Mode::fan.
Mode mode_of(const Json& primitive) {
    return static_cast<Mode>(natural(primitive, "mode", static_cast<std::size_t>(Mode::triangles)));
}

std::vector<SourceTriangle> assemble(Mode mode, std::span<const std::uint32_t> v, std::uint32_t material,
                                     Import& import) {
    assert(mode >= Mode::triangles && mode <= Mode::fan);
    const std::size_t step = mode == Mode::triangles ? 3 : 1;
    std::vector<SourceTriangle> triangles;
    triangles.reserve(v.size() / step);
    for (std::size_t at = 0; at + 2 < v.size(); at += step) {
        // Every other triangle of a strip has two corners swapped, to keep the winding.
        const std::size_t odd = mode == Mode::strip ? at % 2 : 0;
        const std::size_t first = mode == Mode::fan ? 0 : at;
        triangles.push_back({{v[first], v[at + 1 + odd], v[at + 2 - odd]}, material});
    }
    import.drop("indices that make no whole triangle", mode == Mode::triangles || v.size() < 3 ? v.size() % 3 : 0);
    return triangles;
}

// Linear blend skinning. The tangents are cleared, so that the surface stage makes them for the posed mesh.
void pose(SourceMesh& mesh, std::span<const Vec4> bones, std::span<const Vec4> weights,
          std::span<const Affine> joints) {
    for (std::size_t v = 0; v < std::min({mesh.positions.size(), bones.size(), weights.size()}); ++v) {
        Affine blend{{}};
        double total = 0;
        for (const auto slot : {&Vec4::x, &Vec4::y, &Vec4::z, &Vec4::w}) {
            const float bone = bones[v].*slot;
            const double weight = weights[v].*slot;
            if (weight == 0) continue;
            if (!(bone >= 0 && bone < static_cast<float>(joints.size())))
                fail("a vertex uses joint {} of a skin that has {}", bone, joints.size());
            const Affine& joint = joints[static_cast<std::size_t>(bone)];
            for (std::size_t axis = 0; axis < 3; ++axis)
                blend.axes[axis] = blend.axes[axis] + joint.axes[axis] * weight;
            blend.position = blend.position + joint.position * weight;
            total += weight;
        }
        if (total == 0) continue;
        mesh.positions[v] = Vec3(blend.point(DVec3(mesh.positions[v])) / total);
        if (v < mesh.column<&Vertex::normal>().size())
            mesh.column<&Vertex::normal>()[v] =
                Vec3(normalize(blend.for_normals().direction(DVec3(mesh.column<&Vertex::normal>()[v]))));
    }
    mesh.column<&Vertex::tangent>().clear();
}

// A morph target holds the amounts to add to each vertex.
void morph(std::span<Vec3> values, std::span<const Vec3> amounts, float weight) {
    if (!values.empty() && amounts.size() != values.size()) fail("a morph target and its mesh differ in length");
    for (std::size_t v = 0; v < values.size(); ++v) values[v] = values[v] + amounts[v] * weight;
}

void apply_morphs(SourceMesh& mesh, GltfDocument& document, const Json& targets, std::span<const float> weights,
                  std::span<const std::uint32_t> used_vertices) {
    for (std::size_t k = 0; k < std::min(weights.size(), targets.size()); ++k) {
        for (const auto& [name, values] :
             {std::pair("POSITION", &mesh.positions), {"NORMAL", &mesh.column<&Vertex::normal>()}}) {
            const Json& accessor = member(targets[k], name);
            if (weights[k] != 0 && !accessor.is_null())
                morph(*values, document.read(accessor, used_vertices).as<Vec3>(), weights[k]);
        }
    }
}

// Skins are reported with their node, so their attributes are not counted here.
void count_unread_attributes(const Json& attributes, Import& import) {
    for (const auto& entry : attributes.items()) {
        const std::string& name = entry.key();
        bool is_read = name == "POSITION" || name.starts_with("JOINTS_") || name.starts_with("WEIGHTS_");
        for_each_attribute([&](auto row) { is_read = is_read || name == row.gltf_name; });
        if (!is_read) import.drop(fmt::format("the vertex attribute {} of meshes", name.substr(0, 40)));
    }
}

// glTF requires flat shading, and no tangents, where there are no normals. A crease angle that the user has changed
// asks for something else.
void settle_missing_normals(SourceMesh& mesh, const CompileOptions& options) {
    if (!mesh.column<&Vertex::normal>().empty()) return;
    mesh.column<&Vertex::tangent>().clear();
    if (options.crease_angle == CompileOptions{}.crease_angle) mesh.crease_angle = 0;
}

void count_points_or_lines(Mode mode, std::size_t corners, Import& import) {
    std::size_t count = corners;
    if (mode == Mode::lines) count = corners / 2;
    if (mode == Mode::line_strip && corners > 0) count = corners - 1;
    import.drop(mode == Mode::points ? "points" : "lines", count);
}

}  // namespace

double estimate_triangles(const GltfDocument& document, const Json& primitive) {
    const Json& counted =
        primitive.contains("indices") ? primitive["indices"] : member(member(primitive, "attributes"), "POSITION");
    const Mode mode = mode_of(primitive);
    if (counted.is_null() || mode < Mode::triangles) return 0;
    return static_cast<double>(document.count(counted)) / (mode == Mode::triangles ? 3 : 1);
}

SourceMesh read_primitive(GltfDocument& document, Import& import, const Json& primitive, std::uint32_t material,
                          const Deformation& deformation) {
    const Json& attributes = member(primitive, "attributes");
    const Mode mode = mode_of(primitive);
    if (mode > Mode::fan) fail("a primitive has the unknown mode {}", static_cast<std::size_t>(mode));
    if (member(attributes, "POSITION").is_null()) {
        import.drop("primitives with no positions");
        return {};
    }
    const std::size_t vertex_count = document.count(attributes["POSITION"]);
    if (mode < Mode::triangles) {
        const std::size_t count = primitive.contains("indices") ? document.count(primitive["indices"]) : vertex_count;
        count_points_or_lines(mode, count, import);
        return {};
    }
    import.drop("morph targets", list(primitive, "targets").size());

    const Json& compression = extension(primitive, "KHR_draco_mesh_compression");
    std::optional<DracoMesh> draco;
    std::vector<std::uint32_t> indices;
    Renumbering used;
    if (!compression.is_null()) {
        indices = draco.emplace(document.view(member(compression, "bufferView"))).indices();
    } else if (primitive.contains("indices")) {
        indices = document.read_indices(primitive["indices"]);
        if (indices.empty()) return {};
        // Many primitives may each use a little of one large accessor.
        if (indices.size() < vertex_count) {
            used.reset(indices.size());
            for (std::uint32_t& index : indices) index = used.number(index);
        }
    }
    const auto read = [&](const char* name, std::size_t least_width) {
        const Json& accessor = member(attributes, name);
        const Json& id = member(member(compression, "attributes"), name);
        Elements elements;
        if (accessor.is_null()) return elements;
        if (draco && !id.is_null()) {
            elements.width = draco->read(
                natural(id), member(document.entry("accessors", accessor), "normalized") == true, elements.values);
        } else {
            elements = document.read(accessor, used.originals());
        }
        if (elements.width < least_width) fail("{} has too few components", name);
        return elements;
    };

    SourceMesh mesh{.positions = read("POSITION", 3).as<Vec3>()};
    for_each_attribute([&]<class Row>(Row row) {
        // Only a fourth component may be missing: a colour's alpha or a tangent's sign, which is then 1.
        using Value = typename Row::Value;
        if (*row.gltf_name == '\0') return;
        Value fallback;
        if constexpr (std::is_same_v<Value, Vec4>) fallback.w = 1;
        const Elements elements = read(row.gltf_name, std::min<std::size_t>(sizeof(Value) / sizeof(float), 3));
        mesh.column<Row::member>() = elements.as<Value>(fallback);
    });
    count_unread_attributes(attributes, import);
    settle_missing_normals(mesh, import.options());
    apply_morphs(mesh, document, list(primitive, "targets"), deformation.morphs, used.originals());
    if (!deformation.joints.empty())
        pose(mesh, read("JOINTS_0", 4).as<Vec4>(), read("WEIGHTS_0", 4).as<Vec4>(), deformation.joints);
    if (!draco && indices.empty()) {
        indices.resize(mesh.positions.size());
        std::iota(indices.begin(), indices.end(), 0U);
    }
    mesh.triangles = assemble(draco ? Mode::triangles : mode, indices, material, import);
    return mesh;
}

}  // namespace leafbin
