// Places levels in a scene.
#include "runtime/level/level_data.h"
#include "runtime/level/os.h"
#include "runtime/scene/scene_state.h"
#include "schemas/records.h"

namespace leafbin {

Result<Placing> begin_contents(Scene& scene, SceneState& state, NodeId level_node, const Level& level, DVec3 offset) {
    SceneNode& owner = state.nodes[level_node.slot];
    if (owner.nesting > 2 * max_level_nesting)
        return Error{ErrorCode::corrupt,
                     utf8_of(level.path()) + ": levels are nested too deeply: does one link to itself?"};
    if (static_cast<double>(state.node_count()) + level.data().placed_node_count > max_scene_nodes)
        return Error{ErrorCode::bad_usage, utf8_of(level.path()) +
                                               ": with its nested levels, the scene would be past its limit of " +
                                               std::to_string(max_scene_nodes) + " nodes"};
    const Result<NodeId> contents = scene.create(
        {.kind = NodeKind::transform, .transform = {Vec3(offset)}, .pass = owner.desc.pass}, level_node, level);
    if (!contents) return contents.error();
    state.nodes[contents->slot].holds_tree = true;
    ++state.nodes[contents->slot].nesting;
    owner.contents = *contents;

    // An unnamed level inside another still needs names of its own for its nodes.
    const std::string name =
        owner.desc.name.empty() && owner.level ? '#' + std::to_string(level_node.slot) : owner.desc.name;
    return Placing{*contents, name.empty() ? "" : name + "/"};
}

Result<bool> add_nodes(Scene& scene, SceneState& state, Placing& placing, std::size_t most) {
    const std::optional<Level> level = state.nodes[placing.contents.slot].level;
    const std::span<const NodeDesc> nodes = level ? level->nodes() : std::span<const NodeDesc>();
    for (; most > 0 && placing.created.size() < nodes.size(); --most) {
        NodeDesc desc = nodes[placing.created.size()];
        if (!desc.name.empty()) desc.name.insert(0, placing.prefix);
        const NodeId parent = desc.parent == none ? placing.contents : placing.created[desc.parent];
        // The game may have destroyed the parent since an earlier step, and its children go with it.
        const Result<NodeId> node =
            state.find(parent) != nullptr ? scene.create(std::move(desc), parent, level) : NodeId{};
        if (!node) {
            scene.destroy(placing.contents);
            return node.error();
        }
        placing.created.push_back(*node);
    }
    return placing.created.size() == nodes.size();
}

std::optional<Error> open_contents(Scene& scene, SceneState& state, NodeId level_node, const Level& level,
                                   DVec3 offset) {
    Result<Placing> placing = begin_contents(scene, state, level_node, level, offset);
    const Result<bool> added = placing ? add_nodes(scene, state, *placing, SIZE_MAX) : placing.error();
    return added ? std::nullopt : std::optional(added.error());
}

Result<NodeId> Scene::add_level(const Level& level, const std::string& name, NodeId parent) {
    Result<NodeId> node = create({.name = name, .kind = NodeKind::level, .pass = Pass::statics}, parent);
    if (!node) return node;
    const std::optional<Error> error = open_contents(*this, *state_, *node, level, level.origin() - state_->origin);
    if (!error) return node;
    destroy(*node);
    return *error;
}

bool Scene::set_hidden(NodeId level_node, std::uint32_t instance, bool hidden) {
    const SceneNode* owner = state_->find(level_node);
    SceneNode* contents = owner != nullptr ? state_->find(owner->contents) : nullptr;
    return contents != nullptr && contents->level && contents->hidden.set(*contents->level, instance, hidden);
}

}  // namespace leafbin
