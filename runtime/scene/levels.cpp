// Levels as nodes: placing them, and opening linked ones as the eye comes near.
#include "runtime/level/level_data.h"
#include "runtime/scene/scene_state.h"
#include "schemas/records.h"

namespace leafbin {
namespace {

// A level closes at this multiple of the distance at which it opens, so that one right at the limit does not flicker.
constexpr float closing_share = 1.25F;

Result<Level> open_linked(const SceneState& state, const SceneNode& link, Trust trust) {
    const std::filesystem::path path =
        ((link.level ? link.level->path().parent_path() : "") / link.desc.level.path).lexically_normal();
    for (const NodeId other : state.links) {
        const SceneNode* contents =
            state.find(other) != nullptr ? state.find(state.nodes[other.slot].contents) : nullptr;
        if (contents != nullptr && contents->level && contents->level->path() == path) return *contents->level;
    }
    return Level::open(path, trust);
}

}  // namespace

std::optional<Error> open_contents(Scene& scene, SceneState& state, NodeId level_node, const Level& level,
                                   DVec3 offset) {
    SceneNode& owner = state.nodes[level_node.slot];
    if (owner.nesting > 2 * max_level_nesting)
        return Error{ErrorCode::corrupt,
                     level.path().string() + ": levels are nested too deeply: does one link to itself?"};
    if (static_cast<double>(state.node_count()) + level.data().placed_node_count > max_scene_nodes)
        return Error{ErrorCode::bad_usage, level.path().string() +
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
        owner.desc.name.empty() && owner.level ? "#" + std::to_string(level_node.slot) : owner.desc.name;
    std::vector<NodeId> created;
    for (NodeDesc desc : level.nodes()) {
        if (!name.empty() && !desc.name.empty()) desc.name = name + "/" + desc.name;
        const NodeId parent = desc.parent == none ? *contents : created[desc.parent];
        const Result<NodeId> node = scene.create(std::move(desc), parent, level);
        if (!node) {
            scene.destroy(*contents);
            return node.error();
        }
        created.push_back(*node);
    }
    return std::nullopt;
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

std::vector<Error> Scene::stream(Vec3 eye, float distance, Trust trust) {
    std::vector<Error> errors;
    // A level that opens may link to more.
    for (bool opened_any = true; std::exchange(opened_any, false);) {
        update();
        for (const NodeId id : std::vector(state_->links)) {
            SceneNode* link = state_->find(id);
            if (link == nullptr) continue;
            const float away = std::sqrt(link->own_bounds.distance_squared(eye));
            if (away > distance * closing_share) {
                destroy(link->contents);
                link->failed_to_open = false;
            } else if (away <= distance && state_->find(link->contents) == nullptr && !link->failed_to_open) {
                const Result<Level> level = open_linked(*state_, *link, trust);
                const std::optional<Error> error =
                    level ? open_contents(*this, *state_, id, *level, level->origin()) : level.error();
                link->failed_to_open = error.has_value();
                opened_any |= !error;
                if (error) errors.push_back(*error);
            }
        }
    }
    return errors;
}

}  // namespace leafbin
