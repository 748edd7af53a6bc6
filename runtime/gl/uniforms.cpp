#include "runtime/gl/uniforms.h"

#include <algorithm>

#include "runtime/math/placement.h"

namespace leafbin {
namespace {

// The least difference between the cosines of a spot light's two angles. It keeps a hard-edged cone from dividing by 0.
constexpr float least_cone_fade = 0.001F;

// Stored tangents follow the mesh's own coordinates. If a transform rotates or mirrors the normal map, the slopes in it
// must be rotated or mirrored back. Returns that matrix, column by column.
std::array<float, 4> turn_of(const TextureMap& map) {
    const float cosine = std::cos(map.rotation);
    const float sine = std::sin(map.rotation);
    const float u = map.scale.x < 0 ? -1 : 1;
    const float v = map.scale.y < 0 ? -1 : 1;
    return {u * cosine, -v * sine, u * sine, v * cosine};
}

}  // namespace

FrameUniforms::FrameUniforms(const Camera& camera, const Projection& projection, std::span<const PlacedLight> placed,
                             const DrawOptions& options, bool is_for_baked)
    : view_projection(camera.view_projection),
      eye(with_w(projection.eye(), projection.is_perspective() ? 1 : 0)),
      is_mirrored(projection.is_mirrored()),
      ambient(options.ambient),
      are_stand_ins(placed.empty() && !is_for_baked) {
    // A scene with no lights gets a sun, and a weak fill light that gives shape to what faces away from the sun.
    const std::array<PlacedLight, 2> daylight{
        {{{LightType::directional, {1, 0.96F, 0.88F}, 1.7F}, {}, normalize(Vec3{-0.4F, -0.75F, -0.55F})},
         {{LightType::directional, {0.85F, 0.92F, 1}, 0.6F}, {}, normalize(Vec3{0.9F, 0.15F, 0.35F})}}};
    // For baked surfaces the shader applies the exposure, which depends on their level.
    const float unbaked_exposure = are_stand_ins ? options.ambient : options.exposure;
    const float exposure = is_for_baked ? 1 : unbaked_exposure;
    for (const auto& [light, position, direction] : are_stand_ins ? daylight : placed) {
        if (light_count == max_lights) break;
        if (is_for_baked && light.is_baked) continue;
        const bool is_distant = light.type == LightType::directional;
        const float sharpness =
            1 / std::max(std::cos(light.inner_angle) - std::cos(light.outer_angle), least_cone_fade);
        Vec4* packed = &lights[std::size_t{3} * light_count];
        ++light_count;
        packed[0] = is_distant ? with_w(-direction, 0) : with_w(position, 1 + light.softness * light.softness);
        packed[1] = with_w(light.color * (light.intensity * exposure),
                           !is_distant && light.range > 0 ? 1 / (light.range * light.range) : 0);
        packed[2] = light.type == LightType::spot
                        ? with_w(-direction * sharpness, -std::cos(light.outer_angle) * sharpness)
                        : Vec4{0, 0, 0, 1};
    }
}

void set_frame(const Program& program, const FrameUniforms& frame) {
    glUniformMatrix4fv(program.view_projection, 1, GL_FALSE, frame.view_projection.m.data());
    glUniform4fv(program.eye, 1, &frame.eye.x);
    glUniform1f(program.ambient, frame.ambient);
    glUniform1f(program.stand_in_lights, frame.are_stand_ins ? 1 : 0);
    glUniform1i(program.light_count, frame.light_count);
    glUniform4fv(program.lights, 3 * frame.light_count, &frame.lights[0].x);
}

void set_material(const Program& program, const Material& material, bool blended) {
    std::array<Vec4, 2 * map_count> rows{};
    std::array<Vec2, map_count> offsets{};
    for (std::size_t k = 0; k < map_count; ++k) {
        const TextureMap& map = *maps_of(material)[k];
        const auto row = [&](float u, float v) {
            return map.uv_set == 0 ? Vec4{u * map.scale.x, v * map.scale.y, 0, 0}
                                   : Vec4{0, 0, u * map.scale.x, v * map.scale.y};
        };
        rows[2 * k] = row(std::cos(map.rotation), std::sin(map.rotation));
        rows[2 * k + 1] = row(-std::sin(map.rotation), std::cos(map.rotation));
        offsets[k] = map.offset;
    }
    glUniform4fv(program.map_rows, 2 * map_count, &rows[0].x);
    glUniform2fv(program.map_offsets, map_count, &offsets[0].x);
    glUniform1f(program.occlusion_strength, material.occlusion_strength);
    glUniform4f(program.base_color, material.base_color.x, material.base_color.y, material.base_color.z,
                material.alpha == AlphaMode::opaque ? 1 : material.base_color.w);
    glUniform1f(program.least_alpha, blended ? 0 : 1);
    glUniformMatrix2fv(program.normal_map_turn, 1, GL_FALSE, turn_of(material.maps[Material::normal_map]).data());
    glUniform3fv(program.emissive, 1, &material.emissive.x);
    glUniform4f(program.surface, material.metallic, material.roughness, material.normal_scale, material.alpha_cutoff);
}

void set_baked_light(const Program& program, const RenderItem& item, std::span<const Instance> instances,
                     const DrawOptions& options) {
    const BakedLight* light = item.baked_light;
    const float own = light != nullptr ? light->exposure : item.level->exposure();
    const float exposure = (options.baked_exposure > 0 ? options.baked_exposure : own) * options.exposure;
    // Artists set an emissive colour by how it looks on their screen, so it is not dimmed along with daylight.
    glUniform3f(program.baked_scales, light != nullptr ? 1 : item.level->lightmaps()[0].lux_per_unit, exposure,
                std::max(exposure, options.exposure));
    if (light != nullptr) {
        std::array<Vec3, 11> packed{light->key, light->toward_key};
        std::ranges::copy(light->harmonics, packed.begin() + 2);
        glUniform3fv(program.probe_light, packed.size(), &packed[0].x);
        return;
    }
    assert(!instances.empty() && instances.size() <= max_lightmapped_instances);
    std::array<Vec3, max_lightmapped_instances> offsets;
    for (std::size_t k = 0; k < instances.size(); ++k) offsets[k] = instances[k].lightmap_offset.value_or(Vec3{});
    glUniform3fv(program.lightmap_offsets, static_cast<GLsizei>(instances.size()), &offsets[0].x);
    const Mat4& level = instances[0].lightmap_offset ? item.outer_model : instances[0].model;
    const std::array turn{normalize(level.column(0)), normalize(level.column(1)), normalize(level.column(2))};
    glUniformMatrix3fv(program.level_turn, 1, GL_FALSE, &turn[0].x);
}

void set_instances(const Program& program, std::span<const Instance> instances, const Mat4& outer_model) {
    assert(instances.size() <= max_instances);
    // A level's matrix must go through the same arithmetic for its merged triangles as for its instances, or cracks
    // would open between them. So the matrix of a lone instance is sent as the outer one.
    const bool swaps = instances.size() == 1 && outer_model == Mat4{};
    std::array<Vec4, 4 * max_instances> packed;
    std::ranges::copy(instance_with(swaps ? instances[0].model : outer_model).rows, packed.data());
    glUniform4fv(program.outer_rows, 3, &packed[0].x);
    for (std::size_t k = 0; k < instances.size(); ++k) {
        std::ranges::copy(instance_with(swaps ? outer_model : instances[k].model).rows, &packed[4 * k]);
        packed[4 * k + 3] = instances[k].color;
    }
    glUniform4fv(program.instances, static_cast<GLsizei>(4 * instances.size()), &packed[0].x);
}

}  // namespace leafbin
