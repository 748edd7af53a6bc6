#include "compiler/core/options.h"

#include <fmt/core.h>

#include "compiler/core/text.h"
#include "schemas/records.h"

namespace leafbin {

AreaPattern parse_area_pattern(const std::string& text) {
    const std::size_t equals = text.rfind('=');
    if (equals == std::string::npos) return {text, 0};
    const std::optional<std::uint64_t> value = parse_number<std::uint64_t>(std::string_view(text).substr(equals + 1));
    return value ? AreaPattern{text.substr(0, equals), *value} : AreaPattern{text, 0};
}

std::optional<Error> check_options(const CompileOptions& options) {
    struct Range {
        std::string_view flag;
        double value, least, most;
    };
    const auto range = [](std::string_view flag, auto value, double least, double most) {
        return Range{flag, static_cast<double>(value), least, most};
    };
    for (const Range& r :
         {range("scale", options.scale, 0, 1e9), range("leaf-triangles", options.leaf_triangles, 1, none),
          range("leaf-areas", options.leaf_areas, 1, none), range("leaf-size", options.leaf_size, 0, 1e9),
          range("max-depth", options.max_depth, 1, max_tree_depth),
          range("weld-position", options.weld_position, 0, 1000), range("weld-normal", options.weld_normal, 0, 90),
          range("weld-uv", options.weld_uv, 0, 1), range("weld-color", options.weld_color, 0, 1),
          range("crease-angle", options.crease_angle, 0, 180), range("max-vertices", options.max_vertices, 3, none),
          range("threads", options.threads, 0, 1024)}) {
        if (!(r.value >= r.least && r.value <= r.most)) {
            return Error{ErrorCode::bad_usage,
                         fmt::format("--{} must be from {} to {}, not {}", r.flag, r.least, r.most, r.value)};
        }
    }
    if (options.clip && options.tree == TreeKind::bvh) {
        return Error{ErrorCode::bad_usage,
                     "--clip needs cell planes, which a BVH lacks: add --tree kd, octree or quadtree"};
    }
    return std::nullopt;
}

std::vector<Property> describe_options(const CompileOptions& options) {
    std::vector<Property> all;
    const auto add = [&](const char* flag, const auto& value) {
        all.push_back({flag, to_utf8(fmt::format("{}", value))});
    };
    add("scale", options.scale);
    add("up", up_names[static_cast<std::size_t>(options.up)]);
    for (const std::string& pattern : options.dynamic) add("dynamic", pattern);
    for (const std::string& pattern : options.collision_only) add("collision-only", pattern);
    for (const std::string& pattern : options.detail_areas) add("detail-area", pattern);
    for (const std::string& pattern : options.impostors) add("impostors", pattern);
    add("tree", tree_names[static_cast<std::size_t>(options.tree)]);
    add("clip", options.clip);
    add("leaf-triangles", options.leaf_triangles);
    add("leaf-areas", options.leaf_areas);
    add("leaf-size", options.leaf_size);
    add("max-depth", options.max_depth);
    add("no-repair", !options.repair);
    add("weld-position", options.weld_position);
    add("weld-normal", options.weld_normal);
    add("weld-uv", options.weld_uv);
    add("weld-color", options.weld_color);
    add("crease-angle", options.crease_angle);
    add("max-vertices", options.max_vertices);
    add("no-lod", !options.lod);
    add("no-render-data", !options.render_data);
    add("lossless-textures", options.lossless_textures);
    add("compress", options.compress);
    return all;
}

}  // namespace leafbin
