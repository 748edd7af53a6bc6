#include "cli/inspect/info.h"

#include <fmt/core.h>

#include "cli/inspect/json.h"
#include "cli/inspect/summary.h"
#include "cli/shared/terminal.h"
#include "runtime/level/level_data.h"

namespace leafbin {

std::string info_as_json(const Level& level) {
    const Summary summary = summarise(level);
    const Box bounds = summary.bounds.empty() ? Box{{}, {}} : summary.bounds;
    const OrderedJson no_items = OrderedJson::array();
    OrderedJson json{{"format_version", level.data().version},
                     {"triangles", summary.triangles},
                     {"static_triangles", summary.static_triangles},
                     {"lod_triangles", summary.lod_triangles},
                     {"vertices", summary.vertices},
                     {"leaves", level.leaf_count()},
                     {"instances", level.instances().size()},
                     {"objects", summary.objects},
                     {"probes", level.data().probes.size()},
                     {"lightmaps", no_items},
                     {"bins", summary.bins},
                     {"textures", level.textures().size()},
                     {"occluders", summary.occluders},
                     {"bytes", level.data().file.size()},
                     {"origin", to_array(level.origin())},
                     {"bounds",
                      {{"min", to_array(DVec3(bounds.min) + level.origin())},
                       {"max", to_array(DVec3(bounds.max) + level.origin())}}},
                     {"vertex_buffers", no_items},
                     {"materials", no_items},
                     {"detail_areas", no_items},
                     {"nodes", no_items},
                     {"options", OrderedJson::object()}};
    for (const VertexBuffer& buffer : level.vertex_buffers())
        json["vertex_buffers"].push_back({{"vertices", buffer.vertex_count}, {"index_bits", level.index_bits()}});
    for (std::size_t m = 0; m < level.materials().size(); ++m) {
        const Material& material = level.materials()[m];
        json["materials"].push_back({{"name", material.name},
                                     {"alpha", name_of(material.alpha)},
                                     {"collision_only", material.collision_only},
                                     {"triangles", summary.material_triangles[m]}});
    }
    for (const Lightmap& map : level.lightmaps())
        json["lightmaps"].push_back({{"width", map.width}, {"height", map.height}});
    for (const DetailArea& area : level.detail_areas())
        json["detail_areas"].push_back({{"name", area.name}, {"value", area.value}});
    for (const NodeDesc& node : level.nodes())
        json["nodes"].push_back({{"name", node.name}, {"kind", name_of(node.kind)}});
    for (const Property& option : level.data().options)
        json["options"][option.key] = recorded_option(level, option.key);
    return to_text(json) + "\n";
}

std::string info_as_text(const Level& level) {
    const Summary summary = summarise(level);
    std::string text;
    const auto line = [&](std::string_view label, const std::string& value) {
        text += fmt::format("{:<11}{}\n", label, printable(value));
    };
    line("triangles", fmt::format("{} ({} in the tree), and {} simplified", summary.triangles, summary.static_triangles,
                                  summary.lod_triangles));
    line("vertices", fmt::format("{} in {} buffers, with {}-bit indices", summary.vertices,
                                 level.vertex_buffers().size(), level.index_bits()));
    line("tree", fmt::format("{}: {} leaves, {} deep, {} bins, {} occluders, {} detail areas",
                             recorded_option(level, "tree"), level.leaf_count(), summary.tree_depth, summary.bins,
                             summary.occluders, level.detail_areas().size()));
    line("objects", fmt::format("{}, with {} instances", summary.objects, level.instances().size()));
    line("materials", fmt::format("{}, with {} textures", level.materials().size(), level.textures().size()));
    if (!level.lightmaps().empty())
        line("light", fmt::format("{} of {}x{} texels, {} m each; {} probes", level.lightmaps().size(),
                                  level.lightmaps()[0].width, level.lightmaps()[0].height, level.data().texel_size,
                                  level.data().probes.size()));
    line("nodes", fmt::format("{}, with {} meshes", level.nodes().size(), level.meshes().size()));
    if (!summary.bounds.empty())
        line("bounds", format_point(DVec3(summary.bounds.min) + level.origin()) + " to " +
                           format_point(DVec3(summary.bounds.max) + level.origin()));
    if (level.origin() != DVec3{}) line("origin", format_point(level.origin()));
    line("size", format_bytes(level.data().file.size()));
    for (const Share& share : summary.bytes) {
        if (share.amount > 0) line("", fmt::format("{:>11}  {}", format_bytes(share.amount), share.name));
    }
    return text;
}

}  // namespace leafbin
