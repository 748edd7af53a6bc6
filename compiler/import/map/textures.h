// What each of a map's textures means and looks like, and the materials that are made of them.
#pragma once

#include <deque>

#include "compiler/import/map/images.h"
#include "compiler/import/map/shaders.h"

namespace leafbin {

struct MapTexture {
    std::string name;
    TextureMeaning meaning = TextureMeaning::solid;
    /// False for the textures that players never see, and for a liquid whose name ends in "skip".
    bool is_drawn = true;
    bool is_solid = true;
    bool two_sided = false;
    float opacity = 1;
    /// The emissive factor: the image is multiplied by this to give the light that the surface emits.
    Vec3 glow;
    MapImage image;
    /// The texture's Quake 3 shader, or null if it has none.
    const MapShader* shader = nullptr;
};

class MapTextures {
public:
    MapTextures(Import& import, const MapFile& map, const MapEntity& world);

    /// Returns the texture as a face with these flags shows it. The reference is valid for the life of the MapTextures.
    const MapTexture& find(const std::string& name, const Quake2Surface& surface = {});
    /// Returns an index into Assets::materials.
    std::uint32_t material_of(const MapTexture& texture, bool is_solid);

    /// Every texture that find() has returned, in the order of first use.
    const std::deque<MapTexture>& all() const { return textures_; }

private:
    MapTexture describe(const std::string& name, std::uint32_t flags, std::uint32_t value);

    Import& import_;
    bool is_quake3_;
    float water_opacity_;
    MapImages images_;
    std::map<std::string, MapShader> shaders_;
    /// The emissive factors that lights with `_surface` give, by the texture's name.
    std::map<std::string, Vec3> glows_;
    std::deque<MapTexture> textures_;
    std::map<std::tuple<std::string, std::uint32_t, std::uint32_t>, const MapTexture*> known_;
    std::map<std::pair<const MapTexture*, bool>, std::uint32_t> materials_;
};

}  // namespace leafbin
