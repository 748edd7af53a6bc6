// Chooses the reader for a file, and checks what every reader hands over.
#include "compiler/import/import.h"

#include <bit>

#include "compiler/import/fbx/records.h"
#include "compiler/import/motion.h"
#include "compiler/model/limits.h"
#include "compiler/support/image.h"
#include "compiler/support/text.h"
#include "runtime/level/material_maps.h"
#include "schemas/records.h"

namespace leafbin {
namespace {

// Exporters round, so a vertex colour that is out of range by one step of a byte is not worth a warning.
constexpr float color_slack = 0.004F;

template <class T>
bool is_all_finite(const T& value) {
    return std::ranges::all_of(std::bit_cast<std::array<float, sizeof(T) / 4>>(value),
                               [](float x) { return std::isfinite(x); });
}

void remove_unused_vertices(SourceMesh& mesh) {
    std::vector<std::uint32_t> new_index(mesh.positions.size(), none);
    for (const SourceTriangle& triangle : mesh.triangles) {
        for (const std::uint32_t vertex : triangle.vertices) new_index[vertex] = 0;
    }
    std::uint32_t used = 0;
    for (std::uint32_t& index : new_index) {
        if (index == none) continue;
        index = used;
        ++used;
    }
    if (used == new_index.size()) return;
    for (SourceTriangle& triangle : mesh.triangles) {
        for (std::uint32_t& vertex : triangle.vertices) vertex = new_index[vertex];
    }
    mesh.for_each_array([&](auto& values) {
        for (std::size_t v = 0; v < values.size(); ++v) {
            if (new_index[v] != none) values[new_index[v]] = values[v];
        }
        values.resize(std::min<std::size_t>(values.size(), used));
    });
}

std::vector<std::uint32_t> materials_of(std::span<const SourceTriangle> triangles) {
    std::vector<std::uint32_t> materials;
    for (const SourceTriangle& triangle : triangles) {
        if (materials.empty() || materials.back() != triangle.material) materials.push_back(triangle.material);
    }
    std::ranges::sort(materials);
    materials.erase(std::unique(materials.begin(), materials.end()), materials.end());
    return materials;
}

Affine to_y_up(UpAxis up) {
    if (up == UpAxis::z) return {{DVec3{1, 0, 0}, DVec3{0, 0, -1}, DVec3{0, 1, 0}}};
    if (up == UpAxis::x) return {{DVec3{0, 1, 0}, DVec3{-1, 0, 0}, DVec3{0, 0, 1}}};
    return {};
}

void read_any(Import& import, std::span<const std::byte> file) {
    const std::string extension = lower_case(import.path.extension().string());
    if (file.empty()) fail("the file is empty");
    if (extension == ".obj") return read_obj(import, file);
    if (extension == ".ply") return read_ply(import, file);
    if (extension == ".stl") return read_stl(import, file);
    if (extension == ".fbx" || is_binary_fbx(file)) return read_fbx(import, file);
    if (extension == ".dae") return read_collada(import, file);
    if (extension == ".map") return read_map(import, file);
    if (extension == ".lfb") fail("this is a compiled level: give the scene that it came from");
    const bool is_gltf = extension == ".gltf" || extension == ".glb" || as_text(file).starts_with("glTF");
    if (!is_gltf || !read_gltf(import, file)) read_with_assimp(import, file);
}

void convert_to_utf8(std::vector<Property>& properties) {
    for (Property& property : properties) property = {to_utf8(property.key), to_utf8(property.value)};
}

template <class Read>
Model import_naming_file(Import import, Units units, Read read) {
    try {
        import.wanted_units = units;
        read(import);
        return import.finish();
    } catch (const std::bad_alloc&) {
        throw OutOfMemoryReading(import.path.string());
    } catch (const std::exception& error) {
        fail("{}: {}", import.path.string(), error.what());
    }
}

}  // namespace

void add_missing_properties(std::span<const Property> properties, std::vector<Property>& to) {
    std::set<std::string> keys;
    for (const Property& property : to) keys.insert(property.key);
    std::ranges::copy_if(properties, std::back_inserter(to),
                         [&](const Property& p) { return keys.insert(p.key).second; });
}

Import::Import(Path file, Assets& into, Files& through, Context& context)
    : path(std::move(file)), assets(into), files(through), context_(context) {
    model.add({.may_be_marker = false}, none);
}

void Import::warn(std::string_view text) {
    context_.warn(fmt::format("{}: {}", path.string(), text));
}

void Import::drop(const std::string& what, std::size_t count) {
    if (count > 0) dropped_[what] += count;
}

void Import::add_scene_properties(const std::string& scene_name, std::vector<Property> properties) {
    if (properties.empty()) return;
    model.add({{.name = scene_name.empty() ? "scene" : scene_name,
                .kind = NodeKind::transform,
                .properties = std::move(properties)}},
              0);
}

void Import::add_mesh(SourceMesh mesh, std::vector<std::uint32_t>& node_meshes) {
    mesh.for_each_array([&](const auto& values) {
        if (!values.empty() && values.size() != mesh.positions.size()) fail("a mesh's attributes differ in length");
    });
    for (const SourceTriangle& triangle : mesh.triangles) {
        const std::uint32_t highest = std::ranges::max(triangle.vertices);
        if (highest >= mesh.positions.size())
            fail("a face uses vertex {} of a mesh that has {}", highest, mesh.positions.size());
    }
    if (!std::ranges::all_of(mesh.positions, is_finite)) {
        drop("triangles that are not finite", std::erase_if(mesh.triangles, [&](const SourceTriangle& triangle) {
                 return !std::ranges::all_of(triangle.vertices,
                                             [&](std::uint32_t v) { return is_finite(mesh.positions[v]); });
             }));
    }
    if (mesh.triangles.empty()) return;
    remove_unused_vertices(mesh);
    mesh.for_each_array([&](auto& values) {
        for (auto& value : values) {
            if (is_all_finite(value)) continue;
            value = {};
            drop("vertex attributes that are not finite");
        }
    });
    std::vector<Vec4>& colors = mesh.column<&Vertex::color>();
    if (std::ranges::all_of(colors, [](Vec4 color) { return color == Vec4{1, 1, 1, 1}; })) colors = {};
    drop("vertex colours above 1 or below 0, which are clamped", std::ranges::count_if(colors, [](Vec4 color) {
             return std::ranges::any_of(std::array{color.x, color.y, color.z, color.w}, [](float channel) {
                 return channel < -color_slack || channel > 1 + color_slack;
             });
         }));
    mesh.materials = materials_of(mesh.triangles);
    for (const Vec3 position : mesh.positions) mesh.bounds.add(position);
    assets.triangle_count += mesh.triangles.size();
    if (assets.triangle_count > max_triangles) fail("more than the limit of {} triangles", max_triangles);
    node_meshes.push_back(count_of(assets.meshes));
    assets.meshes.push_back(std::move(mesh));
}

std::uint32_t Import::add_material(SourceMaterial source) {
    Material& m = source.material;
    m.name = to_utf8(m.name);
    convert_to_utf8(m.properties);
    bool finite = is_all_finite(m.base_color) && is_all_finite(m.emissive) && is_all_finite(m.occlusion_strength) &&
                  is_all_finite(Vec4{m.metallic, m.roughness, m.normal_scale, m.alpha_cutoff});
    for (const TextureMap* map : maps_of(m))
        finite &= is_all_finite(map->offset) && is_all_finite(map->scale) && is_all_finite(map->rotation);
    if (!finite) fail("material \"{}\" has a number that is not finite", m.name);
    for (float* share : {&m.base_color.w, &m.metallic, &m.roughness, &m.occlusion_strength})
        *share = std::clamp(*share, 0.0F, 1.0F);
    return assets.add_material(std::move(source));
}

std::uint32_t Import::default_material() {
    return assets.add_material({{.name = "default"}});
}

std::uint32_t Import::find_image(std::string_view reference, const Path& folder) {
    std::vector<Path> places = files.places_around(folder);
    if (folder != folder_of(path)) places.push_back(folder_of(path));
    const std::optional<Path> found = files.find(reference, places);
    if (found) return add_image(found->filename().string(), files.read(*found).bytes);
    warn(fmt::format("texture \"{}\" was not found; {}", reference, files.where_looked(places)));
    return none;
}

std::uint32_t Import::add_image(const std::string& name, std::span<const std::byte> file) {
    std::optional<Image> image;
    try {
        image = peek_image(file);
    } catch (const Failure& failure) {
        fail("texture \"{}\": {}", name, failure.what());
    }
    if (!image) {
        warn(fmt::format("texture \"{}\" is left out: it is not a {} image", name, image_formats));
        return none;
    }
    if (std::max(image->width, image->height) > max_texture_size) {
        fail("texture \"{}\" is {}x{}, past the limit of {} a side", name, image->width, image->height,
             max_texture_size);
    }
    return assets.add_image(to_utf8(name), path.string(), file);
}

std::string Import::list_dropped() const {
    std::string list;
    for (const auto& [what, count] : dropped_) list += fmt::format("{}{} ({})", list.empty() ? "" : ", ", what, count);
    return list;
}

void Import::warn_of_dropped() {
    if (!dropped_.empty()) warn("dropped " + list_dropped());
}

Affine Import::take_conversion(Units usual) {
    const Units wanted = std::exchange(wanted_units, {});
    const double scale = wanted.scale > 0 ? wanted.scale : usual.scale;
    return to_y_up(wanted.up != UpAxis::from_file ? wanted.up : usual.up) * scaling({scale, scale, scale});
}

Model Import::read_nested(const Path& scene, Units units) {
    Model nested = import_model(scene, units, assets, files, context_);
    context_.begin_scene(path);
    return nested;
}

Model Import::finish() {
    if (std::ranges::all_of(model.nodes, [](const SourceNode& node) { return node.meshes.empty(); })) {
        fail("the scene has no triangles{}{}", dropped_.empty() ? "" : ", only ", list_dropped());
    }
    warn_of_dropped();

    std::vector<std::uint32_t> depths;
    for (SourceNode& node : model.nodes) {
        node.desc.name = to_utf8(node.desc.name);
        convert_to_utf8(node.desc.properties);
        settle_if_still(node);
        depths.push_back(node.desc.parent == none ? 0 : depths[node.desc.parent] + 1);
        if (depths.back() > max_node_depth) fail("nodes are nested past the limit of {} deep", max_node_depth);
    }
    const Affine axes = wanted_units.up == UpAxis::from_file ? stated_axes : Affine{};
    model.nodes[0].local = axes * take_conversion({stated_scale});
    return std::move(model);
}

Model import_model(const Path& path, Units units, Assets& assets, Files& files, Context& context) {
    const MappedFile file = files.read(path);
    context.begin_scene(path);
    return import_naming_file({path, assets, files, context}, units,
                              [&](Import& import) { read_any(import, file.bytes); });
}

Model import_mesh(const InputMesh& input, Assets& assets, Files& files, Context& context) {
    return import_naming_file({"mesh \"" + input.name + "\"", assets, files, context}, {}, [&](Import& import) {
        if (input.indices.size() % 3 != 0) fail("its indices are not whole triangles");
        if (std::ranges::any_of(maps_of(input.material), [](const TextureMap* map) { return map->texture != none; }))
            fail("its material has a texture");
        SourceMesh mesh;
        for (const Vertex& vertex : input.vertices) mesh.positions.push_back(vertex.position);
        for_each_attribute([&]<class Row>(Row row) {
            const auto is_default = [](const Vertex& v) { return v.*Row::member == Vertex{}.*Row::member; };
            if (*row.gltf_name == '\0' || std::ranges::all_of(input.vertices, is_default)) return;
            for (const Vertex& vertex : input.vertices) mesh.column<Row::member>().push_back(vertex.*Row::member);
        });
        const std::uint32_t material = import.add_material({input.material});
        for (std::size_t at = 0; at < input.indices.size(); at += 3) {
            mesh.triangles.push_back({{input.indices[at], input.indices[at + 1], input.indices[at + 2]}, material});
        }
        import.model.nodes[0].desc.name = input.name;
        import.add_mesh(std::move(mesh), import.model.nodes[0].meshes);
    });
}

}  // namespace leafbin
