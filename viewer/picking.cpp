#include "viewer/picking.h"

#include <fmt/format.h>

#include "cli/shared/hit_names.h"
#include "viewer/debug_draw.h"

namespace leafbin {

std::optional<Hit> hit_under(const Scene& scene, const Camera& camera, Vec2 point) {
    const Mat4 back = inverse(camera.view_projection);
    const Vec3 start = unproject(back, {point.x, point.y, -1});
    // A second point on the ray, in clip space. It is short of the far plane, which may be at infinity.
    constexpr float further_depth = 0.98F;
    const Ray ray{start, unproject(back, {point.x, point.y, further_depth}) - start};
    QueryFilter is_drawn{.collision_only = false, .non_solid = true, .through_cut_outs = true};
    // The back of a one-sided triangle is not drawn, so the search goes on behind it.
    std::vector<Hit> passed;
    is_drawn.accept = [&](const FoundTriangle& found) {
        return std::ranges::none_of(passed, [&](const Hit& hit) {
            return hit.triangle == found.triangle && hit.instance == found.instance && hit.node == found.node;
        });
    };
    constexpr std::size_t most_backs = 32;
    while (passed.size() < most_backs) {
        const std::optional<Hit> hit = nearest_hit(scene, ray, is_drawn);
        if (!hit || hit->front_face || hit->level->materials()[hit->material].two_sided) return hit;
        passed.push_back(*hit);
    }
    return std::nullopt;
}

Result<Picked> describe(const Scene& scene, const Hit& hit) {
    HitNames known(scene);
    const Result<std::vector<std::string>> names = known.of(hit);
    if (!names) return names.error();
    Picked picked{{names->empty() ? "an object with no name" : fmt::format("\"{}\"", fmt::join(*names, "\" in \"")),
                   fmt::format("material \"{}\"", hit.level->materials()[hit.material].name)},
                  Box{hit.position, hit.position}.grown(0.05F)};
    const auto add = [&](std::span<const Property> properties) {
        for (const auto& [key, value] : properties) picked.lines.push_back(fmt::format("{} = {}", key, value));
    };
    if (hit.leaf == none) {
        picked.bounds = scene.bounds(hit.node);
        add(scene.desc(hit.node)->properties);
        return picked;
    }
    const SourceObjects& objects = **known.objects_of(*hit.level);
    if (const std::uint32_t object = objects.object_of(hit.triangle, hit.instance); object != none) {
        picked.bounds = transform_box(scene.world(hit.node), objects.all()[object].bounds);
        add(objects.all()[object].properties);
    }
    return picked;
}

}  // namespace leafbin
