// Creating, linking and changing nodes.
#include "runtime/scene/scene_state.h"

namespace leafbin {
namespace {

template <class Change>
bool change_node(SceneState& state, NodeId id, Change change) {
    SceneNode* node = state.find(id);
    if (node != nullptr) change(*node);
    return node != nullptr;
}

std::string fault_in(const NodeDesc& desc, const std::optional<Level>& source, const SceneState& state) {
    if (!desc.name.empty() && state.names.contains(desc.name)) return "the name is taken";
    if (desc.kind == NodeKind::mesh && (!source || desc.mesh >= source->meshes().size()))
        return "its level has no such mesh";
    if (desc.level.embedded != none && (!source || desc.level.embedded >= source->embedded_levels().size()))
        return "its level has no such embedded level";
    if (state.node_count() >= max_scene_nodes) return "the scene has too many nodes";
    return {};
}

// Adds a node to one of the scene's lists. Destroyed nodes are removed only when the list would have to grow, which
// keeps destroy() cheap.
void enlist(std::vector<NodeId>& list, NodeId id, const SceneState& state) {
    if (list.size() == list.capacity()) {
        std::erase_if(list, [&](NodeId listed) { return state.find(listed) == nullptr; });
        list.reserve(list.size() * 2);
    }
    list.push_back(id);
}

}  // namespace

Scene::Scene(DVec3 origin) : state_(std::make_unique<SceneState>()) {
    state_->origin = origin;
    state_->nodes.emplace_back();
}

Scene::Scene(Scene&& other) noexcept = default;
Scene& Scene::operator=(Scene&& other) noexcept = default;
Scene::~Scene() = default;

NodeId Scene::root() const {
    return {0, state_->nodes[0].generation};
}

Result<NodeId> Scene::create(NodeDesc desc, NodeId parent, const std::optional<Level>& source) {
    SceneState& state = *state_;
    if (!parent) parent = root();
    const std::string fault =
        state.find(parent) == nullptr ? "its parent has been destroyed" : fault_in(desc, source, state);
    if (!fault.empty()) return Error{ErrorCode::bad_usage, "node \"" + desc.name + "\": " + fault};
    if (state.free_slots.empty()) {
        state.free_slots.push_back(count_of(state.nodes));
        state.nodes.emplace_back();
    }
    SceneNode& node = state.nodes[state.free_slots.back()];
    const NodeId id{state.free_slots.back(), node.generation};
    state.free_slots.pop_back();
    assert(!node.parent && node.children.empty() && "a free slot keeps no links");
    node.alive = true;
    node.level = source;
    node.desc = std::move(desc);
    node.desc.parent = none;
    node.nesting = state.nodes[parent.slot].nesting;
    attach(id, parent);

    const NodeKind kind = node.desc.kind;
    if (!node.desc.name.empty()) state.names.emplace(node.desc.name, id);
    if (kind == NodeKind::keyframed || kind == NodeKind::custom) enlist(state.animated, id, state);
    if (kind == NodeKind::light) enlist(state.lights, id, state);
    if (kind == NodeKind::level && !node.desc.level.path.empty()) enlist(state.links, id, state);
    if (kind == NodeKind::level && source && node.desc.level.embedded != none) {
        const Level& embedded = source->embedded_levels()[node.desc.level.embedded];
        if (const std::optional<Error> error = open_contents(*this, state, id, embedded, embedded.origin())) {
            destroy(id);
            return *error;
        }
    }
    return id;
}

bool Scene::destroy(NodeId node) {
    if (!detach(node)) return false;
    std::vector<NodeId> doomed{node};
    destroy_detached(*state_, doomed, SIZE_MAX);
    return true;
}

std::size_t destroy_detached(SceneState& state, std::vector<NodeId>& doomed, std::size_t most) {
    std::size_t count = 0;
    for (; count < most && !doomed.empty(); ++count) {
        const NodeId id = doomed.back();
        doomed.pop_back();
        SceneNode* dying = state.find(id);
        // While a node waits here between two calls of Scene::stream(), the game may destroy it, or save it by giving
        // it another parent.
        if (dying == nullptr || dying->parent) continue;
        for (const NodeId child : dying->children) {
            if (!child) continue;
            state.nodes[child.slot].parent = {};
            doomed.push_back(child);
        }
        state.names.erase(dying->desc.name);
        *dying = {.alive = false, .generation = id.generation + 1};
        state.free_slots.push_back(id.slot);
    }
    return count;
}

bool Scene::attach(NodeId node, NodeId parent) {
    SceneNode* child = state_->find(node);
    if (child == nullptr || state_->find(parent) == nullptr || node == root() || node == parent) return false;
    // Only a node with children can close a cycle. Skipping the climb for the others keeps a long chain cheap to build.
    if (!child->children.empty()) {
        for (NodeId above = parent; above; above = state_->nodes[above.slot].parent) {
            if (above == node) return false;
        }
    }
    detach(node);
    state_->add_child(parent, node);
    state_->mark_moved(*child);
    return true;
}

bool Scene::detach(NodeId node) {
    SceneNode* child = state_->find(node);
    if (child == nullptr || node == root()) return false;
    const NodeId above = std::exchange(child->parent, {});
    if (SceneNode* parent = state_->find(above)) {
        state_->remove_child(above, node);
        state_->mark_stale(parent);
    }
    return true;
}

void Scene::register_kind(const std::string& name, CustomKind kind) {
    state_->kinds[name] = std::move(kind);
    for (const NodeId id : state_->animated) state_->mark_stale(state_->find(id));
}

NodeId Scene::find(std::string_view name) const {
    const auto found = state_->names.find(name);
    return found != state_->names.end() ? found->second : NodeId{};
}

const NodeDesc* Scene::desc(NodeId node) const {
    return state_->find(node) != nullptr ? &state_->nodes[node.slot].desc : nullptr;
}

NodeId Scene::parent(NodeId node) const {
    return state_->find(node) != nullptr ? state_->nodes[node.slot].parent : NodeId{};
}

std::span<const NodeId> Scene::children(NodeId node) const {
    return state_->find(node) != nullptr ? state_->children_of(state_->nodes[node.slot]) : std::span<const NodeId>{};
}

bool Scene::set_transform(NodeId node, const Transform& transform) {
    return change_node(*state_, node, [&](SceneNode& n) {
        if (n.desc.transform != transform) state_->mark_moved(n);
        n.desc.transform = transform;
    });
}

bool Scene::set_model_scale(NodeId node, Vec3 scale) {
    return change_node(*state_, node, [&](SceneNode& n) {
        n.desc.model_scale = scale;
        state_->mark_stale(&n);
    });
}

bool Scene::set_color(NodeId node, Vec4 color) {
    return change_node(*state_, node, [&](SceneNode& n) { n.desc.color = color; });
}

bool Scene::set_lens(NodeId node, const Lens& lens) {
    return change_node(*state_, node, [&](SceneNode& n) { n.desc.lens = lens; });
}

bool Scene::set_light(NodeId node, const Light& light) {
    return change_node(*state_, node, [&](SceneNode& n) { n.desc.light = light; });
}

bool Scene::set_active_child(NodeId node, std::uint32_t child) {
    return change_node(*state_, node, [&](SceneNode& n) { n.desc.active_child = child; });
}

}  // namespace leafbin
