// A scene graph of things that move, in which a whole level is one node.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string_view>

#include "leafbin/view.h"

namespace leafbin {

/// Stays safe to use after its node is destroyed: calls then do nothing, and return false or an empty value.
struct NodeId {
    std::uint32_t slot = none;
    std::uint32_t generation = 0;

    explicit operator bool() const { return slot != none; }
    friend bool operator==(const NodeId&, const NodeId&) = default;
};

class Scene;

/// The behaviour of the nodes whose `custom_kind` is its name. Any function may be empty.
struct CustomKind {
    /// Called by Scene::animate().
    std::function<void(Scene& scene, NodeId node, double seconds)> update;
    /// In the node's own space. Asked for after each animate() and move; without it the node is never drawn.
    std::function<Box(const Scene& scene, NodeId node)> bounds;
    /// Called by the renderer at the node's place in the queue, with its model-to-world matrix.
    std::function<void(const Scene& scene, NodeId node, const Mat4& model, const Camera& camera)> draw;
    /// True sorts it far to near among the blended things.
    bool blended = false;
};

struct SceneState;

/// Change it from one thread at a time. World transforms and bounds are those of the last update().
class Scene {
public:
    /// The scene's coordinates are relative to `origin`: pass that of your main level.
    explicit Scene(DVec3 origin = {});
    Scene(Scene&& other) noexcept;
    Scene& operator=(Scene&& other) noexcept;
    ~Scene();

    NodeId root() const;
    /// Places a level, and under it every node that it stores. If you name it, their names start with "name/".
    /// A null parent is the root.
    Result<NodeId> add_level(const Level& level, const std::string& name = {}, NodeId parent = {});
    /// `desc.parent` is ignored. A mesh or level node needs the level that its indices or path refer to.
    /// A name must be unique, or empty.
    Result<NodeId> create(NodeDesc desc, NodeId parent = {}, const std::optional<Level>& source = {});
    /// With everything below it.
    bool destroy(NodeId node);
    /// Makes the node the parent's last child, keeping its local transform. False if that would make a cycle.
    bool attach(NodeId node, NodeId parent);
    /// The subtree lives on, and is neither updated nor drawn until it is attached again.
    bool detach(NodeId node);
    void register_kind(const std::string& name, CustomKind kind);

    NodeId find(std::string_view name) const;
    /// Null for a destroyed node. The pointer lasts as long as the node.
    const NodeDesc* desc(NodeId node) const;
    NodeId parent(NodeId node) const;
    std::span<const NodeId> children(NodeId node) const;

    bool set_transform(NodeId node, const Transform& transform);
    bool set_model_scale(NodeId node, Vec3 scale);
    bool set_color(NodeId node, Vec4 color);
    bool set_active_child(NodeId node, std::uint32_t child);
    /// Holds one keyframed node at a time of its own, as for a door. std::nullopt gives it back to animate().
    bool set_time(NodeId node, std::optional<double> seconds);

    /// Poses keyframed nodes for a time, and lets custom nodes update themselves.
    void animate(double seconds);
    /// Opens the linked levels within `distance` of the eye, and closes those well beyond it. Returns the failures
    /// of this call; a level that failed is tried again only after it has been out of range.
    std::vector<Error> stream(Vec3 eye, float distance, Trust trust = Trust::verify);
    /// Brings world transforms and bounds up to date. Returns how many nodes it had to visit.
    std::size_t update();

    Mat4 world(NodeId node) const;
    /// Of the node and all below it, in world space.
    Box bounds(NodeId node) const;
    Sphere bounding_sphere(NodeId node) const;
    /// What a camera node sees.
    Camera camera(NodeId node, std::uint32_t width, std::uint32_t height) const;

    /// For Leafbin's own libraries.
    const SceneState& state() const { return *state_; }

private:
    std::unique_ptr<SceneState> state_;
};

/// The box around a skinned actor, from each bone's box and its pose.
Box actor_bounds(std::span<const Box> bone_boxes, std::span<const Mat4> bone_poses);

}  // namespace leafbin
