// Finds what a camera sees of a scene: levels, parts of meshes, custom nodes and lights, in no order yet.
#pragma once

#include "leafbin/render_queue.h"
#include "runtime/cull/projection.h"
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

private:
    struct Pending {
        NodeId node;
        /// The index in `levels` of the innermost level that the node is in.
        std::uint32_t inside = none;
        /// The index in `turns_` of the rotation that the billboards above the node add up to.
        std::uint32_t turn = none;
    };
    struct CachedView {
        View view;
        std::uint32_t frame = 0;
        std::uint32_t listed_as = none;
    };

    void visit(Pending pending);
    bool shows(const Box& bounds, std::uint32_t inside) const;
    std::uint32_t cull_level(NodeId id, const Level& level, const Mat4& model, Pass pass);
    void add_mesh(const SceneNode& node, const Level& level, const Mat4& model, const Box& bounds);
    Mat4 turn_to_camera(const Mat4& world, bool upright) const;
    std::span<const NodeId> shown_children(const SceneNode& node) const;
    void add_lights();

    const SceneState* scene_ = nullptr;
    Camera camera_;
    CullOptions options_;
    std::uint32_t frame_ = 0;
    std::map<std::uint32_t, CachedView> views_;
    /// The levels just under the root come first in `levels`, and occlude everything.
    std::uint32_t main_levels_ = 0;
    std::vector<Pending> stack_;
    std::vector<Mat4> turns_;
};

}  // namespace leafbin
