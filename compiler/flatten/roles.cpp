#include "compiler/flatten/roles.h"

#include "compiler/flatten/stage.h"
#include "compiler/model/options.h"
#include "compiler/support/pattern.h"
#include "compiler/support/text.h"
#include "compiler/support/unicode.h"

namespace leafbin {
namespace {

bool matches_any(std::span<const std::string> patterns, const std::string& name) {
    return !name.empty() && std::ranges::any_of(patterns, [&](const std::string& pattern) {
        return matches_pattern(composed(pattern), composed(name));
    });
}

std::optional<std::uint64_t> area_value_for(const std::string& name, const CompileOptions& options) {
    for (const std::string& text : options.detail_areas) {
        const AreaPattern area = parse_area_pattern(text);
        if (matches_any({&area.pattern, 1}, name)) return area.value;
    }
    return std::nullopt;
}

bool acts_at_run_time(NodeKind kind) {
    return kind != NodeKind::group && kind != NodeKind::transform && kind != NodeKind::mesh &&
           kind != NodeKind::camera && kind != NodeKind::light;
}

}  // namespace

std::vector<Role> node_roles(const Model& model, const CompileOptions& options) {
    std::vector<Role> roles;
    roles.reserve(model.nodes.size());
    for (const SourceNode& node : model.nodes) {
        const std::string& name = node.desc.name;
        assert((node.desc.parent == none || node.desc.parent < roles.size()) && "parents come before their children");
        Role role = node.desc.parent == none ? Role{} : roles[node.desc.parent];
        if (node.desc.parent != none) roles[node.desc.parent].has_children = true;
        role.has_children = false;
        role.world = role.world * node.local;
        role.impostors |= node.impostors || matches_any(options.impostors, name);
        role.moves = acts_at_run_time(node.desc.kind) || matches_any(options.dynamic, name) ||
                     (node.motion == Motion::inherited ? role.moves || role.impostors : node.motion == Motion::moving);
        role.hideable |= matches_any(options.hideable, name);
        role.collision_only |= node.collision_only || matches_any(options.collision_only, name);
        if (node.material != none) role.material = node.material;
        const std::optional<std::uint64_t> value = node.area ? node.area : area_value_for(name, options);
        if (value && role.area_node == none) {
            role.area_node = count_of(roles);
            role.area_value = *value;
        }
        roles.push_back(role);
    }
    return roles;
}

MeshKey mesh_key(const Model& model, std::span<const Role> roles, std::uint32_t node) {
    return {model.nodes[node].meshes, roles[node].material, roles[node].collision_only,
            model.nodes[node].instances.empty() ? none : node};
}

MaterialRole material_role(const Material& material, const CompileOptions& options) {
    return {material.collision_only || matches_any(options.collision_only, material.name),
            area_value_for(material.name, options)};
}

void warn_of_unused_patterns(const Model& model, const Assets& assets, Context& context) {
    const auto check = [&](const char* flag, const std::string& pattern, bool takes_materials) {
        const auto has_node = [&](const Model& m) {
            return std::ranges::any_of(m.nodes, [&](const SourceNode& node) {
                return matches_any({&pattern, 1}, node.desc.name);
            });
        };
        const auto is_material = [&](const SourceMaterial& m) {
            return takes_materials && matches_any({&pattern, 1}, m.material.name);
        };
        if (has_node(model) || std::ranges::any_of(assets.nested, has_node) ||
            std::ranges::any_of(assets.materials, is_material))
            return;
        context.warn(
            fmt::format("--{} \"{}\" matches no node{}", flag, pattern, takes_materials ? " or material" : ""));
    };
    const CompileOptions& options = context.options();
    for (const std::string& pattern : options.dynamic) check("dynamic", pattern, false);
    for (const std::string& pattern : options.hideable) check("hideable", pattern, false);
    for (const std::string& pattern : options.impostors) check("impostors", pattern, false);
    for (const std::string& pattern : options.collision_only) check("collision-only", pattern, true);
    for (const std::string& text : options.detail_areas) check("detail-area", parse_area_pattern(text).pattern, true);
}

}  // namespace leafbin
