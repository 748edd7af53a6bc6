#include "compiler/flatten/flatten.h"

#include "compiler/core/limits.h"
#include "compiler/core/text.h"
#include "compiler/flatten/placements.h"
#include "compiler/flatten/stored_nodes.h"

namespace leafbin {
namespace {

// A box in doubles.
struct Extent {
    DVec3 min{infinity, infinity, infinity};
    DVec3 max = -min;

    bool empty() const { return min.x > max.x; }

    void add(const Affine& transform, const Box& box, const std::string& name) {
        for (unsigned k = 0; k < 8 && !box.empty(); ++k) {
            const DVec3 corner = transform.point(DVec3(box.corner(k)));
            if (!(length(corner) < max_coordinate))
                fail("node \"{}\" is not within {:.0f} m of the origin", name, max_coordinate);
            min = min_each(min, corner);
            max = max_each(max, corner);
        }
    }

    Box about(DVec3 origin) const { return {Vec3(min - origin), Vec3(max - origin)}; }
};

// Zero until floats would blur the scene: past 2 km, or sooner for a speck far from the origin.
DVec3 origin_for(const Extent& extent) {
    if (extent.empty()) return {};
    const DVec3 center = (extent.min + extent.max) / 2;
    const double size = length(extent.max - extent.min);
    const double reach = reach_of(extent.about({}));
    if (length(center) < size || (reach < 2048 && reach < size * 1024)) return {};
    return size < 1 ? center : DVec3{std::round(center.x), std::round(center.y), std::round(center.z)};
}

class Flattener {
public:
    Flattener(const Model& model, const Assets& assets, const CompileOptions& options)
        : model_(model), assets_(assets), roles_(node_roles(model, options)) {
        for (const SourceMaterial& source : assets.materials)
            material_roles_.push_back(material_role(source.material, options));
        has_material_areas_ =
            std::ranges::any_of(material_roles_, [](const MaterialRole& role) { return role.area_value.has_value(); });
    }

    Flat run(std::span<const DetailArea> given_areas) {
        check_limits();
        std::vector<Placement> statics;
        for (std::uint32_t n = 0; n < model_.nodes.size(); ++n) sort_node(n, statics);
        for (const DetailArea& area : given_areas) {
            if (area.bounds.empty()) fail("detail area \"{}\" has an empty box", area.name);
            extent_.add({}, area.bounds, area.name);
        }
        flat_.origin = origin_for(extent_);
        for (Placement& placement : statics) placement.transform = translation(-flat_.origin) * placement.transform;
        flat_.attributes |= attributes_of(statics);
        flat_.statics = place_meshes(statics);
        std::erase_if(flat_.statics.triangles,
                      [&](const Triangle& t) { return material_roles_[t.material / 2].area_value.has_value(); });

        for (const auto& [key, area] : areas_)
            flat_.areas.push_back({area.name, area.extent.about(flat_.origin), area.value});
        for (const DetailArea& area : given_areas) {
            flat_.areas.push_back({to_utf8(area.name),
                                   Extent{DVec3(area.bounds.min), DVec3(area.bounds.max)}.about(flat_.origin),
                                   area.value});
        }
        flat_.nodes = stored_nodes(model_, roles_, mesh_of_, flat_.origin);
        keep_used_materials();
        return std::move(flat_);
    }

private:
    struct Area {
        std::string name;
        std::uint64_t value = 0;
        Extent extent;
    };

    void check_limits() const {
        std::uint64_t triangles = 0;
        for (std::size_t n = 0; n < model_.nodes.size(); ++n) {
            // Nodes that move share their meshes.
            const SourceNode& node = model_.nodes[n];
            const std::size_t copies = std::max<std::size_t>(node.instances.size(), roles_[n].moves ? 0 : 1);
            for (const std::uint32_t mesh : node.meshes) triangles += assets_.meshes[mesh].triangles.size() * copies;
        }
        if (triangles > max_triangles)
            fail("{} triangles after instancing are past the limit of {}", triangles, max_triangles);
    }

    std::vector<Placement> placements_of(std::uint32_t n, const Affine& transform, Vec4 color) const {
        static const std::vector<Affine> just_once(1);
        const SourceNode& node = model_.nodes[n];
        std::vector<Placement> placements;
        for (const Affine& instance : node.instances.empty() ? just_once : node.instances) {
            for (const std::uint32_t index : node.meshes) {
                const SourceMesh& mesh = assets_.meshes[index];
                placements.push_back({&mesh, transform * instance * translation(mesh.offset), color, roles_[n].material,
                                      roles_[n].collision_only});
            }
        }
        return placements;
    }

    void sort_node(std::uint32_t n, std::vector<Placement>& statics) {
        const SourceNode& node = model_.nodes[n];
        const Role& role = roles_[n];
        const Affine at_rest = role.world * scaling(DVec3(node.desc.model_scale));
        const bool is_loose = role.moves && role.area_node == none;
        mesh_of_.push_back(is_loose && !node.meshes.empty() ? loose_mesh_for(n) : none);
        extent_.add(at_rest, node.desc.level.bounds, node.desc.name);
        // An empty node stands for a cube from -1 to 1, as modelling programs draw it.
        if (role.area_node == n && node.meshes.empty() && !role.has_children)
            grow_area(role.area_node, none, role.area_value, at_rest, {{-1, -1, -1}, {1, 1, 1}});
        for (const Placement& placement : placements_of(n, at_rest, node.desc.color)) {
            extent_.add(placement.transform, placement.mesh->bounds, node.desc.name);
            if (role.area_node != none) {
                grow_area(role.area_node, none, role.area_value, placement.transform, placement.mesh->bounds);
            } else if (!is_loose) {
                statics.push_back(placement);
                add_material_areas(n, placement);
            }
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

    void add_material_areas(std::uint32_t n, const Placement& placement) {
        if (!has_material_areas_) return;
        for (const Triangle& triangle : placement.mesh->triangles) {
            const std::uint32_t material = placement.material != none ? placement.material : triangle.material;
            const std::optional<std::uint64_t> value = material_roles_[material].area_value;
            for (const std::uint32_t v : triangle.vertices) {
                if (value)
                    grow_area(n, material, *value, placement.transform,
                              {placement.mesh->positions[v], placement.mesh->positions[v]});
            }
        }
    }

    std::uint32_t loose_mesh_for(std::uint32_t n) {
        const SourceNode& node = model_.nodes[n];
        const auto key =
            std::tuple(node.meshes, roles_[n].material, roles_[n].collision_only, node.instances.empty() ? none : n);
        const auto [entry, is_new] = loose_meshes_.try_emplace(key, count_of(flat_.meshes));
        if (is_new) {
            const std::vector<Placement> placements = placements_of(n, {}, {1, 1, 1, 1});
            for (const Placement& placement : placements)
                Extent().add(placement.transform, placement.mesh->bounds, node.desc.name);
            flat_.attributes |= attributes_of(placements);
            flat_.meshes.push_back({node.desc.name, place_meshes(placements)});
        }
        flat_.meshes[entry->second].impostors |= roles_[n].impostors;
        return entry->second;
    }

    void keep_used_materials() {
        std::vector<std::uint32_t> kept_as(assets_.materials.size() * 2, none);
        const auto renumber = [&](Soup& soup) {
            for (Triangle& triangle : soup.triangles) {
                const std::uint32_t key =
                    triangle.material | (material_roles_[triangle.material / 2].collision_only ? 1 : 0);
                if (kept_as[key] == none) {
                    kept_as[key] = count_of(flat_.materials);
                    const SourceMaterial& source = assets_.materials[key / 2];
                    flat_.materials.push_back(
                        key % 2 == 0 ? source : SourceMaterial{{.name = source.material.name, .collision_only = true}});
                }
                triangle.material = kept_as[key];
            }
        };
        renumber(flat_.statics);
        for (LooseMesh& mesh : flat_.meshes) renumber(mesh.soup);
    }

    const Model& model_;
    const Assets& assets_;
    std::vector<Role> roles_;
    std::vector<MaterialRole> material_roles_;
    bool has_material_areas_ = false;
    Flat flat_;
    Extent extent_;
    /// By node, and by material for those that a material's name made.
    std::map<std::pair<std::uint32_t, std::uint32_t>, Area> areas_;
    std::vector<std::uint32_t> mesh_of_;
    std::map<std::tuple<std::vector<std::uint32_t>, std::uint32_t, bool, std::uint32_t>, std::uint32_t> loose_meshes_;
};

}  // namespace

Flat flatten(const Model& model, const Assets& assets, std::span<const DetailArea> areas,
             const CompileOptions& options) {
    return Flattener(model, assets, options).run(areas);
}

}  // namespace leafbin
