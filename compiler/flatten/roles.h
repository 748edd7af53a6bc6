// What each node of a scene becomes, going by its own marks, its ancestors' and the name patterns.
#pragma once

#include "compiler/model/source_scene.h"
#include "compiler/support/context.h"

namespace leafbin {

struct Role {
    /// The transform from the node's space to the scene's, at rest.
    Affine world;
    bool moves = false;
    bool collision_only = false;
    bool impostors = false;
    bool hideable = false;
    /// Unless it is `none`, this material replaces those of the node's meshes.
    std::uint32_t material = none;
    /// The node whose detail area this one is part of.
    std::uint32_t area_node = none;
    std::uint64_t area_value = 0;
    bool has_children = false;
};

struct MaterialRole {
    bool collision_only = false;
    std::optional<std::uint64_t> area_value;
};

/// Moving nodes share a stored mesh if these are equal: their source meshes, their material, whether they are
/// collision-only, and the node's own number if it has instances.
using MeshKey = std::tuple<std::vector<std::uint32_t>, std::uint32_t, bool, std::uint32_t>;
MeshKey mesh_key(const Model& model, std::span<const Role> roles, std::uint32_t node);

std::vector<Role> node_roles(const Model& model, const CompileOptions& options);
MaterialRole material_role(const Material& material, const CompileOptions& options);

}  // namespace leafbin
