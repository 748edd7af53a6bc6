// Collects the light sources of a draft: makes lamps of its lights and of a panorama's bright spots, and clusters its
// emissive triangles.
#include "compiler/light/sources.h"

#include <numeric>

#include "compiler/light/sampling.h"

namespace leafbin {
namespace {

// The sun's angular radius, in radians. It is twice the real one, because a sharper shadow only shows the texels.
constexpr float sun_radius = 0.01F;
// The radius of a point or spot light, in metres.
constexpr float bulb_radius = 0.08F;
// The sky of a scene that has no light of its own, in cd/m².
constexpr Vec3 default_sky{2000, 2600, 3600};
// The sun of such a scene, in lux.
constexpr Vec3 default_sunlight{40'000, 37'000, 32'000};
constexpr Vec3 default_sun_direction{-0.4F, -0.75F, -0.55F};
// A texel of a panorama belongs to a bright spot if it has more than this many times the mean luminance. Gather rays
// would hit such spots too seldom, so they become suns.
constexpr float spot_brightness = 12;
// A spot takes in the bright texels within this cosine, about 10 degrees, of its brightest one.
constexpr float spot_cosine = 0.985F;
// Only this many spots become suns. Any others stay in the panorama, and make the light noisy.
constexpr std::size_t max_spots = 12;
// The most clusters of emissive triangles. Every EmitterSampler weighs each of them.
constexpr std::size_t max_emitters = 512;
// The least difference between the cosines of a spot light's two angles, as in KHR_lights_punctual.
constexpr float least_cone_falloff = 0.001F;

SizedLamp sun_of(Vec3 direction, Vec3 lux, float radius = sun_radius) {
    return {{.direction = Vec3(normalize(DVec3(direction))),
             .strength = lux,
             .type = static_cast<std::uint32_t>(LightType::directional)},
            radius};
}

// The radius of a bulb, shrunk so that it does not reach through a wall beside it.
float radius_at(Vec3 position, const Tracer& tracer) {
    constexpr std::uint32_t rays = 32;
    float radius = bulb_radius;
    for (std::uint32_t ray = 0; ray < rays; ++ray) {
        const Vec3 direction = on_sphere(sample_point(ray, sample_seed::enclosure));
        const std::optional<TracedHit> hit = tracer.nearest_wall(position, direction, 2 * radius);
        if (hit) radius = hit->distance / 2;
    }
    return radius;
}

// True if every ray from a light meets a wall close by.
bool is_shut_in(Vec3 position, const Tracer& tracer) {
    constexpr std::uint32_t rays = 256;
    // In metres. A larger closed space is taken to be a room that is meant to be lit.
    constexpr float largest_shade = 0.5F;
    for (std::uint32_t ray = 0; ray < rays; ++ray) {
        const Vec3 direction = on_sphere(sample_point(ray, sample_seed::enclosure));
        if (!tracer.nearest_wall(position, direction, largest_shade)) return false;
    }
    return true;
}

std::vector<SizedLamp> lamps_of(std::span<const NodeDesc> nodes, const Tracer& tracer,
                                std::vector<std::string>& shut_in) {
    std::vector<SizedLamp> lamps;
    std::vector<Mat4> worlds;
    for (const NodeDesc& node : nodes) {
        assert((node.parent == none || node.parent < worlds.size()) && "parents come before their children");
        const Mat4 world = (node.parent != none ? worlds[node.parent] : Mat4{}) * to_matrix(node.transform);
        worlds.push_back(world);
        const Light& light = node.light;
        const Vec3 strength = max_each({}, light.color * light.intensity);
        if (!light.is_baked || !(largest(strength) > 0) || !is_finite(strength)) continue;
        const Vec3 forward = -normalize(world.column(2));
        if (light.type == LightType::directional) {
            if (forward != Vec3{}) lamps.push_back(sun_of(forward, strength));
            continue;
        }
        const Vec3 position = world.column(3);
        if (is_shut_in(position, tracer)) shut_in.push_back(node.name);
        Lamp lamp{.position = position,
                  .direction = forward,
                  .strength = strength,
                  .range = light.range,
                  .type = static_cast<std::uint32_t>(light.type),
                  .softness = light.softness};
        if (light.type == LightType::spot) {
            lamp.cone_scale =
                1 / std::max(least_cone_falloff, std::cos(light.inner_angle) - std::cos(light.outer_angle));
            lamp.cone_offset = -std::cos(light.outer_angle) * lamp.cone_scale;
        }
        lamps.push_back({lamp, radius_at(position, tracer)});
    }
    return lamps;
}

// An emissive triangle of one body.
struct EmissiveTriangle {
    std::uint32_t body = 0;
    std::uint32_t triangle = 0;
    // Its mean luminance times its area, in candela.
    float power = 0;
    Box bounds;
};

std::vector<EmissiveTriangle> emissive_triangles(const LevelDraft& draft, const Bodies& bodies,
                                                 const MaterialSampler& materials) {
    // The mean luminance of a triangle is estimated from this many points.
    constexpr std::uint32_t samples = 16;
    // Those points can miss a small bright part of a texture, so every triangle is given this share of its material's
    // emissive colour as well, and none is ruled out.
    constexpr float assumed_share = 1e-3F;
    // For each group, its emissive triangles and their mean luminance.
    std::vector<std::vector<std::pair<std::uint32_t, float>>> of_groups(bodies.groups.size());
    for (std::size_t g = 0; g < of_groups.size(); ++g) {
        for (std::uint32_t t = bodies.groups[g].triangles.first; t < bodies.groups[g].triangles.end(); ++t) {
            const Material& material = materials.material_of(t);
            if (material.collision_only || !(largest(material.emissive) > 0)) continue;
            float radiance = assumed_share * largest(material.emissive);
            for (std::uint32_t k = 0; k < samples; ++k)
                radiance += luminance(materials.emission({t, on_triangle(sample_point(k, t))})) / samples;
            of_groups[g].emplace_back(t, radiance);
        }
    }
    std::vector<EmissiveTriangle> emissive;
    for (std::uint32_t b = 0; b < bodies.all.size(); ++b) {
        for (const auto& [triangle, radiance] : of_groups[bodies.all[b].group]) {
            const Corners corners = bodies.all[b].corners(draft.soup.corners(draft.soup.triangles[triangle]));
            const float power = radiance * static_cast<float>(area_of(corners));
            if (power > 0)
                emissive.push_back({.body = b, .triangle = triangle, .power = power, .bounds = bounds_of(corners)});
        }
    }
    return emissive;
}

// Clusters the triangles into at most `most` emitters, by splitting their box at the middle of its longest axis until
// each cluster is small.
void add_emitters(std::span<EmissiveTriangle> emissive, std::size_t most, std::vector<Emitter>& emitters) {
    // The diagonal of a cluster that needs no more splitting, in metres.
    constexpr float small_size = 1;
    Emitter whole;
    for (const EmissiveTriangle& triangle : emissive) whole.bounds.add(triangle.bounds);
    if (most > 1 && emissive.size() > 1 && diagonal_of(whole.bounds) > small_size) {
        const std::size_t axis = largest_axis(whole.bounds.size());
        const auto upper = std::stable_partition(emissive.begin(), emissive.end(), [&](const EmissiveTriangle& g) {
            return g.bounds.center()[axis] < whole.bounds.center()[axis];
        });
        const bool is_one_sided = upper == emissive.begin() || upper == emissive.end();
        const std::size_t lower = is_one_sided ? emissive.size() / 2 : upper - emissive.begin();
        add_emitters(emissive.first(lower), most / 2, emitters);
        add_emitters(emissive.subspan(lower), most / 2, emitters);
        return;
    }
    double power = 0;
    for (const EmissiveTriangle& each : emissive) {
        power += each.power;
        whole.members.push_back(
            {.body = each.body, .triangle = each.triangle, .power_so_far = static_cast<float>(power)});
    }
    if (!emissive.empty()) emitters.push_back(std::move(whole));
}

// The direction of a texel of an equirectangular panorama, and its solid angle in steradians.
std::pair<Vec3, float> panorama_texel(const HdrImage& image, std::size_t texel) {
    assert(image.pixels.size() == std::size_t{image.width} * image.height);
    const std::size_t row = texel / image.width;
    const float longitude =
        2 * pi * ((static_cast<float>(texel % image.width) + 0.5F) / static_cast<float>(image.width) - 0.5F);
    const float from_zenith = pi * (static_cast<float>(row) + 0.5F) / static_cast<float>(image.height);
    const float ring = std::sin(from_zenith);
    return {{ring * std::sin(longitude), std::cos(from_zenith), -ring * std::cos(longitude)},
            2 * pi * pi * ring / static_cast<float>(image.pixels.size())};
}

}  // namespace

Sources::Sources(const LevelDraft& draft, const Bodies& bodies, const MaterialSampler& materials, const Tracer& tracer,
                 const CompileOptions& options)
    : even_sky_(draft.sky->of_scenes), sky_image_(draft.sky->image) {
    lamps = lamps_of(draft.nodes, tracer, shut_in);
    if (options.sun && options.sun->w > 0) lamps.push_back(sun_of(options.sun->xyz(), Vec3{1, 1, 1} * options.sun->w));
    if (sky_image_.pixels.empty()) even_sky_ = even_sky_ + draft.sky->color.value_or(Vec3{});
    for (Vec3& pixel : sky_image_.pixels)
        pixel = is_finite(pixel) ? product(pixel, draft.sky->color.value_or(Vec3{1, 1, 1})) : Vec3{};
    make_lamps_of_bright_spots();
    std::vector<EmissiveTriangle> emissive = emissive_triangles(draft, bodies, materials);
    add_emitters(emissive, max_emitters, emitters);
    if (lamps.empty() && emitters.empty() && sky_image_.pixels.empty() && even_sky_ == Vec3{} && !options.sky &&
        !options.sun) {
        even_sky_ = default_sky;
        lamps.push_back(sun_of(default_sun_direction, default_sunlight));
    }
}

void Sources::make_lamps_of_bright_spots() {
    std::vector<Vec3>& pixels = sky_image_.pixels;
    double mean = 0;
    for (std::size_t k = 0; k < pixels.size(); ++k)
        mean += luminance(pixels[k]) * panorama_texel(sky_image_, k).second / (4 * pi);
    const auto ceiling = static_cast<float>(spot_brightness * mean);
    std::vector<std::size_t> bright;
    for (std::size_t k = 0; k < pixels.size(); ++k) {
        if (luminance(pixels[k]) > ceiling) bright.push_back(k);
    }
    std::ranges::stable_sort(bright, std::greater(), [&](std::size_t k) { return luminance(pixels[k]); });
    for (std::size_t spot = 0; spot < max_spots && !bright.empty(); ++spot) {
        const Vec3 center = panorama_texel(sky_image_, bright[0]).first;
        DVec3 lux;
        DVec3 toward;
        std::erase_if(bright, [&](std::size_t k) {
            const auto [direction, size] = panorama_texel(sky_image_, k);
            if (dot(direction, center) < spot_cosine) return false;
            // The texel keeps the sky's mean luminance, so that it adds no noise, and the sun takes the rest.
            const Vec3 taken = pixels[k] * static_cast<float>(1 - mean / luminance(pixels[k]));
            pixels[k] = pixels[k] - taken;
            lux = lux + DVec3(taken * size);
            toward = toward + DVec3(direction * (luminance(taken) * size));
            return true;
        });
        // The mean of the directions over a disc of angular radius r has a length of about 1 - r * r / 4, which gives
        // the radius of the sun.
        const double spread = 2 * std::sqrt(std::max(0.0, 1 - length(toward) / luminance(Vec3(lux))));
        lamps.push_back(sun_of(Vec3(-normalize(toward)), Vec3(lux), std::max(static_cast<float>(spread), sun_radius)));
    }
}

Vec3 Sources::sky_toward(Vec3 direction) const {
    if (sky_image_.pixels.empty()) return even_sky_;
    const auto texel = [](float share, std::uint32_t size) {
        return std::min(static_cast<std::size_t>(std::max(0.0F, share) * static_cast<float>(size)),
                        std::size_t{size} - 1);
    };
    const std::size_t x = texel(0.5F + std::atan2(direction.x, -direction.z) / (2 * pi), sky_image_.width);
    const std::size_t y = texel(std::acos(std::clamp(direction.y, -1.0F, 1.0F)) / pi, sky_image_.height);
    return even_sky_ + sky_image_.pixels[y * sky_image_.width + x];
}

}  // namespace leafbin
