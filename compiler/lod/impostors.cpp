#include "compiler/lod/impostors.h"

#include <map>

#include "compiler/core/angles.h"
#include "runtime/level/texture_format.h"

namespace leafbin {
namespace {

// Eight directions around the horizon, seven from above at an angle and one from overhead fill a 4x4 atlas.
constexpr std::uint32_t tiles_per_side = 4;
// Drawn at twice the stored size, for smooth edges.
constexpr std::uint32_t tile_size = 128;
// Between two directions a card is turned up to 25 degrees from the truth, so it is for specks this many pixels wide.
constexpr float size_per_error = 24;

std::vector<Vec3> view_directions() {
    std::vector<Vec3> directions;
    for (const auto& [count, rise] : {std::pair(8, 0.0), std::pair(7, 45.0), std::pair(1, 90.0)}) {
        for (int k = 0; k < count; ++k) {
            const double turn = 360.0 * k / count;
            directions.push_back(Vec3(DVec3{sin_degrees(turn) * cos_degrees(rise), sin_degrees(rise),
                                            cos_degrees(turn) * cos_degrees(rise)}));
        }
    }
    return directions;
}

class BaseColors {
public:
    explicit BaseColors(const Surfaces& surfaces) : surfaces_(surfaces) {}

    Vec4 at(const Material& material, const Vertex& vertex) {
        const TextureMap& map = material.maps[Material::base_color_map];
        Vec4 texel{1, 1, 1, 1};
        if (map.texture != none) {
            const Image& image = image_of(map.texture);
            const Vec2 uv = map.uv_set == 0 ? vertex.uv0 : vertex.uv1;
            const double degrees = map.rotation * (180 / std::numbers::pi);
            const double u = uv.x * map.scale.x;
            const double v = uv.y * map.scale.y;
            texel = decode_color(image.at(
                wrapped(u * cos_degrees(degrees) + v * sin_degrees(degrees) + map.offset.x, map.wrap_u, image.width),
                wrapped(v * cos_degrees(degrees) - u * sin_degrees(degrees) + map.offset.y, map.wrap_v, image.height)));
        }
        const auto product = [&](float Vec4::*channel) {
            return texel.*channel * material.base_color.*channel * vertex.color.*channel;
        };
        return {product(&Vec4::x), product(&Vec4::y), product(&Vec4::z), product(&Vec4::w)};
    }

private:
    static std::uint32_t wrapped(double coordinate, Wrap wrap, std::uint32_t size) {
        if (wrap == Wrap::repeat) coordinate -= std::floor(coordinate);
        if (wrap == Wrap::mirror) coordinate = std::abs(std::remainder(coordinate, 2));
        return coordinate > 0 ? static_cast<std::uint32_t>(std::min(coordinate * size, size - 1.0)) : 0;
    }

    const Image& image_of(std::uint32_t index) {
        Image& image = images_[index];
        if (image.pixels.empty()) {
            const EncodedTexture& texture = surfaces_.textures[index];
            image = image_of_mip(texture.format, {texture.width, texture.height, texture.data});
        }
        return image;
    }

    const Surfaces& surfaces_;
    std::map<std::uint32_t, Image> images_;
};

struct Card {
    Vec3 center;
    float radius = 0;
    Vec3 toward;
    Vec3 right;
    Vec3 down;

    /// In the pixels of its tile, with z toward the viewer.
    Vec3 project(Vec3 point) const {
        const Vec3 offset = (point - center) / radius;
        return {(dot(offset, right) + 1) * tile_size / 2, (dot(offset, down) + 1) * tile_size / 2, dot(offset, toward)};
    }
};

void draw_tile(const Soup& mesh, const Surfaces& surfaces, BaseColors& colors, const Card& card, Rgba8* tile) {
    std::vector<float> depths(std::size_t{tile_size} * tile_size, -infinity);
    for (const Triangle& triangle : mesh.triangles) {
        const Material& material = surfaces.materials[triangle.material];
        const std::array vertices{mesh.vertices[triangle.vertices[0]], mesh.vertices[triangle.vertices[1]],
                                  mesh.vertices[triangle.vertices[2]]};
        const Corners c{card.project(vertices[0].position), card.project(vertices[1].position),
                        card.project(vertices[2].position)};
        const double area = doubled_normal(c).z;
        if (area == 0 || (area > 0 && !material.two_sided) || material.collision_only) continue;
        const Box box = bounds_of(c);
        const auto pixel = [](float at) { return static_cast<std::uint32_t>(std::clamp(at, 0.0F, tile_size - 1.0F)); };
        for (std::uint32_t y = pixel(box.min.y); y <= pixel(box.max.y); ++y) {
            for (std::uint32_t x = pixel(box.min.x); x <= pixel(box.max.x); ++x) {
                const Vec3 p{static_cast<float>(x) + 0.5F, static_cast<float>(y) + 0.5F, 0};
                const DVec3 weights = DVec3{doubled_normal({p, c[1], c[2]}).z, doubled_normal({c[0], p, c[2]}).z,
                                            doubled_normal({c[0], c[1], p}).z} /
                                      area;
                const auto depth = static_cast<float>(dot(weights, DVec3{c[0].z, c[1].z, c[2].z}));
                if (std::min({weights.x, weights.y, weights.z}) < 0 || depth <= depths[y * tile_size + x]) continue;
                const Vec4 color = colors.at(material, mix(vertices, weights));
                if (material.alpha != AlphaMode::opaque && color.w < material.alpha_cutoff) continue;
                depths[y * tile_size + x] = depth;
                tile[y * tile_size * tiles_per_side + x] = encode_color({color.x, color.y, color.z, 1});
            }
        }
    }
}

void add_card(Soup& cards, const Card& card, std::uint32_t column, std::uint32_t row, std::uint32_t material) {
    const std::uint32_t first = count_of(cards.vertices);
    for (const Vec2 corner : {Vec2{0, 0}, Vec2{0, 1}, Vec2{1, 1}, Vec2{1, 0}}) {
        cards.vertices.push_back(
            {.position = card.center + (card.right * (corner.x * 2 - 1) + card.down * (corner.y * 2 - 1)) * card.radius,
             .normal = card.toward,
             .uv0 = {(static_cast<float>(column) + corner.x) / tiles_per_side,
                     (static_cast<float>(row) + corner.y) / tiles_per_side}});
    }
    cards.triangles.push_back({{first, first + 1, first + 2}, material});
    cards.triangles.push_back({{first, first + 2, first + 3}, material});
}

}  // namespace

ImpostorCards bake_impostors(const Soup& mesh, const std::string& name, const Box& bounds, Surfaces& surfaces,
                             bool lossless) {
    constexpr std::uint32_t side = tile_size * tiles_per_side;
    ImpostorCards cards{{}, view_directions(), diagonal_of(bounds) / size_per_error};
    Image atlas{side, side, std::vector<Rgba8>(std::size_t{side} * side)};
    BaseColors colors(surfaces);
    for (std::uint32_t k = 0; k < cards.directions.size(); ++k) {
        const Vec3 toward = cards.directions[k];
        const Vec3 right = toward.y < 0.99F ? normalize(cross(Vec3{0, 1, 0}, toward)) : Vec3{1, 0, 0};
        const Card card{bounds.center(), diagonal_of(bounds) / 2, toward, right, cross(right, toward)};
        const std::uint32_t column = k % tiles_per_side;
        const std::uint32_t row = k / tiles_per_side;
        draw_tile(mesh, surfaces, colors, card, &atlas.pixels[(std::size_t{row} * side + column) * tile_size]);
        add_card(cards.soup, card, column, row, count_of(surfaces.materials));
    }

    EncodedTexture texture = encode_texture(name + " impostors", std::move(atlas), TextureUse::color, lossless);
    texture.data.erase(texture.data.begin(),
                       texture.data.begin() + static_cast<std::ptrdiff_t>(mip_size(texture.format, side, side)));
    texture.width = texture.height = side / 2;
    Material material{.name = texture.name, .alpha = AlphaMode::mask, .alpha_cutoff = 0.4F};
    material.maps[Material::base_color_map] = {
        .texture = count_of(surfaces.textures), .wrap_u = Wrap::clamp, .wrap_v = Wrap::clamp};
    surfaces.materials.push_back(material);
    surfaces.textures.push_back(std::move(texture));
    return cards;
}

}  // namespace leafbin
