// The inside of a Scene.
#pragma once

#include <atomic>
#include <deque>
#include <map>
#include <mutex>
#include <utility>

#include "leafbin/scene.h"
#include "runtime/cull/hidden_instances.h"
#include "runtime/math/geometry.h"
#include "runtime/scene/streaming.h"

namespace leafbin {

/// Nesting levels multiplies their nodes, so without a limit a small file could ask for any number of them.
inline constexpr std::size_t max_scene_nodes = 1 << 22;

struct SceneNode {
    /// The box around the node and everything below it, in the scene's space.
    Box bounds;
    /// True if the node's transform, or an ancestor's, has changed since the last update().
    bool moved = true;
    /// True if the node's bounds must be worked out again. If so, it is true for all of its ancestors too.
    bool stale = true;
    bool alive = true;
    /// True for the node, just under a level node, that draws that level's static tree.
    bool holds_tree = false;
    /// True if it, or any node below it, holds a tree.
    bool leads_to_tree = false;
    /// How many nodes have used this slot before. A NodeId with another generation is of a destroyed node.
    std::uint32_t generation = 0;
    NodeId parent;
    /// Read these through SceneState::children_of(). The array may have null entries, as children.cpp explains.
    mutable std::vector<NodeId> children;
    /// The entries of `children` before this index are all null.
    mutable std::uint32_t first_child = 0;
    /// True if there may be null entries between the children.
    mutable bool has_gaps = false;
    /// Where the node is in its parent's array.
    mutable std::uint32_t place = 0;
    Mat4 world;
    /// The box around what the node itself draws, without its children.
    Box own_bounds;
    /// The level that has the node's mesh or embedded level, or the level whose tree the node holds.
    std::optional<Level> level;
    HiddenInstances hidden;
    NodeDesc desc;

    /// Set while Scene::set_time() holds a keyframed node.
    std::optional<double> own_time;
    /// For a level node that is open, its child that holds the level's tree and nodes.
    NodeId contents;
    /// True for a link whose level did not open. It is not tried again until it has been out of range.
    bool failed_to_open = false;
    /// How many levels the node is inside.
    std::uint32_t nesting = 0;
    /// For a link that is in range, the request for its level.
    std::weak_ptr<Load> load;
};

struct SceneState {
    DVec3 origin;
    /// Slot 0 is the root.
    std::deque<SceneNode> nodes;
    std::vector<std::uint32_t> free_slots;
    std::map<std::string, NodeId, std::less<>> names;
    std::map<std::string, CustomKind, std::less<>> kinds;
    /// The keyframed and custom nodes, the lights, and the level nodes that link to a file. Each of the three lists may
    /// still hold destroyed nodes.
    std::vector<NodeId> animated;
    std::vector<NodeId> lights;
    std::vector<NodeId> links;
    Streaming streaming;
    /// One step of update()'s way down from the root.
    struct PathStep {
        std::uint32_t slot = 0;
        /// The position of the next of the node's children to visit.
        std::uint32_t next_child = 0;
    };
    std::vector<PathStep> path;

    const SceneNode* find(NodeId id) const {
        const bool is_live =
            id.slot < nodes.size() && nodes[id.slot].alive && nodes[id.slot].generation == id.generation;
        return is_live ? &nodes[id.slot] : nullptr;
    }
    SceneNode* find(NodeId id) { return std::as_const(*this).find(id) != nullptr ? &nodes[id.slot] : nullptr; }

    const CustomKind* kind_of(const SceneNode& node) const {
        const auto found = node.desc.kind == NodeKind::custom ? kinds.find(node.desc.custom_kind) : kinds.end();
        return found != kinds.end() ? &found->second : nullptr;
    }

    void mark_stale(SceneNode* node) {
        for (; node != nullptr && !node->stale; node = find(node->parent)) node->stale = true;
    }

    void mark_moved(SceneNode& node) {
        node.moved = node.stale = true;
        mark_stale(find(node.parent));
    }

    std::size_t node_count() const { return nodes.size() - free_slots.size(); }
    void add_child(NodeId parent, NodeId child);
    void remove_child(NodeId parent, NodeId child);
    std::span<const NodeId> children_of(const SceneNode& node) const;

private:
    /// The nodes whose `has_gaps` is set. `has_gaps_` says whether there are any, without the need for the mutex.
    mutable std::vector<NodeId> with_gaps_;
    mutable std::atomic<bool> has_gaps_ = false;
    mutable std::mutex gaps_mutex_;
};

/// The node's world matrix with its model scale.
inline Mat4 model_matrix(const SceneNode& node) {
    return node.desc.model_scale == Vec3{1, 1, 1} ? node.world
                                                  : node.world * to_matrix({.scale = node.desc.model_scale});
}

/// The unit vectors along which a node's Z and Y point. If its scale has flattened one of them, the node's rotations
/// give it.
struct Facing {
    Vec3 back;
    Vec3 up;
};
Facing facing_of(const SceneState& state, const SceneNode& node);

/// Gives a level node its contents: a child that holds the level's tree at `offset`, and the level's own nodes.
std::optional<Error> open_contents(Scene& scene, SceneState& state, NodeId level_node, const Level& level,
                                   DVec3 offset);
/// The first step of open_contents(), for streaming. It creates just the child.
Result<Placing> begin_contents(Scene& scene, SceneState& state, NodeId level_node, const Level& level, DVec3 offset);
/// The later steps. Each call creates up to `most` more of the level's nodes, and returns true once there are no more.
/// If it fails, it destroys the contents.
Result<bool> add_nodes(Scene& scene, SceneState& state, Placing& placing, std::size_t most);

/// Destroys up to `most` of these nodes and those below them, and returns how many. The rest are left in the list.
std::size_t destroy_detached(SceneState& state, std::vector<NodeId>& doomed, std::size_t most);

}  // namespace leafbin
