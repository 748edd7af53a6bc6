// Works out each node's role and world transform in doubles, picks an origin near the scene, and copies every static
// mesh into one soup about that origin. A mesh that moves is copied once in its own space, however many nodes place it,
// and so is one that is instanced.
#include "compiler/flatten/origin.h"
#include "compiler/flatten/placements.h"
#include "compiler/flatten/stage.h"
#include "compiler/flatten/stored_nodes.h"
#include "compiler/support/text.h"

namespace leafbin {
namespace {

class Flattener {
public:
    Flattener(const Model& model, const Assets& assets, const CompileOptions& options)
        : model_(model), assets_(assets), roles_(node_roles(model, options)) {
        for (const SourceMaterial& source : assets.materials)
            material_roles_.push_back(material_role(source.material, options));
    }

    LevelDraft run(std::span<const DetailArea> given_areas, Context& context) {
        std::vector<StaticUse> statics;
        for (std::uint32_t n = 0; n < model_.nodes.size(); ++n) classify_node(n, statics);
        for (const DetailArea& area : given_areas) {
            if (area.bounds.empty()) fail("detail area \"{}\" has an empty box", area.name);
            extent_.add({}, area.bounds, area.name);
        }
        draft_.origin = choose_origin(extent_, statics, assets_);
        for (StaticUse& use : statics) use.placement.transform = translation(-draft_.origin) * use.placement.transform;
        const std::vector<Placement> merged = make_instances(statics, assets_, draft_, context);
        draft_.attributes |= attributes_of(merged);
        draft_.soup = place_meshes(merged);
        std::erase_if(draft_.soup.triangles, [&](const Triangle& t) {
            return material_roles_[draft_.soup.material_of(t)].area_value.has_value();
        });

        for (const auto& [key, area] : areas_)
            draft_.detail_areas.push_back({area.name, area.extent.about(draft_.origin), area.value});
        for (const DetailArea& area : given_areas) {
            draft_.detail_areas.push_back({to_utf8(area.name),
                                           Extent{DVec3(area.bounds.min), DVec3(area.bounds.max)}.about(draft_.origin),
                                           area.value});
        }
        draft_.nodes = stored_nodes(model_, roles_, mesh_of_, draft_.origin, draft_.objects);
        for (NodeDesc& node : draft_.nodes)
            node.light.is_baked &= context.options().bake && context.options().render_data;
        draft_.sky = &assets_.sky;
        draft_.finest_texel = assets_.finest_texel;
        list_nested_scenes();
        keep_used_materials();
        draft_.source_images = assets_.images;
        return std::move(draft_);
    }

private:
    struct Area {
        std::string name;
        std::uint64_t value = 0;
        Extent extent;
    };

    std::vector<StaticUse> uses_of(std::uint32_t n, const Affine& transform, Vec4 color) const {
        static const std::vector<Affine> just_once(1);
        const SourceNode& node = model_.nodes[n];
        const Role& role = roles_[n];
        std::vector<StaticUse> uses;
        if (node.meshes.empty()) return uses;
        for (const Affine& instance : node.instances.empty() ? just_once : node.instances)
            uses.push_back({.meshes = &node.meshes,
                            .placement = {.transform = transform * instance,
                                          .color = color,
                                          .material = role.material,
                                          .collision_only = role.collision_only,
                                          .object = n},
                            .is_hideable = role.hideable});
        return uses;
    }

    // Makes a node's meshes into a mesh that moves, a detail area, or static uses, as its role says.
    void classify_node(std::uint32_t n, std::vector<StaticUse>& statics) {
        const SourceNode& node = model_.nodes[n];
        const Role& role = roles_[n];
        const Affine at_rest = role.world * scaling(DVec3(node.desc.model_scale));
        const bool stays_a_mesh = role.moves && role.area_node == none;
        const bool is_static = !role.moves && role.area_node == none;
        draft_.objects.push_back({node.desc.name, node.desc.parent});
        mesh_of_.push_back(stays_a_mesh && !node.meshes.empty() ? node_mesh_for(n, at_rest) : none);
        extent_.add(at_rest, node.desc.level.bounds, node.desc.name);
        // An empty node stands for a cube from -1 to 1, as modelling programs draw it.
        if (role.area_node == n && node.meshes.empty() && !role.has_children)
            grow_area(role.area_node, none, role.area_value, at_rest, {{-1, -1, -1}, {1, 1, 1}});
        for (StaticUse use : uses_of(n, at_rest, node.desc.color)) {
            std::vector<Placement> parts;
            add_placements(use, assets_, parts);
            for (const Placement& part : parts) {
                extent_.add(part.transform, part.mesh->bounds, node.desc.name);
                if (role.area_node != none)
                    grow_area(role.area_node, none, role.area_value, part.transform, part.mesh->bounds);
                if (!is_static) continue;
                const bool has_areas = add_material_areas(n, part);
                if (has_areas) use.is_whole = false;
            }
            if (is_static) statics.push_back(use);
        }
    }

    void grow_area(std::uint32_t node, std::uint32_t material, std::uint64_t value, const Affine& transform,
                   const Box& box) {
        const std::string& name = model_.nodes[node].desc.name;
        const auto [entry, is_new] = areas_.try_emplace({node, material});
        if (is_new)
            entry->second = {name.empty() && material != none ? assets_.materials[material].material.name : name,
                             value};
        entry->second.extent.add(transform, box, name);
        extent_.add(transform, box, name);
    }

    // Returns true if any of the placement's triangles became an area.
    bool add_material_areas(std::uint32_t n, const Placement& placement) {
        const auto is_area = [&](std::uint32_t own) {
            return material_roles_[placement.material != none ? placement.material : own].area_value.has_value();
        };
        if (std::ranges::none_of(placement.mesh->materials, is_area)) return false;
        for (const SourceTriangle& triangle : placement.mesh->triangles) {
            const std::uint32_t material = placement.material != none ? placement.material : triangle.material;
            const std::optional<std::uint64_t> value = material_roles_[material].area_value;
            if (!value) continue;
            for (const std::uint32_t v : triangle.vertices) {
                grow_area(n, material, *value, placement.transform,
                          {placement.mesh->positions[v], placement.mesh->positions[v]});
            }
        }
        return true;
    }

    std::uint32_t node_mesh_for(std::uint32_t n, const Affine& at_rest) {
        const SourceNode& node = model_.nodes[n];
        const auto [entry, is_new] = node_meshes_.try_emplace(mesh_key(model_, roles_, n), count_of(draft_.meshes));
        if (is_new) {
            std::vector<Placement> placements;
            for (const StaticUse& use : uses_of(n, {}, {1, 1, 1, 1})) add_placements(use, assets_, placements);
            // The extent is thrown away. Adding to it fails if the mesh reaches too far from its own origin.
            for (const Placement& placement : placements)
                Extent().add(placement.transform, placement.mesh->bounds, node.desc.name);
            draft_.attributes |= attributes_of(placements);
            Soup soup = place_meshes(placements);
            draft_.meshes.push_back({node.desc.name, bounds_of(soup.vertices), std::move(soup)});
        }
        DraftMesh& mesh = draft_.meshes[entry->second];
        mesh.wants_impostors |= roles_[n].impostors;
        for (const DVec3 axis : at_rest.axes)
            mesh.metres_per_unit = std::max(mesh.metres_per_unit, static_cast<float>(length(axis)));
        return entry->second;
    }

    // Nodes that embed the same scene share one embedded level.
    void list_nested_scenes() {
        std::map<std::uint32_t, std::uint32_t> embedded_as;
        for (NodeDesc& node : draft_.nodes) {
            if (node.level.embedded == none) continue;
            const auto [entry, is_new] = embedded_as.try_emplace(node.level.embedded, count_of(draft_.nested_scenes));
            if (is_new) draft_.nested_scenes.push_back(node.level.embedded);
            node.level.embedded = entry->second;
        }
    }

    // Points the tags at the draft's own materials, which are listed in order of first use. Collision-only triangles
    // get a blank material of the same name, so that their textures are not stored.
    void keep_used_materials() {
        std::vector<std::array<std::uint32_t, 2>> kept_as(assets_.materials.size(), {none, none});
        const auto renumber = [&](Soup& soup) {
            std::vector<bool> is_done(soup.tags.size());
            for (const Triangle& triangle : soup.triangles) {
                if (is_done[triangle.tag]) continue;
                is_done[triangle.tag] = true;
                Tag& tag = soup.tags[triangle.tag];
                tag.collision_only |= material_roles_[tag.material].collision_only;
                tag.two_sided = assets_.materials[tag.material].material.two_sided;
                std::uint32_t& kept = kept_as[tag.material][tag.collision_only ? 1 : 0];
                if (kept == none) {
                    kept = count_of(draft_.source_materials);
                    const SourceMaterial& source = assets_.materials[tag.material];
                    const SourceMaterial blank{.material = {.name = source.material.name, .collision_only = true},
                                               .is_sky = source.is_sky};
                    draft_.source_materials.push_back(tag.collision_only ? blank : source);
                }
                tag.material = kept;
            }
        };
        renumber(draft_.soup);
        for (DraftMesh& mesh : draft_.instanced_meshes) renumber(mesh.soup);
        for (DraftMesh& mesh : draft_.meshes) renumber(mesh.soup);
    }

    const Model& model_;
    const Assets& assets_;
    std::vector<Role> roles_;
    std::vector<MaterialRole> material_roles_;
    LevelDraft draft_;
    Extent extent_;
    /// The key is the area's node, and also its material if the material's name is what made it an area.
    std::map<std::pair<std::uint32_t, std::uint32_t>, Area> areas_;
    /// For each node, its entry in the draft's meshes, or `none`.
    std::vector<std::uint32_t> mesh_of_;
    std::map<MeshKey, std::uint32_t> node_meshes_;
};

}  // namespace

LevelDraft flatten(const Model& model, const Assets& assets, std::span<const DetailArea> areas, Context& context) {
    context.begin_stage("flatten");
    return Flattener(model, assets, context.options()).run(areas, context);
}

}  // namespace leafbin
