// Finds what a camera sees of a scene: levels, parts of meshes, custom nodes and lights, in no order yet.
#pragma once

#include "leafbin/render_queue.h"
#include "runtime/cull/occlusion_buffer.h"
#include "runtime/scene/scene_state.h"

namespace leafbin {

/// One material of a mesh node or of a level's tree, or a custom node.
struct Visible {
    const Level* level = nullptr;
    std::uint32_t material = 0;
    std::span<const Batch> batches;
    Instance instance;
    Pass pass = Pass::dynamics;
    bool blended = false;
    Vec3 center;
    NodeId custom;
    /// If there are any, the batches are drawn for each of these entries of Level::instances(), inside `instance`.
    std::span<const std::uint32_t> static_instances;
    /// For a node in a scene with baked levels, an index into SceneWalk::baked_lights.
    std::uint32_t baked_light = none;
};

struct VisibleLevel {
    PlacedView placed;
    /// From the world to the level.
    Mat4 inverse;
    Pass pass = Pass::statics;
};

class SceneWalk {
public:
    void run(const Scene& scene, const Camera& camera, const CullOptions& options);

    Projection projection;
    std::vector<VisibleLevel> levels;
    std::vector<Visible> parts;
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
    void add_part(NodeId id, const Mat4* turn);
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
    /// By the slot of the node that holds the level's tree.
    std::map<std::uint32_t, View> views_;
    std::vector<FoundLevel> found_levels_;
    std::vector<FoundOccluder> found_occluders_;
    std::vector<Batch> unused_batches_;
    std::vector<View*> started_;
    std::vector<Pending> stack_;
    std::vector<Mat4> turns_;
};

}  // namespace leafbin
