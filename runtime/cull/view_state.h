// The inside of a View.
#pragma once

#include <mutex>

#include "runtime/cull/batcher.h"
#include "runtime/cull/blend_draws.h"
#include "runtime/cull/instance_batcher.h"
#include "runtime/cull/tree_walk.h"

namespace leafbin {

struct ViewState {
    explicit ViewState(Level shared)
        : level(std::move(shared)),
          walk(level.data()),
          batcher(level.data()),
          instance_batcher(level.data()),
          blend_order(level.data()),
          blend_draws(level.data()) {}

    /// The two halves of View::cull(). Levels that are to hide each other all start with one buffer, and then all
    /// finish.
    void start_cull(const Camera& seen_by, const CullOptions& wanted, OcclusionBuffer& buffer,
                    const HiddenInstances& hidden);
    void finish_cull();

    Level level;
    Camera camera;
    CullOptions options;
    /// View::cull() uses `own_occlusion` and `own_hidden`. A scene passes its own to start_cull() instead.
    OcclusionBuffer own_occlusion;
    HiddenInstances own_hidden;
    CullShortcuts shortcuts;
    TreeWalk walk;
    Batcher batcher;
    InstanceBatcher instance_batcher;
    BlendOrder blend_order;
    BlendDraws blend_draws;
    std::vector<ViewDraw> draw_list;
    /// `draws` and `instance_draws` are `draw_list` in its older form.
    std::vector<Draw> draws;
    std::vector<InstanceDraw> instance_draws;
    std::vector<Slice> leaves;
    std::vector<std::uint32_t> detail_areas;
    /// used_occluders() fills this in the first time that it is called after a cull.
    mutable std::vector<Vec3> occluder_corners;
    mutable std::mutex occluder_mutex;
};

}  // namespace leafbin
