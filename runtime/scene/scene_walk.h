// Finds what a camera sees of a scene: levels, mesh nodes, custom nodes and lights, in no order yet.
#pragma once

#include "leafbin/render_queue.h"
#include "runtime/cull/occlusion_buffer.h"
#include "runtime/scene/scene_state.h"

namespace leafbin {

/// One material of a mesh node or of a level's tree, or a custom node.
struct Drawable {
    /// Null for a custom node.
    const Level* level = nullptr;
    std::uint32_t material = 0;
    std::span<const Batch> batches;
    Instance instance;
    Pass pass = Pass::dynamics;
    bool blended = false;
    /// The point by which it is sorted and lit, in the scene's space.
    Vec3 center;
    /// The custom node, or null for anything else.
    NodeId custom;
    /// If there are any, the batches are drawn for each of these entries of Level::instances(), inside `instance`.
    std::span<const std::uint32_t> static_instances;
    /// For a node in a scene with baked levels, an index into SceneWalk::baked_lights.
    std::uint32_t baked_light = none;
};

struct VisibleLevel {
    PlacedView placed;
    /// The matrix from the scene's space to the level's.
    Mat4 inverse;
    Pass pass = Pass::statics;
};

class SceneWalk {
public:
    void run(const Scene& scene, const Camera& camera, const CullOptions& options);

    Projection projection;
    std::vector<VisibleLevel> levels;
    std::vector<Drawable> drawables;
    std::vector<PlacedLight> lights;
    std::vector<BakedLight> baked_lights;

private:
    struct Pending {
        NodeId node;
        /// The index in `turns_` of the rotation that the billboards above the node add up to.
        std::uint32_t turn = none;
    };
    struct FoundLevel {
        NodeId node;
        Mat4 model;
        float distance = 0;
    };

    /// A mesh node that is large enough on screen to be worth drawing as an occluder.
    struct FoundOccluder {
        NodeId node;
        Mat4 model;
        Box bounds;
        float nearness = 0;
    };

    /// Calls visit(node, turn) for each node that may show, parents first. `turn` is the billboards' rotation or null.
    /// It skips subtrees that hold no level and are less than `least_pixels` across.
    template <class Visit>
    void walk(float least_pixels, Visit visit);
    bool shows(const Box& bounds) const;
    void find_levels_and_occluders();
    void start_levels();
    void draw_occluders();
    std::span<const Batch> batches_to_draw(const SceneNode& node, const Level& level, const Mat4& model,
                                           const Box& bounds) const;
    void add_node(NodeId id, const Mat4* turn);
    void add_mesh(const SceneNode& node, const Level& level, const Mat4& model, const Box& bounds);
    Mat4 turn_to_camera(const SceneNode& billboard, const Mat4& outer_turn) const;
    std::span<const NodeId> shown_children(const SceneNode& node) const;
    void add_baked_lights();
    void add_lights();

    const SceneState* scene_ = nullptr;
    NodeId root_;
    Camera camera_;
    CullOptions options_;
    /// All levels draw their occluders into this, and everything is tested against it.
    OcclusionBuffer occlusion_;
    /// A view of each level, by the slot of the node that holds the level's tree. They are kept from frame to frame.
    std::map<std::uint32_t, View> views_;
    std::vector<FoundLevel> found_levels_;
    std::vector<FoundOccluder> found_occluders_;
    /// OcclusionBuffer::draw() lists a mesh node's visible triangles here. Nodes are drawn whole, so nothing reads it.
    std::vector<Batch> unused_batches_;
    /// The views of `levels`, whose culls have been started.
    std::vector<View*> started_;
    std::vector<Pending> stack_;
    std::vector<Mat4> turns_;
};

}  // namespace leafbin
