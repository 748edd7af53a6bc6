// Everything that one camera sees of a scene, in the order to draw it, as plain data.
#pragma once

#include "leafbin/light.h"
#include "leafbin/scene.h"

namespace leafbin {

/// One placement of some geometry. `color` is linear, and multiplies the base colour.
struct Instance {
    Mat4 model;
    Vec4 color{1, 1, 1, 1};
    /// For one of Level::instances() in a level with lightmaps, its entry of Level::lightmap_offsets().
    std::optional<Vec3> lightmap_offset;
};

/// Draw the batches once for each instance. The instances are all mirrored or all not.
struct RenderItem {
    /// Null for a custom node.
    const Level* level = nullptr;
    std::uint32_t material = 0;
    std::span<const Batch> batches;
    std::span<const Instance> instances;
    Pass pass = Pass::statics;
    /// True if the material or the node's colour is translucent. Draw it with blending, and write no depth.
    bool blended = false;
    /// Only for a custom node: call this to draw it.
    std::function<void()> draw_custom;
    /// Apply this to each vertex after the instance's own matrix. It is the identity except for Level::instances(), for
    /// which it is the level's matrix. Multiplying the two matrices first can open hairline cracks.
    Mat4 outer_model;
    /// For a node in a scene with baked levels, the light where it is, in the scene's space. It takes the place of
    /// lightmaps.
    const BakedLight* baked_light = nullptr;
};

/// A light in the scene's space. `direction` is the unit vector along which it shines.
struct PlacedLight {
    Light light;
    Vec3 position;
    Vec3 direction{0, 0, -1};
};

/// A level in view, with what was found of its static tree.
struct PlacedView {
    const View* view = nullptr;
    Mat4 model;
};

struct QueueState;

/// What one camera sees of a scene. Use a queue from one thread at a time. The queue owns every span that it returns,
/// and they last until the next build(), or until the scene's nodes change.
class RenderQueue {
public:
    /// It is empty until the first build().
    RenderQueue();
    RenderQueue(RenderQueue&& other) noexcept;
    RenderQueue& operator=(RenderQueue&& other) noexcept;
    ~RenderQueue();

    /// Culls the scene as of its last update(), and replaces the queue's contents. It only reads the scene, and cannot
    /// fail.
    void build(const Scene& scene, const Camera& camera, const CullOptions& options = {});

    /// The camera of the last build().
    const Camera& camera() const;
    /// Opaque and masked items pass by pass, in state order within each; then blended ones, far to near.
    std::span<const RenderItem> items() const;
    /// The lights that can reach the view, strongest first.
    std::span<const PlacedLight> lights() const;
    /// The levels that were culled for this frame.
    std::span<const PlacedView> views() const;
    /// How many triangles the items draw, counting every instance.
    std::uint64_t triangle_count() const;

private:
    std::unique_ptr<QueueState> state_;
};

}  // namespace leafbin
