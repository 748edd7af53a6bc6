// Renders impostors: pictures of a mesh from 16 directions, drawn without a GPU into one atlas. Each picture goes on a
// square card through the mesh's centre, and from afar the runtime draws the card that best faces the camera.
#include <cassert>

#include "compiler/lod/stage.h"
#include "compiler/model/attributes.h"
#include "compiler/model/map_sampler.h"
#include "compiler/support/angles.h"
#include "compiler/support/clear_texels.h"
#include "compiler/support/raster.h"

namespace leafbin {
namespace {

// Views that are evenly spaced around the vertical axis, all at one angle above the horizon.
struct ViewRing {
    std::uint32_t count;
    double elevation_degrees;
};
constexpr std::array<ViewRing, 3> view_rings{{{8, 0}, {7, 45}, {1, 90}}};
// The atlas is a square with one tile for each view.
constexpr std::uint32_t tiles_per_side = 4;
// The side of a tile as it is drawn, in pixels. The atlas is then halved, which smooths the edges.
constexpr std::uint32_t tile_size = 128;
constexpr std::uint32_t atlas_size = tile_size * tiles_per_side;
// A mesh's diagonal divided by its impostors' error. With one pixel of error allowed, a card is drawn only when the
// mesh is at most this many pixels across, because a camera between two views sees a picture that is about 25 degrees
// off.
constexpr float card_size_per_error = 24;
// A card's texel is drawn if the mesh covers at least this share of it.
constexpr float card_alpha_cutoff = 0.4F;
// A view direction with at least this y counts as vertical, so that the y axis cannot be its card's upward direction.
constexpr float least_vertical_y = 0.99F;

// Returns unit vectors from the mesh toward the viewers.
std::vector<Vec3> view_directions() {
    std::vector<Vec3> directions;
    for (const auto& [count, rise] : view_rings) {
        for (std::uint32_t k = 0; k < count; ++k) {
            const double turn = 360.0 * k / count;
            directions.push_back(Vec3(DVec3{sin_degrees(turn) * cos_degrees(rise), sin_degrees(rise),
                                            cos_degrees(turn) * cos_degrees(rise)}));
        }
    }
    assert(count_of(directions) <= tiles_per_side * tiles_per_side && "each view needs a tile of the atlas");
    return directions;
}

Vec4 base_color_at(const LevelDraft& draft, const Material& material, const Vertex& vertex) {
    const TextureMap& map = material.maps[Material::base_color_map];
    const MapSampler sampler(map, map.texture != none ? &draft.textures[map.texture].image : nullptr);
    return product(product(decode_color(sampler.at(vertex)), material.base_color), vertex.color);
}

struct Card {
    Vec3 center;
    /// Half of the card's side.
    float radius = 0;
    /// The unit vector toward the viewer.
    Vec3 toward;
    /// The unit vectors along which the x and y of the card's tile increase.
    Vec3 right, down;

    /// Projects a point orthographically. The result's x and y are in pixels of the tile, and its z grows toward the
    /// viewer.
    Vec3 project(Vec3 point) const {
        const Vec3 offset = (point - center) / radius;
        return {(dot(offset, right) + 1) * tile_size / 2, (dot(offset, down) + 1) * tile_size / 2, dot(offset, toward)};
    }
};

// Draws the mesh's base colour, unlit. `tile` points to the top left pixel of the card's tile in the atlas.
void draw_tile(const Soup& mesh, const LevelDraft& draft, const Card& card, Rgba8* tile) {
    std::vector<float> depths(std::size_t{tile_size} * tile_size, -infinity);
    for (const Triangle& triangle : mesh.triangles) {
        const Material& material = draft.materials[mesh.material_of(triangle)];
        const std::array vertices{mesh.vertices[triangle.vertices[0]], mesh.vertices[triangle.vertices[1]],
                                  mesh.vertices[triangle.vertices[2]]};
        const Corners c{card.project(vertices[0].position), card.project(vertices[1].position),
                        card.project(vertices[2].position)};
        // The tile's y runs down, so a triangle that faces the viewer winds clockwise in it.
        const bool faces_away = doubled_normal(c).z > 0;
        if ((faces_away && !material.two_sided) || material.collision_only) continue;
        rasterise(c, tile_size, tile_size, [&](std::uint32_t x, std::uint32_t y, DVec3 weights) {
            const float depth = depth_at(c, weights);
            if (depth <= depths[y * tile_size + x]) return;
            const Vec4 color = base_color_at(draft, material, mix(vertices, weights));
            if (material.alpha != AlphaMode::opaque && color.w < material.alpha_cutoff) return;
            depths[y * tile_size + x] = depth;
            tile[y * atlas_size + x] = encode_color(with_w(color.xyz(), 1));
        });
    }
}

void add_card(Soup& cards, const Card& card, std::uint32_t column, std::uint32_t row) {
    const std::uint32_t first = count_of(cards.vertices);
    for (const Vec2 corner : {Vec2{0, 0}, Vec2{0, 1}, Vec2{1, 1}, Vec2{1, 0}}) {
        cards.points.push_back(card.center +
                               (card.right * (corner.x * 2 - 1) + card.down * (corner.y * 2 - 1)) * card.radius);
        cards.add_vertex({.normal = card.toward,
                          .uv0 = {(static_cast<float>(column) + corner.x) / tiles_per_side,
                                  (static_cast<float>(row) + corner.y) / tiles_per_side}},
                         count_of(cards.points) - 1);
    }
    cards.triangles.push_back({{first, first + 1, first + 2}});
    cards.triangles.push_back({{first, first + 2, first + 3}});
}

void render_cards(DraftMesh& mesh, LevelDraft& draft) {
    assert(mesh.impostors.empty() && mesh.impostor_cards.triangles.empty() && "impostor k has tile k and card k");
    const Box& bounds = mesh.bounds;
    Image atlas{atlas_size, atlas_size, std::vector<Rgba8>(std::size_t{atlas_size} * atlas_size)};
    for (const Vec3 toward : view_directions()) {
        const std::uint32_t k = count_of(mesh.impostors);
        mesh.impostors.push_back({toward});
        const Vec3 right = toward.y < least_vertical_y ? normalize(cross(Vec3{0, 1, 0}, toward)) : Vec3{1, 0, 0};
        const Card card{.center = bounds.center(),
                        .radius = diagonal_of(bounds) / 2,
                        .toward = toward,
                        .right = right,
                        .down = cross(right, toward)};
        const std::uint32_t column = k % tiles_per_side;
        const std::uint32_t row = k / tiles_per_side;
        draw_tile(mesh.soup, draft, card, &atlas.pixels[(std::size_t{row} * atlas_size + column) * tile_size]);
        add_card(mesh.impostor_cards, card, column, row);
    }
    fill_clear_texels(atlas);
    mesh.impostor_cards.tags = {{.material = count_of(draft.materials)}};
    mesh.impostor_error = diagonal_of(bounds) / card_size_per_error;

    Material material{.name = mesh.name + " impostors", .alpha = AlphaMode::mask, .alpha_cutoff = card_alpha_cutoff};
    material.maps[Material::base_color_map] = {
        .texture = count_of(draft.textures), .wrap_u = Wrap::clamp, .wrap_v = Wrap::clamp};
    draft.textures.push_back(
        {material.name, halve(atlas, TextureUse::color), TextureUse::color, material.alpha_cutoff});
    draft.materials.push_back(material);
    draft.attributes |= attribute_bit<&Vertex::uv0>;
}

}  // namespace

void render_impostors(LevelDraft& draft, Context& context) {
    if (!wants_lod(context.options())) return;
    for (DraftMesh& mesh : draft.meshes) {
        if (!mesh.wants_impostors || mesh.soup.triangles.empty()) continue;
        context.begin_stage("impostors");
        render_cards(mesh, draft);
    }
}

}  // namespace leafbin
