// Opening a level, and reading what it holds.
#include "leafbin/light.h"
#include "runtime/c/boundary.h"
#include "runtime/level/material_maps.h"
#include "runtime/level/os.h"
#include "runtime/level/sampler_codes.h"
#include "runtime/math/geometry.h"

using namespace leafbin;
using namespace leafbin::c;

namespace {

// These C enumerations are converted from the C++ ones by a cast or by an offset.
static_assert(LEAFBIN_ALPHA_MASK == static_cast<int>(AlphaMode::mask) &&
              LEAFBIN_ALPHA_BLEND == static_cast<int>(AlphaMode::blend));
static_assert(LEAFBIN_FORMAT_BC1 == static_cast<int>(TextureFormat::bc1) &&
              LEAFBIN_FORMAT_BC3 == static_cast<int>(TextureFormat::bc3) &&
              LEAFBIN_FORMAT_BC5 == static_cast<int>(TextureFormat::bc5));
static_assert(LEAFBIN_NODE_POINT_LIGHT == LEAFBIN_NODE_DIRECTIONAL_LIGHT + static_cast<int>(LightType::point) &&
              LEAFBIN_NODE_SPOT_LIGHT == LEAFBIN_NODE_DIRECTIONAL_LIGHT + static_cast<int>(LightType::spot));
static_assert(LEAFBIN_MAP_OCCLUSION == occlusion_map && std::extent_v<decltype(leafbin_material::maps)> == map_count);

leafbin_status status_of(ErrorCode code) {
    switch (code) {
        case ErrorCode::io: return LEAFBIN_ERROR_IO;
        case ErrorCode::foreign: return LEAFBIN_ERROR_FOREIGN;
        case ErrorCode::truncated: return LEAFBIN_ERROR_TRUNCATED;
        case ErrorCode::corrupt: return LEAFBIN_ERROR_CORRUPT;
        case ErrorCode::too_new: return LEAFBIN_ERROR_TOO_NEW;
        case ErrorCode::out_of_memory: return LEAFBIN_ERROR_MEMORY;
        case ErrorCode::bad_input:
        case ErrorCode::bad_usage:
        case ErrorCode::graphics: break;
    }
    return LEAFBIN_ERROR_USAGE;
}

leafbin_status failed_with(const Error& error) {
    return failed(status_of(error.code), error.message);
}

// What leafbin_level_open() and leafbin_level_borrow() share. `source` is the path or the bytes that open(trust) reads.
template <class Open>
leafbin_status open_level(const void* source, const leafbin_open_options* given, leafbin_level** level, Open open) {
    if (level != nullptr) *level = nullptr;
    if (level == nullptr || source == nullptr) return misused("a pointer is null");
    if (given != nullptr && !is_sized(given)) return misused(unsized_struct);
    const leafbin_open_options options = read_struct(given);
    if ((options.allocate == nullptr) != (options.release == nullptr))
        return misused("give both allocate and release, or neither");
    const Allocator allocator{.allocate = options.allocate, .release = options.release, .user = options.user};
    return guarded(allocator, [&]() -> leafbin_status {
        const Result<Level> opened = open(options.trusted != 0 ? Trust::trusted : Trust::verify);
        if (!opened) return failed_with(opened.error());
        auto made = std::make_unique<leafbin_level>(leafbin_level{allocator, *opened});
        if (options.with_objects != 0) {
            Result<SourceObjects> objects = SourceObjects::read(*opened);
            if (!objects) return failed_with(objects.error());
            made->objects = *std::move(objects);
        }
        *level = made.release();
        return LEAFBIN_OK;
    });
}

// Calls use(item) with entry `index` of a list, if there is one. `items_of` is the member function of Level or of
// leafbin_level that returns the list.
template <class ItemsOf, class Use>
leafbin_status with_item(const leafbin_level* level, ItemsOf items_of, std::uint32_t index, Use use) {
    if (level == nullptr) return misused("the level is null");
    const auto items = [&] {
        if constexpr (std::is_invocable_v<ItemsOf, const Level&>)
            return (level->level.*items_of)();
        else
            return (level->*items_of)();
    }();
    return index < items.size() ? use(items[index]) : misused("the index is out of range");
}

template <class Use>
leafbin_status with_mip(const leafbin_level* level, std::uint32_t texture, std::uint32_t index, Use use) {
    return with_item(level, &Level::textures, texture, [&](const Texture& own) {
        return index < own.mips.size() ? use(own, own.mips[index]) : misused("the mip level is out of range");
    });
}

leafbin_texture_map map_to_c(const TextureMap& map) {
    const auto code = [](int number) { return static_cast<std::uint32_t>(number); };
    return {.texture = map.texture,
            .uv_set = map.uv_set,
            .wrap_u = code(wrap_code(map.wrap_u)),
            .wrap_v = code(wrap_code(map.wrap_v)),
            .mag_filter = code(filter_code(map.mag_filter)),
            .min_filter = code(filter_code(map.min_filter, map.mip_filter)),
            .offset = {map.offset.x, map.offset.y},
            .scale = {map.scale.x, map.scale.y},
            .rotation = map.rotation};
}

std::uint32_t kind_of(const NodeDesc& node) {
    if (node.kind == NodeKind::light)
        return LEAFBIN_NODE_DIRECTIONAL_LIGHT + static_cast<std::uint32_t>(node.light.type);
    if (node.kind == NodeKind::camera) return LEAFBIN_NODE_CAMERA;
    return node.kind == NodeKind::mesh ? LEAFBIN_NODE_MESH : LEAFBIN_NODE_OTHER;
}

}  // namespace

leafbin_status leafbin_level_open(const char* path, const leafbin_open_options* options, leafbin_level** level) {
    return open_level(path, options, level, [&](Trust trust) { return Level::open(path_of_utf8(path), trust); });
}

leafbin_status leafbin_level_borrow(const void* bytes, size_t size, const leafbin_open_options* options,
                                    leafbin_level** level) {
    return open_level(bytes, options, level, [&](Trust trust) {
        return Level::borrow({static_cast<const std::byte*>(bytes), size}, trust);
    });
}

void leafbin_level_close(leafbin_level* level) {
    delete level;
}

leafbin_status leafbin_level_get_info(const leafbin_level* level, leafbin_level_info* info) {
    if (level == nullptr) return misused("the level is null");
    const Level& own = level->level;
    const VertexLayout layout = own.vertex_layout();
    const leafbin_level_info made{.index_bits = own.index_bits(),
                                  .origin = {own.origin().x, own.origin().y, own.origin().z},
                                  .bounds = to_c(own.bounds()),
                                  .vertex_stride = layout.stride,
                                  .normal_offset = layout.normal,
                                  .tangent_offset = layout.tangent,
                                  .uv0_offset = layout.uv0,
                                  .uv1_offset = layout.uv1,
                                  .color_offset = layout.color,
                                  .lightmap_offset = layout.lightmap,
                                  .buffer_count = count_of(own.vertex_buffers()),
                                  .bin_count = count_of(own.bins()),
                                  .material_count = count_of(own.materials()),
                                  .texture_count = count_of(own.textures()),
                                  .instance_count = count_of(own.instances()),
                                  .mesh_count = count_of(own.meshes()),
                                  .node_count = count_of(own.nodes()),
                                  .object_count = count_of(level->all_objects()),
                                  .lightmap_count = count_of(own.lightmaps()),
                                  .exposure = own.exposure(),
                                  .bins = view_as<leafbin_bin>(own.bins()),
                                  .instances = view_as<leafbin_instance>(own.instances()),
                                  .instance_lightmap_offsets = view_as<leafbin_vec3>(own.lightmap_offsets())};
    return write_struct(made, info);
}

leafbin_status leafbin_level_get_buffer(const leafbin_level* level, uint32_t index, leafbin_buffer* buffer) {
    return with_item(level, &Level::vertex_buffers, index, [&](const VertexBuffer& own) {
        const leafbin_buffer made{.vertex_count = own.vertex_count,
                                  .index_count = own.index_count,
                                  .vertices = own.vertices.data(),
                                  .indices = own.indices.data()};
        return write_struct(made, buffer);
    });
}

leafbin_status leafbin_level_get_material(const leafbin_level* level, uint32_t index, leafbin_material* material) {
    return with_item(level, &Level::materials, index, [&](const Material& m) {
        const auto [red, green, blue, alpha] = m.base_color;
        leafbin_material made{.property_count = count_of(m.properties),
                              .name = m.name.c_str(),
                              .base_color = {red, green, blue, alpha},
                              .emissive = to_c(m.emissive),
                              .metallic = m.metallic,
                              .roughness = m.roughness,
                              .normal_scale = m.normal_scale,
                              .occlusion_strength = m.occlusion_strength,
                              .alpha_cutoff = m.alpha_cutoff,
                              .alpha = static_cast<std::uint32_t>(m.alpha),
                              .two_sided = m.two_sided,
                              .unlit = m.unlit,
                              .collision_only = m.collision_only,
                              .is_solid = m.is_solid};
        for (std::size_t k = 0; k < map_count; ++k) made.maps[k] = map_to_c(*maps_of(m)[k]);
        return write_struct(made, material);
    });
}

leafbin_status leafbin_level_get_mip(const leafbin_level* level, uint32_t texture, uint32_t index, leafbin_mip* mip) {
    return with_mip(level, texture, index, [&](const Texture& whole, const Mip& own) {
        const leafbin_mip made{.format = static_cast<std::uint32_t>(whole.format),
                               .srgb = whole.srgb,
                               .mip_count = count_of(whole.mips),
                               .width = own.width,
                               .height = own.height,
                               .name = whole.name.c_str(),
                               .data = own.data.data(),
                               .size = own.data.size()};
        return write_struct(made, mip);
    });
}

leafbin_status leafbin_level_decode_mip(const leafbin_level* level, uint32_t texture, uint32_t index, void* rgba,
                                        size_t size) {
    return with_mip(level, texture, index, [&](const Texture& whole, const Mip& own) {
        if (rgba == nullptr || size < std::size_t{4} * own.width * own.height)
            return misused("there is too little room for the pixels");
        return guarded(level->allocator, [&]() -> leafbin_status {
            std::ranges::copy(decode_mip(whole.format, own), static_cast<std::uint8_t*>(rgba));
            return LEAFBIN_OK;
        });
    });
}

leafbin_status leafbin_level_get_lightmap(const leafbin_level* level, uint32_t index, leafbin_lightmap* lightmap) {
    return with_item(level, &Level::lightmaps, index, [&](const Lightmap& own) {
        const bool is_baked = !own.irradiance.empty();
        const leafbin_lightmap made{.width = own.width,
                                    .height = own.height,
                                    .lux_per_unit = own.lux_per_unit,
                                    .irradiance = is_baked ? own.irradiance.data() : nullptr,
                                    .direction = is_baked ? own.direction.data() : nullptr};
        return write_struct(made, lightmap);
    });
}

leafbin_status leafbin_level_get_mesh(const leafbin_level* level, uint32_t index, leafbin_mesh* mesh) {
    return with_item(level, &Level::meshes, index, [&](const Mesh& own) {
        const std::span<const Batch> batches = own.levels[0].batches;
        const leafbin_mesh made{.batch_count = count_of(batches),
                                .batches = view_as<leafbin_batch>(batches),
                                .name = own.name.c_str(),
                                .bounds = to_c(own.bounds)};
        return write_struct(made, mesh);
    });
}

leafbin_status leafbin_level_get_node(const leafbin_level* level, uint32_t index, leafbin_node* node) {
    return with_item(level, &Level::nodes, index, [&](const NodeDesc& own) {
        const auto [x, y, z, w] = own.transform.rotation;
        const Light& light = own.light;
        const leafbin_node made{.property_count = count_of(own.properties),
                                .name = own.name.c_str(),
                                .kind = kind_of(own),
                                .parent = own.parent,
                                .mesh = own.mesh,
                                .position = to_c(own.transform.position),
                                .rotation = {x, y, z, w},
                                .scale = to_c(own.transform.scale),
                                .model_scale = to_c(own.model_scale),
                                .color = {own.color.x, own.color.y, own.color.z, own.color.w},
                                .fov_y = own.lens.fov_y,
                                .light_color = to_c(light.color),
                                .intensity = light.intensity,
                                .range = light.range,
                                .softness = light.softness,
                                .inner_angle = light.inner_angle,
                                .outer_angle = light.outer_angle,
                                .is_baked = light.is_baked};
        return write_struct(made, node);
    });
}

leafbin_status leafbin_level_get_object(const leafbin_level* level, uint32_t index, leafbin_object* object) {
    return with_item(level, &leafbin_level::all_objects, index, [&](const SourceObject& own) {
        const leafbin_object made{.property_count = count_of(own.properties),
                                  .name = own.name.c_str(),
                                  .instances = own.instances.data(),
                                  .instance_count = count_of(own.instances),
                                  .parent = own.parent,
                                  .bounds = to_c(own.bounds)};
        return write_struct(made, object);
    });
}

leafbin_status leafbin_level_get_property(const leafbin_level* level, uint32_t owner_kind, uint32_t owner,
                                          uint32_t index, const char** key, const char** value) {
    const auto read = [&](const auto& own) -> leafbin_status {
        if (key == nullptr || value == nullptr || index >= own.properties.size())
            return misused("a pointer is null, or the index is out of range");
        *key = own.properties[index].key.c_str();
        *value = own.properties[index].value.c_str();
        return LEAFBIN_OK;
    };
    if (owner_kind == LEAFBIN_OF_MATERIAL) return with_item(level, &Level::materials, owner, read);
    if (owner_kind == LEAFBIN_OF_NODE) return with_item(level, &Level::nodes, owner, read);
    if (owner_kind == LEAFBIN_OF_OBJECT) return with_item(level, &leafbin_level::all_objects, owner, read);
    return misused("there is no such kind of owner");
}

leafbin_status leafbin_light_at(const leafbin_level* level, const leafbin_vec3* point, float radius,
                                leafbin_light* light) {
    if (level == nullptr || point == nullptr) return misused("a pointer is null");
    const BakedLight own = light_at(level->level, from_c(*point), radius);
    leafbin_light made{.key = to_c(own.key), .toward_key = to_c(own.toward_key)};
    for (std::size_t k = 0; k < own.harmonics.size(); ++k) made.harmonics[k] = to_c(own.harmonics[k]);
    return write_struct(made, light);
}
