#include "cli/inspect/lightmaps.h"

#include "cli/inspect/gather.h"
#include "compiler/support/bytes.h"
#include "compiler/support/raster.h"
#include "leafbin/query.h"
#include "runtime/level/level_data.h"
#include "runtime/level/light_formats.h"

namespace leafbin {
namespace {

Vec3 texel_of(const Lightmap& map, float x, float y) {
    const auto within = [](float at, std::uint32_t size) {
        return static_cast<std::size_t>(std::min(std::max(0.0F, at), static_cast<float>(size - 1)));
    };
    return decode_rgb9e5(
               load_at<std::uint32_t>(map.irradiance, 4 * (within(y, map.height) * map.width + within(x, map.width)))) *
           map.lux_per_unit;
}

Vec3 bilinear(const Lightmap& map, float x, float y) {
    const float left = std::floor(x - 0.5F);
    const float top = std::floor(y - 0.5F);
    const float across = x - 0.5F - left;
    const auto row = [&](float at) {
        return texel_of(map, left, at) * (1 - across) + texel_of(map, left + 1, at) * across;
    };
    return row(top) * (1.5F + top - y) + row(top + 1) * (y - 0.5F - top);
}

std::uint32_t step_for(const Lightmap& map, std::uint32_t largest) {
    return (std::max(map.width, map.height) - 1) / largest + 1;
}

Image blank_picture(const Lightmap& map, std::uint32_t step) {
    Image image{(map.width + step - 1) / step, (map.height + step - 1) / step};
    image.pixels.resize(std::size_t{image.width} * image.height, {0, 0, 0, 255});
    return image;
}

}  // namespace

std::optional<Vec3> lightmap_irradiance(const Level& level, Vec3 point, Vec3 normal) {
    // A surface is looked for within this many metres of the point.
    constexpr float reach = 0.01F;
    // A back face counts as this many metres further away, so that a front face in the same place is chosen over it.
    constexpr double back_face_penalty = 1e-5;
    std::vector<FoundTriangle> near;
    find_triangles(level, Sphere{point, reach}, near, {.collision_only = false, .non_solid = true});
    std::optional<Vec3> light;
    double least = infinity;
    for (const FoundTriangle& found : near) {
        const Material& material = level.materials()[found.material];
        const bool is_mirrored = found.instance != none && level.instances()[found.instance].is_mirrored();
        const std::array<Vertex, 3> vertices = level.triangle(found.triangle, 0);
        Corners corners{vertices[0].position, vertices[1].position, vertices[2].position};
        for (Vec3& corner : corners)
            corner = found.instance != none ? level.instances()[found.instance].place(corner) : corner;
        const double facing = dot(normalize(doubled_normal(corners)), DVec3(normal)) * (is_mirrored ? -1 : 1);
        const ClosestPoint closest = closest_on_triangle(DVec3(point), corners);
        // Of the triangles that meet at a corner, the one that faces the right way is meant.
        const double distance = length(closest.position - DVec3(point)) + reach * (1 - std::abs(facing)) +
                                (facing < 0 ? back_face_penalty : 0);
        if ((facing <= 0 && !material.two_sided) || distance >= least) continue;
        Vec3 place = found.instance != none ? level.lightmap_offsets()[found.instance] : Vec3{};
        const auto index = static_cast<std::size_t>(std::min(std::max(0.0F, place.z + vertices[0].lightmap.z),
                                                             static_cast<float>(level.lightmaps().size() - 1)));
        for (std::size_t k = 0; k < 3; ++k)
            place = place + vertices[k].lightmap.xyz() * static_cast<float>(closest.weights[k]);
        light = bilinear(level.lightmaps()[index], place.x + (facing < 0 ? vertices[0].lightmap.w : 0), place.y);
        least = distance;
    }
    return light;
}

float white_of(const Level& level) {
    // Light is shown as white once it reaches this value after the level's exposure has been applied.
    constexpr float exposed_white = 12;
    return exposed_white / level.exposure();
}

Image lightmap_picture(const Lightmap& map, float white, std::uint32_t largest) {
    const std::uint32_t step = step_for(map, largest);
    Image image = blank_picture(map, step);
    for (std::uint32_t y = 0; y < image.height; ++y) {
        for (std::uint32_t x = 0; x < image.width; ++x)
            image.pixels[std::size_t{y} * image.width + x] = encode_color(
                with_w(texel_of(map, static_cast<float>(x * step), static_cast<float>(y * step)) / white, 1));
    }
    return image;
}

std::vector<Image> density_pictures(const Level& level, std::uint32_t most, std::uint32_t largest) {
    assert(!level.lightmaps().empty());
    const std::uint32_t step = step_for(level.lightmaps()[0], largest);
    std::vector<Image> images(std::min(count_of(level.lightmaps()), most), blank_picture(level.lightmaps()[0], step));
    const Gathered gathered = gather_tree(level);
    for (const Triangle& triangle : gathered.soup.triangles) {
        const Vec4 first = gathered.soup.vertices[triangle.vertices[0]].lightmap;
        if (!(first.z >= 0 && first.z < static_cast<float>(images.size())) ||
            gathered.material_of(triangle).collision_only)
            continue;
        Image& image = images[static_cast<std::size_t>(first.z)];
        Corners placed;
        for (std::size_t k = 0; k < 3; ++k)
            placed[k] = gathered.soup.vertices[triangle.vertices[k]].lightmap.xyz() / static_cast<float>(step);
        const auto density = static_cast<float>(std::sqrt(area_of(placed) / area_of(gathered.corners(triangle))) *
                                                step * level.data().texel_size);
        const float stops = std::clamp(std::log2(density), -1.0F, 1.0F);
        const Rgba8 color =
            density > 0 ? encode_color({stops, 0.6F * (1 - std::abs(stops)), -stops, 1}) : Rgba8{128, 128, 128, 255};
        const auto paint = [&](std::uint32_t x, std::uint32_t y, DVec3 /*weights*/) {
            image.pixels[std::size_t{y} * image.width + x] = color;
        };
        // A chart of a single texel has no area, so it is drawn as a small triangle.
        if (placed[0] == placed[1] && placed[0] == placed[2])
            placed = {placed[0] - Vec3{1, 1, 0}, placed[0] + Vec3{1, 0, 0}, placed[0] + Vec3{0, 1, 0}};
        rasterise(placed, image.width, image.height, paint);
        for (Vec3& corner : placed) corner.x += first.w / static_cast<float>(step);
        if (first.w > 0) rasterise(placed, image.width, image.height, paint);
    }
    return images;
}

}  // namespace leafbin
