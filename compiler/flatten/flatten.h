// Turns a tree of nodes into the static triangles about one origin, and the nodes and meshes that stay apart.
#pragma once

#include "compiler/core/context.h"
#include "compiler/import/scene.h"

namespace leafbin {

struct LooseMesh {
    std::string name;
    Soup soup;
    bool impostors = false;
};

struct Flat {
    DVec3 origin;
    /// The bits of Level.attributes.
    std::uint32_t attributes = 0;
    Soup statics;
    std::vector<DetailArea> areas;
    std::vector<LooseMesh> meshes;
    std::vector<NodeDesc> nodes;
    /// Just those in use.
    std::vector<SourceMaterial> materials;
};

/// `areas` are added to the model's own, and are in the same world space.
Flat flatten(const Model& model, const Assets& assets, std::span<const DetailArea> areas,
             const CompileOptions& options);

}  // namespace leafbin
