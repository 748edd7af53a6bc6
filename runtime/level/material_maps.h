// All of a material's maps as one list. Material::maps must keep its four entries, so later maps have fields of their
// own.
#pragma once

#include <algorithm>
#include <array>

#include "leafbin/content.h"

namespace leafbin {

/// The place of Material::occlusion_map in maps_of(). The others are at their values of Material::Map.
inline constexpr std::size_t occlusion_map = 4;
inline constexpr std::size_t map_count = 5;
static_assert(std::tuple_size_v<decltype(Material::maps)> == occlusion_map);

/// Returns a pointer to each of the material's maps.
template <class MaybeConstMaterial>
auto maps_of(MaybeConstMaterial& m) {
    return std::array{m.maps.data(), &m.maps[1], &m.maps[2], &m.maps[3], &m.occlusion_map};
}

/// True if any of the material's maps reads this set of texture coordinates.
inline bool reads_set(const Material& material, std::uint8_t uv_set) {
    return std::ranges::any_of(maps_of(material),
                               [&](const TextureMap* map) { return map->texture != none && map->uv_set == uv_set; });
}

}  // namespace leafbin
