// Compares two levels by describing each material, texture, node and area in words, and reporting the words that
// differ.
#include "cli/inspect/diff.h"

#include <fmt/core.h>

#include <map>

#include "cli/inspect/summary.h"
#include "cli/inspect/view_cost.h"
#include "compiler/support/text.h"
#include "runtime/level/level_data.h"
#include "runtime/level/material_maps.h"

namespace leafbin {
namespace {

// A thing's settings in words, by their names. Two things differ where their words do.
using Traits = std::map<std::string, std::string>;
using Things = std::map<std::string, Traits>;

std::string spell(Vec4 v) {
    return fmt::format("({}, {}, {}, {})", v.x, v.y, v.z, v.w);
}

std::string spell(Vec3 v) {
    return fmt::format("({}, {}, {})", v.x, v.y, v.z);
}

template <class T>
std::string fingerprint(std::span<const T> items) {
    return fmt::format("#{:08x}", std::hash<std::string_view>()(as_text(std::as_bytes(items))) & none);
}

// Things that share a name are told apart by their order.
Traits& add_thing(Things& things, const std::string& name) {
    std::string key = name.empty() ? "(unnamed)" : fmt::format("\"{}\"", name);
    if (things.contains(key)) key += fmt::format(" (entry {})", things.size() + 1);
    return things[key];
}

Things materials_of(const Level& level) {
    constexpr std::array map_names{"base colour map", "emissive map", "metallic-roughness map", "normal map",
                                   "occlusion map"};
    Things things;
    for (const Material& m : level.materials()) {
        Traits& traits = add_thing(things, m.name);
        traits = {{"base colour", spell(m.base_color)},
                  {"emissive colour", spell(m.emissive)},
                  {"metallic", fmt::format("{}", m.metallic)},
                  {"roughness", fmt::format("{}", m.roughness)},
                  {"normal scale", fmt::format("{}", m.normal_scale)},
                  {"alpha mode", std::string(name_of(m.alpha))},
                  {"alpha cutoff", fmt::format("{}", m.alpha_cutoff)},
                  {"two-sided", fmt::format("{}", m.two_sided)},
                  {"unlit", fmt::format("{}", m.unlit)},
                  {"collision-only", fmt::format("{}", m.collision_only)}};
        traits["solid"] = m.is_solid ? "yes" : "no";
        traits["occlusion strength"] = fmt::format("{}", m.occlusion_strength);
        for (const Property& property : m.properties) traits["property " + property.key] = property.value;
        for (std::size_t k = 0; k < map_count; ++k) {
            const TextureMap& map = *maps_of(m)[k];
            if (map.texture == none) continue;
            const Texture& texture = level.textures()[map.texture];
            traits[map_names[k]] = fmt::format("texture \"{}\" {}", texture.name, fingerprint(texture.mips[0].data));
            traits[std::string(map_names[k]) + " sampling"] = fmt::format(
                "set {}, wrap {}{}, filter {}{}{}, transform {} {}", map.uv_set, static_cast<int>(map.wrap_u),
                static_cast<int>(map.wrap_v), static_cast<int>(map.mag_filter), static_cast<int>(map.min_filter),
                static_cast<int>(map.mip_filter), spell(Vec4{map.offset.x, map.offset.y, map.scale.x, map.scale.y}),
                map.rotation);
        }
    }
    return things;
}

Things textures_of(const Level& level) {
    Things things;
    for (const Texture& texture : level.textures()) {
        add_thing(things, texture.name) = {
            {"size", fmt::format("{}x{}", texture.mips[0].width, texture.mips[0].height)},
            {"format", std::array{"RGBA8", "BC1", "BC3", "BC5"}[static_cast<std::size_t>(texture.format)]},
            {"colour space", texture.srgb ? "sRGB" : "linear"},
            {"pixels", fingerprint(texture.mips[0].data)}};
    }
    return things;
}

std::string spell(const Box& box) {
    return box.empty() ? "empty" : spell(box.min) + " " + spell(box.max);
}

Traits traits_of(const NodeDesc& node, const Level& level) {
    // Naming every field here makes a new one a compile error until it is compared.
    const auto& [name, kind, parent, transform, model_scale, color, pass, properties, mesh, active_child, lod_distances,
                 upright, lens, light, tracks, loop_seconds, link, custom_kind, volumes] = node;
    const auto& [fov_y, near_distance, far_distance, ortho_height] = lens;
    const auto& [light_type, light_color, intensity, range, inner_angle, outer_angle, is_baked, softness] = light;
    const auto number = [](auto value) { return fmt::format("{}", value); };
    Traits traits{{"kind", std::string(name_of(kind))},
                  {"custom kind", "\"" + custom_kind + "\""},
                  {"parent", parent == none ? "none" : "\"" + level.nodes()[parent].name + "\""},
                  {"position", spell(transform.position)},
                  {"rotation", spell(transform.rotation)},
                  {"scale", spell(transform.scale)},
                  {"model scale", spell(model_scale)},
                  {"colour", spell(color)},
                  {"pass", std::string(name_of(pass))},
                  {"mesh", mesh < level.meshes().size() ? "\"" + level.meshes()[mesh].name + "\"" : "none"},
                  {"active child", number(active_child)},
                  {"distances", fingerprint(std::span(lod_distances))},
                  {"upright", number(upright)},
                  {"field of view", number(fov_y)},
                  {"near distance", number(near_distance)},
                  {"far distance", number(far_distance)},
                  {"orthographic height", number(ortho_height)},
                  {"light type", std::string(name_of(light_type))},
                  {"light colour", spell(light_color)},
                  {"light intensity", number(intensity)},
                  {"light range", number(range)},
                  {"inner angle", number(inner_angle)},
                  {"outer angle", number(outer_angle)},
                  {"light baked", number(is_baked)},
                  {"light softness", number(softness)},

                  {"loop seconds", number(loop_seconds)},
                  {"linked level", "\"" + link.path + "\""},
                  {"linked level's box", spell(link.bounds)}};
    if (link.embedded != none)
        traits["embedded scene"] = fingerprint(level.embedded_levels()[link.embedded].data().file);
    for (const Track& track : tracks) {
        const std::string subject = fmt::format("{} animation's ", name_of(track.channel));
        traits[subject + "keys"] += fingerprint(std::span(track.keys));
        traits[subject + "step"] += number(track.step);
    }
    for (const ConvexVolume& volume : volumes) traits["volumes"] += fingerprint(std::span(volume.planes));
    for (const Property& property : properties) traits["property " + property.key] += property.value;
    return traits;
}

Things nodes_of(const Level& level) {
    Things things;
    for (const NodeDesc& node : level.nodes()) add_thing(things, node.name) = traits_of(node, level);
    return things;
}

Things areas_of(const Level& level) {
    Things things;
    for (const DetailArea& area : level.detail_areas())
        add_thing(things, area.name) = {{"box", spell(area.bounds)}, {"value", std::to_string(area.value)}};
    return things;
}

Traits options_of(const Level& level) {
    Traits traits;
    for (const Property& option : level.data().options) traits["--" + option.key] = recorded_option(level, option.key);
    return traits;
}

Traits tree_of(const Level& level) {
    const Summary summary = summarise(level);
    std::string lightmaps = level.lightmaps().empty() ? "none" : "";
    for (const Lightmap& map : level.lightmaps()) lightmaps += fingerprint(map.irradiance) + fingerprint(map.direction);
    return {{"lightmaps", lightmaps},
            {"probes", fingerprint(level.data().probes)},
            {"leaves", std::to_string(level.leaf_count())},
            {"depth", std::to_string(summary.tree_depth)},
            {"bins", std::to_string(level.bins().size())},
            {"vertex buffers", std::to_string(level.vertex_buffers().size())},
            {"vertices", std::to_string(summary.vertices)},
            {"instances", std::to_string(level.instances().size())},
            {"objects", fingerprint(level.data().objects)},
            {"simplified triangles", std::to_string(summary.lod_triangles)},
            {"origin", format_point(level.origin())}};
}

// Calls visit(key, before, after) for each key of either map, with null for the map that lacks it.
template <class Map, class Visit>
void for_either(const Map& before, const Map& after, Visit visit) {
    for (const auto& [key, value] : before) visit(key, &value, after.contains(key) ? &after.at(key) : nullptr);
    for (const auto& [key, value] : after) {
        if (!before.contains(key)) visit(key, nullptr, &value);
    }
}

void compare(const char* kind, const std::string& subject, const Traits& before, const Traits& after,
             Findings& findings) {
    for_either(before, after, [&](const std::string& trait, const std::string* was, const std::string* now) {
        if (was == nullptr || now == nullptr || *was != *now) {
            findings.add({kind, fmt::format("{}{} changed from {} to {}", subject, trait,
                                            was != nullptr ? *was : "none", now != nullptr ? *now : "none")});
        }
    });
}

void compare(const char* kind, const Things& before, const Things& after, Findings& findings) {
    for_either(before, after, [&](const std::string& name, const Traits* was, const Traits* now) {
        if (was != nullptr && now != nullptr) return compare(kind, name + ": ", *was, *now, findings);
        findings.add({kind, name + (was == nullptr ? " was added" : " was removed")});
    });
}

}  // namespace

void diff_levels(const Level& before, const Level& after, std::span<const Viewpoint> views,
                 const CameraSettings& settings, Findings& findings) {
    if (as_text(before.data().file) == as_text(after.data().file)) return;
    compare("option", "", options_of(before), options_of(after), findings);
    compare("material", materials_of(before), materials_of(after), findings);
    compare("texture", textures_of(before), textures_of(after), findings);
    diff_triangles(before, after, findings);
    compare("tree", "", tree_of(before), tree_of(after), findings);
    compare("node", nodes_of(before), nodes_of(after), findings);
    compare("area", areas_of(before), areas_of(after), findings);
    const auto cost_of = [&](const Level& level) {
        const ViewCost mean = mean_of(measure_views(level, views, settings));
        return Traits{{"triangles", fmt::format("{:.1f}", mean.triangles)},
                      {"batches", fmt::format("{:.1f}", mean.batches)},
                      {"draws", fmt::format("{:.1f}", mean.draws)}};
    };
    compare("cost", "the mean of ", cost_of(before), cost_of(after), findings);
    const std::size_t old_size = before.data().file.size();
    const std::size_t new_size = after.data().file.size();
    if (findings.empty())
        findings.add({"file", "the bytes differ, though only in ordering, mips or simplified geometry"});
    if (old_size != new_size)
        findings.add({"file", fmt::format("the size changed from {} to {} bytes", old_size, new_size)});
}

}  // namespace leafbin
