// Makes a mesh from the tables of a PLY file, under the property names that scanners and modelling programs use.
#include "compiler/import/faces.h"
#include "compiler/import/ply/ply_table.h"
#include "runtime/math/color.h"

namespace leafbin {
namespace {

// Reads a colour channel as a share from 0 to 1. Files that store colours in 32-bit or signed 16-bit integers still
// mean 255 as white.
float unit_at(const PlyColumn& column, std::size_t row) {
    constexpr double white_of_8_bits = 255;
    constexpr double white_of_16_bits = 65535;
    const double white =
        column.full_scale == white_of_16_bits ? white_of_16_bits : std::min(column.full_scale, white_of_8_bits);
    return static_cast<float>(column.values[row] / white);
}

std::vector<DVec3> read_vectors(const PlyElement& element, std::array<std::string_view, 3> names) {
    const std::array columns{element.find({names[0]}), element.find({names[1]}), element.find({names[2]})};
    std::vector<DVec3> vectors(std::ranges::count(columns, nullptr) == 0 ? element.rows : 0);
    for (std::size_t row = 0; row < vectors.size(); ++row)
        vectors[row] = {columns[0]->values[row], columns[1]->values[row], columns[2]->values[row]};
    return vectors;
}

std::vector<Vec4> read_colors(const PlyElement& element) {
    const std::array rgb{element.find({"red", "r", "diffuse_red"}), element.find({"green", "g", "diffuse_green"}),
                         element.find({"blue", "b", "diffuse_blue"})};
    const PlyColumn* alpha = element.find({"alpha", "a"});
    std::vector<Vec4> colors(std::ranges::count(rgb, nullptr) == 0 ? element.rows : 0);
    for (std::size_t row = 0; row < colors.size(); ++row) {
        const auto channel = [&](std::size_t k) { return srgb_to_linear(unit_at(*rgb[k], row)); };
        colors[row] = {channel(0), channel(1), channel(2), alpha != nullptr ? unit_at(*alpha, row) : 1};
    }
    return colors;
}

Vec2 flipped_uv(double u, double v) {
    return {static_cast<float>(u), static_cast<float>(1 - v)};
}

SourceMesh read_vertices(const PlyElement& element) {
    const std::vector<DVec3> positions = read_vectors(element, {"x", "y", "z"});
    if (positions.size() != element.rows) fail("its vertices lack x, y or z");
    SourceMesh mesh{offset_for(positions)};
    for (const DVec3 position : positions) mesh.positions.push_back(Vec3(position - mesh.offset));
    for (const DVec3 normal : read_vectors(element, {"nx", "ny", "nz"}))
        mesh.column<&Vertex::normal>().push_back(Vec3(normal));
    mesh.column<&Vertex::color>() = read_colors(element);
    const PlyColumn* u = element.find({"s", "u", "texture_u", "texture_s"});
    const PlyColumn* v = element.find({"t", "v", "texture_v", "texture_t"});
    if (u == nullptr || v == nullptr) return mesh;
    for (std::size_t row = 0; row < element.rows; ++row)
        mesh.column<&Vertex::uv0>().push_back(flipped_uv(u->values[row], v->values[row]));
    return mesh;
}

std::uint32_t to_index(double value, std::size_t vertex_count) {
    if (!(value >= 0 && value < static_cast<double>(vertex_count)) || value != std::floor(value)) {
        fail("a face uses vertex {}, but the file has {}", value, vertex_count);
    }
    return static_cast<std::uint32_t>(value);
}

const PlyColumn& indices_of(const PlyElement& element) {
    const PlyColumn* indices = element.find({"vertex_indices", "vertex_index"}, true);
    if (indices == nullptr) fail("its faces have no list of vertices");
    return *indices;
}

void read_faces(Import& import, const PlyElement& element, std::span<const std::uint32_t> materials, SourceMesh& mesh) {
    assert(!materials.empty());
    const std::size_t vertex_count = mesh.positions.size();
    const PlyColumn& indices = indices_of(element);
    const PlyColumn* uvs = element.find({"texcoord"}, true);
    const PlyColumn* texture = element.find({"texnumber"});
    const std::vector<Vec4> colors = read_colors(element);
    if (uvs != nullptr) mesh.column<&Vertex::uv0>().resize(vertex_count);
    if (!colors.empty()) mesh.column<&Vertex::color>().resize(vertex_count);
    std::vector<std::uint32_t> corners;
    for (std::size_t row = 0; row < element.rows; ++row) {
        corners.clear();
        for (const double index : indices.list(row)) {
            corners.push_back(to_index(index, vertex_count));
            if (uvs == nullptr && colors.empty()) continue;
            // Texture coordinates or a colour that belong to the face need a copy of the vertex.
            mesh.for_each_array([&](auto& values) {
                if (!values.empty()) values.push_back(values[corners.back()]);
            });
            corners.back() = count_of(mesh.positions) - 1;
            const std::size_t at = corners.size() * 2;
            if (uvs != nullptr && uvs->list(row).size() >= at)
                mesh.column<&Vertex::uv0>().back() = flipped_uv(uvs->list(row)[at - 2], uvs->list(row)[at - 1]);
            if (!colors.empty()) mesh.column<&Vertex::color>().back() = colors[row];
        }
        const bool has_texture = texture != nullptr && texture->values[row] >= 0 &&
                                 texture->values[row] < static_cast<double>(materials.size());
        const std::size_t material = has_texture ? static_cast<std::size_t>(texture->values[row]) : 0;
        add_face(import, mesh, corners, materials[material]);
    }
}

void read_strips(const PlyElement& element, std::uint32_t material, SourceMesh& mesh) {
    constexpr double restart_index = -1;
    const PlyColumn& indices = indices_of(element);
    for (std::size_t row = 0; row < element.rows; ++row) {
        std::vector<std::uint32_t> strip;
        for (const double index : indices.list(row)) {
            if (index == restart_index) {
                strip.clear();
                continue;
            }
            strip.push_back(to_index(index, mesh.positions.size()));
            const std::size_t n = strip.size();
            if (n < 3) continue;
            std::array corners{strip[n - 3], strip[n - 2], strip[n - 1]};
            // Every other triangle has two corners swapped, to keep the winding.
            if (n % 2 == 0) std::swap(corners[0], corners[1]);
            mesh.triangles.push_back({corners, material});
        }
    }
}

}  // namespace

void read_ply(Import& import, std::span<const std::byte> file) {
    const PlyFile ply = parse_ply(file);
    const auto vertices = std::ranges::find(ply.elements, "vertex", &PlyElement::name);
    if (vertices == ply.elements.end()) fail("it has no vertices");
    SourceMesh mesh = read_vertices(*vertices);

    std::vector<std::uint32_t> materials;
    for (const std::string& name : ply.texture_files) {
        SourceMaterial source{.material = {.name = Path(name).stem().string()}, .infer_alpha = true};
        source.material.maps[Material::base_color_map].texture = import.find_image(name, folder_of(import.path));
        materials.push_back(import.add_material(std::move(source)));
    }
    if (materials.empty()) materials.push_back(import.default_material());
    for (const PlyElement& element : ply.elements) {
        if (element.rows == 0 || &element == &*vertices) continue;
        if (element.name == "face") {
            read_faces(import, element, materials, mesh);
        } else if (element.name == "tristrips") {
            read_strips(element, materials[0], mesh);
        } else {
            import.drop(element.name == "edge" ? "lines" : "\"" + element.name + "\" elements", element.rows);
        }
    }
    for (const PlyColumn& column : vertices->columns) {
        if (!column.is_used && std::ranges::any_of(column.values, [](double value) { return value != 0; }))
            import.drop(fmt::format("values of the vertex attribute \"{}\"", column.name.substr(0, 40)),
                        vertices->rows);
    }
    if (mesh.triangles.empty()) import.drop("points", vertices->rows);
    import.add_mesh(std::move(mesh), import.model.nodes[0].meshes);
}

}  // namespace leafbin
