// Refuses a scene that is too large before any of it is copied. A few lines of script can ask for billions of triangles
// or nodes, so everything here is counted without being made.
#include "compiler/model/limits.h"

#include <set>

#include "compiler/flatten/roles.h"
#include "compiler/flatten/stage.h"
#include "schemas/records.h"

namespace leafbin {
namespace {

// Static meshes are copied for each placement. Nodes that move share one copy, if they give it the same material. With
// --instancing the others may too, so this is then the least that could be stored, and later stages count the rest.
double stored_triangles(const Model& model, const Assets& assets, const CompileOptions& options) {
    const std::vector<Role> roles = node_roles(model, options);
    std::set<MeshKey> shared;
    double triangles = 0;
    double placements = 0;
    for (std::uint32_t n = 0; n < model.nodes.size(); ++n) {
        const SourceNode& node = model.nodes[n];
        if (node.meshes.empty()) continue;
        const std::size_t count = std::max<std::size_t>(node.instances.size(), 1);
        const bool may_be_instanced = !roles[n].moves && (options.instancing || roles[n].hideable);
        placements += may_be_instanced ? static_cast<double>(count) : 0;
        check_instances(placements);
        if ((roles[n].moves || may_be_instanced) && !shared.insert(mesh_key(model, roles, n)).second) continue;
        const auto copies = static_cast<double>(may_be_instanced ? 1 : count);
        for (const std::uint32_t mesh : node.meshes) triangles += count_of(assets.meshes[mesh].triangles) * copies;
    }
    return triangles;
}

struct Size {
    /// The triangles that the file holds. A nested scene is stored once in each scene that places it.
    double triangles = 0;
    /// The nodes that a Scene would create. A nested scene's nodes count once for each time that it is placed.
    double nodes = 0;
    /// How many scenes deep the nesting goes below this one.
    std::uint32_t nesting = 0;
};

class Sizes {
public:
    Sizes(const Assets& assets, const CompileOptions& options)
        : assets_(assets), options_(options), of_nested_(assets.nested.size()) {}

    Size of(const Model& model, std::uint32_t depth) {
        Size size{stored_triangles(model, assets_, options_), static_cast<double>(model.nodes.size())};
        std::set<std::uint32_t> embedded;
        for (const SourceNode& node : model.nodes) {
            const std::uint32_t scene = node.desc.level.embedded;
            if (scene == none) continue;
            const Size inner = of_nested(scene, depth + 1);
            size.nodes += inner.nodes;
            size.nesting = std::max(size.nesting, inner.nesting + 1);
            if (embedded.insert(scene).second) size.triangles += inner.triangles;
        }
        return size;
    }

private:
    Size of_nested(std::uint32_t scene, std::uint32_t depth) {
        std::optional<Size>& known = of_nested_[scene];
        if (depth + known.value_or(Size{}).nesting > max_level_nesting)
            fail("scenes are nested past the limit of {} deep", max_level_nesting);
        if (!known) known = of(assets_.nested[scene], depth);
        return *known;
    }

    const Assets& assets_;
    const CompileOptions& options_;
    std::vector<std::optional<Size>> of_nested_;
};

}  // namespace

void check_limits(const Model& model, const Assets& assets, const CompileOptions& options) {
    const Size size = Sizes(assets, options).of(model, 0);
    if (size.nodes > max_nodes)
        fail("with its nested scenes it has {:.0f} nodes, past the limit of {}", size.nodes, max_nodes);
    check_stored_triangles(size.triangles);
}

}  // namespace leafbin
