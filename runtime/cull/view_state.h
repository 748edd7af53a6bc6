// The inside of a View.
#pragma once

#include "runtime/cull/batcher.h"
#include "runtime/cull/blend_draws.h"
#include "runtime/cull/tree_walk.h"

namespace leafbin {

struct ViewState {
    explicit ViewState(Level shared)
        : level(std::move(shared)),
          walk(level.data()),
          batcher(level.data()),
          blend_order(level.data()),
          blend_draws(level.data()) {}

    /// The two halves of View::cull(). Levels that are to hide each other all start with one buffer, and then all
    /// finish.
    void start_cull(const Camera& seen_by, const CullOptions& wanted, OcclusionBuffer& buffer);
    void finish_cull();

    Level level;
    Camera camera;
    CullOptions options;
    OcclusionBuffer own_occlusion;
    CullShortcuts shortcuts;
    TreeWalk walk;
    Batcher batcher;
    BlendOrder blend_order;
    BlendDraws blend_draws;
    std::vector<Draw> draws;
    std::vector<Slice> leaves;
    std::vector<std::uint32_t> detail_areas;
};

}  // namespace leafbin
