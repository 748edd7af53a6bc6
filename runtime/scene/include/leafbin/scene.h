// A scene graph of things that move, in which a whole level is one node.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string_view>

#include "leafbin/query.h"
#include "leafbin/view.h"

namespace leafbin {

/// How a scene gets its linked levels without stopping the frame. It calls both from stream().
struct LevelLoader {
    /// Hands the scene the level that it asked for, or the reason why that could not be opened.
    using Done = std::function<void(Result<Level>)>;

    /// Start a job that opens the level, from a file or a pack, and then calls `done` once. That is safe from any
    /// thread and at any time, even after the scene is gone.
    std::function<void(const std::filesystem::path& path, Trust trust, const Done& done)> load;
    /// Gets the scene's last copy of a level that has closed. Unmapping a file takes time too, so let a job destroy it.
    /// It may be empty.
    std::function<void(Level level)> release;
};

/// The behaviour of the nodes whose `custom_kind` is its name. Any function may be empty.
struct CustomKind {
    /// Called by Scene::animate().
    std::function<void(Scene& scene, NodeId node, double seconds)> update;
    /// Returns the node's box in its own space. It is called after each animate() and each move. A node without it is
    /// never drawn.
    std::function<Box(const Scene& scene, NodeId node)> bounds;
    /// Called by the renderer at the node's place in the queue, with its model-to-world matrix.
    std::function<void(const Scene& scene, NodeId node, const Mat4& model, const Camera& camera)> draw;
    /// If true, the node is sorted far to near among the blended things.
    bool blended = false;
};

struct SceneState;

/// A tree of nodes, which keeps alive the levels that they use. Change it from one thread at a time. While nothing
/// changes it, any number of threads may make const calls and build render queues from it.
///
/// Lengths are in metres. World transforms and bounds are those of the last update().
class Scene {
public:
    /// The scene's coordinates are relative to `origin`: pass that of your main level.
    explicit Scene(DVec3 origin = {});
    Scene(Scene&& other) noexcept;
    Scene& operator=(Scene&& other) noexcept;
    ~Scene();

    /// The root always exists. It cannot be destroyed or attached.
    NodeId root() const;
    /// Places a level, and under it every node that it stores. If you name it, their names start with "name/". A null
    /// parent is the root. It fails as create() does, and if nested levels would add too many nodes.
    Result<NodeId> add_level(const Level& level, const std::string& name = {}, NodeId parent = {});
    /// Creates a node as the last child of `parent`, or of the root if that is null. `desc.parent` is ignored. A mesh
    /// or level node needs as `source` the level that its indices or path refer to. It fails if that is missing, if the
    /// name is neither empty nor unique, or if the parent is gone.
    Result<NodeId> create(NodeDesc desc, NodeId parent = {}, const std::optional<Level>& source = {});
    /// Destroys the node and everything below it.
    bool destroy(NodeId node);
    /// Makes the node the parent's last child, keeping its local transform. False if that would make a cycle.
    bool attach(NodeId node, NodeId parent);
    /// Takes the node from its parent. The subtree lives on, but is neither updated nor drawn until it is attached
    /// again.
    bool detach(NodeId node);
    /// Sets the behaviour of the custom nodes of this kind, whether they exist yet or not.
    void register_kind(const std::string& name, CustomKind kind);

    /// Returns a null id if no node has this name.
    NodeId find(std::string_view name) const;
    /// Null for a destroyed node. The pointer lasts as long as the node.
    const NodeDesc* desc(NodeId node) const;
    /// Returns a null id for the root and for a detached node.
    NodeId parent(NodeId node) const;
    /// In the order that they were attached. The span lasts until the node's children change.
    std::span<const NodeId> children(NodeId node) const;

    /// Each of these sets the field of the node's NodeDesc with that name, and returns false if the node is gone.
    bool set_transform(NodeId node, const Transform& transform);
    bool set_model_scale(NodeId node, Vec3 scale);
    bool set_color(NodeId node, Vec4 color);
    bool set_active_child(NodeId node, std::uint32_t child);
    bool set_lens(NodeId node, const Lens& lens);
    /// Lightmaps and probes do not change with a light that is baked.
    bool set_light(NodeId node, const Light& light);
    /// Hides or shows one of Level::instances(), for a level node. Returns false unless its level is open and has that
    /// instance. A linked level forgets this when it closes.
    bool set_hidden(NodeId level_node, std::uint32_t instance, bool hidden);
    /// Holds one keyframed node at a time of its own, as for a door. std::nullopt gives it back to animate(). A node
    /// that loops starts again after its `loop_seconds`, so to play it once, pass no more than that.
    bool set_time(NodeId node, std::optional<double> seconds);

    /// Poses keyframed nodes for a time, and lets custom nodes update themselves.
    void animate(double seconds);
    /// Opens the linked levels within `distance` of the eye, and closes those well beyond it. Returns the failures
    /// of this call; a level that failed is tried again only after it has been out of range.
    std::vector<Error> stream(Vec3 eye, float distance, Trust trust = Trust::verify);
    /// With a loader, stream() never waits. It asks for the nearest levels first, and places those that have arrived a
    /// few nodes at a time. Without one, it opens and places them all before it returns.
    void set_loader(LevelLoader loader);
    /// Brings world transforms and bounds up to date. Returns how many nodes it had to visit.
    std::size_t update();

    /// From the node's own space to the scene's.
    Mat4 world(NodeId node) const;
    /// The box around the node and everything below it, in the scene's space.
    Box bounds(NodeId node) const;
    /// The sphere around that box.
    Sphere bounding_sphere(NodeId node) const;
    /// True if the box, in the scene's space, overlaps one of the node's volumes. For a point, pass a box of no size.
    /// If the node has been turned, a box can count as touching when it is only close to an edge.
    bool touches(NodeId node, const Box& box) const;
    /// What a camera node sees, for a picture of this many pixels, with OpenGL's depth range.
    Camera camera(NodeId node, std::uint32_t width, std::uint32_t height) const;

    /// This is for Leafbin's own libraries. SceneState may change in any release.
    const SceneState& state() const { return *state_; }

private:
    std::unique_ptr<SceneState> state_;
};

/// The box around a skinned actor. Each bone has a box in its own space, and a pose that takes it to the result's
/// space. Entries that only one of the two lists has are ignored.
Box actor_bounds(std::span<const Box> bone_boxes, std::span<const Mat4> bone_poses);

}  // namespace leafbin
