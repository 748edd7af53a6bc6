// Decides what a map's texture means and how it looks, from the options, its name, its Quake 3 shader and its Quake 2
// flags.
#include "compiler/import/map/textures.h"

#include "compiler/import/map/lights.h"
#include "compiler/import/map/meanings.h"
#include "compiler/support/text.h"

namespace leafbin {
namespace {

// The bits of Quake2Surface::flags.
constexpr std::uint32_t light_flag = 0x1;
constexpr std::uint32_t sky_flag = 0x4;
constexpr std::uint32_t warp_flag = 0x8;
constexpr std::uint32_t one_third_opaque_flag = 0x10;
constexpr std::uint32_t two_thirds_opaque_flag = 0x20;
constexpr std::uint32_t nodraw_flag = 0x80;
constexpr std::uint32_t hint_flag = 0x100;
constexpr std::uint32_t skip_flag = 0x200;

// The first row that has one of a face's flags wins.
constexpr auto meanings_of_flags = std::to_array<std::pair<std::uint32_t, TextureMeaning>>({
    {hint_flag | skip_flag, TextureMeaning::hint},
    {sky_flag, TextureMeaning::sky},
    {nodraw_flag, TextureMeaning::skip},
    {warp_flag, TextureMeaning::liquid},
    {one_third_opaque_flag | two_thirds_opaque_flag, TextureMeaning::fence},
});

// The opacity of liquids, unless the world has a `_wateralpha`.
constexpr double default_water_opacity = 0.75;
// The opacity that stands in for a shader's blend function, which a level cannot hold.
constexpr float translucent_shader_opacity = 0.5F;

// Meanings are compared by their order: the drawn ones, then the sky, and then the tool textures.
static_assert(std::max(TextureMeaning::solid, TextureMeaning::fence) < TextureMeaning::liquid &&
              TextureMeaning::liquid < TextureMeaning::sky);
static_assert(TextureMeaning::sky < std::min({TextureMeaning::skip, TextureMeaning::nodraw, TextureMeaning::clip,
                                              TextureMeaning::hint, TextureMeaning::trigger, TextureMeaning::origin}));

TextureMeaning meaning_by_name_or_flags(const std::string& name, std::uint32_t flags, const MapShader* shader) {
    const TextureMeaning usual = usual_meaning_of_texture(name);
    // The scripts of the tool textures say less than their names do.
    if (usual > TextureMeaning::sky) return usual;
    if (shader != nullptr && shader->meaning) return *shader->meaning;
    for (const auto& [mask, meaning] : meanings_of_flags) {
        if ((flags & mask) != 0) return meaning;
    }
    return usual;
}

}  // namespace

MapTextures::MapTextures(Import& import, const MapFile& map, const MapEntity& world)
    : import_(import),
      is_quake3_(map.is_quake3),
      water_opacity_(static_cast<float>(std::clamp(world.number("_wateralpha", default_water_opacity), 0.0, 1.0))),
      images_(import, world.text("wad").empty() ? world.text("_wad") : world.text("wad")) {
    std::vector<Path> folders = game_folders(import);
    for (Path& folder : folders) folder /= "scripts";
    if (is_quake3_) shaders_ = read_shaders(import, folders);
    for (const MapEntity& entity : map.entities) {
        if (entity.text("_surface").empty() ||
            meaning_of_class(entity.class_name(), import.options()) != ClassMeaning::light)
            continue;
        Vec3& glow = glows_[lower_case(entity.text("_surface"))];
        glow = glow + glow_of_surface_light(entity);
    }
}

MapTexture MapTextures::describe(const std::string& name, std::uint32_t flags, std::uint32_t value) {
    const auto script = shaders_.find(name);
    const MapShader plain;
    const MapShader& shader = script != shaders_.end() ? script->second : plain;
    MapTexture texture{.name = name, .shader = script != shaders_.end() ? &script->second : nullptr};
    const std::optional<TextureMeaning> given = given_meaning_of_texture(name, import_.options());
    texture.meaning = given.value_or(meaning_by_name_or_flags(name, flags, texture.shader));
    const bool is_liquid = texture.meaning == TextureMeaning::liquid;
    texture.is_drawn = texture.meaning <= TextureMeaning::liquid && !(is_liquid && name.ends_with("skip"));
    texture.is_solid = shader.is_solid && !is_liquid && texture.meaning != TextureMeaning::nodraw;
    if (!texture.is_drawn) return texture;

    texture.image = images_.find(name, texture.meaning == TextureMeaning::fence, shader.images);
    if (texture.image.has_alpha && !given && texture.meaning == TextureMeaning::solid && texture.shader == nullptr)
        texture.meaning = TextureMeaning::fence;
    texture.two_sided = shader.two_sided || is_liquid;
    // Lava and teleporters are opaque, and glow.
    const bool is_molten =
        is_liquid && (name.find("lava") != std::string::npos || name.find("tele") != std::string::npos);
    if (is_liquid && !is_molten) texture.opacity = water_opacity_;
    if (shader.is_translucent) texture.opacity = translucent_shader_opacity;
    if ((flags & two_thirds_opaque_flag) != 0) texture.opacity = 2.0F / 3;
    if ((flags & one_third_opaque_flag) != 0) texture.opacity = 1.0F / 3;
    texture.glow = Vec3{1, 1, 1} * std::max(glow_of_value(shader.surface_light + value), is_molten ? 1.0F : 0.0F);
    if (const auto glow = glows_.find(name); glow != glows_.end()) texture.glow = glow->second;
    return texture;
}

const MapTexture& MapTextures::find(const std::string& name, const Quake2Surface& surface) {
    // Quake 3's editors go on writing Quake 2's flags, but its compiler ignores them.
    const std::uint32_t flags = is_quake3_ ? 0 : surface.flags;
    const std::uint32_t value = (flags & light_flag) != 0 ? surface.value : 0;
    const auto [known, is_new] = known_.try_emplace({name, flags, value});
    if (is_new) known->second = &textures_.emplace_back(describe(name, flags, value));
    return *known->second;
}

std::uint32_t MapTextures::material_of(const MapTexture& texture, bool is_solid) {
    const auto [known, is_new] = materials_.try_emplace({&texture, is_solid});
    if (!is_new) return known->second;
    if (!texture.image.complaint.empty()) import_.warn(texture.image.complaint);
    SourceMaterial source{{.name = texture.name,
                           .base_color = {1, 1, 1, texture.opacity},
                           .emissive = texture.glow,
                           .two_sided = texture.two_sided,
                           .collision_only = !texture.is_drawn,
                           .is_solid = is_solid}};
    source.material.maps[Material::base_color_map].texture = texture.image.image;
    if (texture.glow != Vec3{}) source.material.maps[Material::emissive_map].texture = texture.image.image;
    source.infer_alpha = texture.meaning == TextureMeaning::fence || texture.opacity < 1;
    source.is_sky = texture.meaning == TextureMeaning::sky;
    known->second = import_.add_material(std::move(source));
    return known->second;
}

}  // namespace leafbin
