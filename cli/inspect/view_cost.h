// Measures what a level costs to cull and draw from given viewpoints.
#pragma once

#include "cli/shared/camera.h"

namespace leafbin {

struct ViewCost {
    /// The time to cull, in microseconds.
    double cull_us = 0;
    double triangles = 0;
    /// The batches that are left once neighbours in a bin are joined, and before blended ones are split for sorting.
    double batches = 0;
    /// Multi-draw calls.
    double draws = 0;
};

/// Each view's time is the median of `repeats` culls, on the calling thread. Nodes are at rest.
std::vector<ViewCost> measure_views(const Level& level, std::span<const Viewpoint> viewpoints,
                                    const CameraSettings& settings, std::uint32_t repeats = 1);

ViewCost mean_of(std::span<const ViewCost> costs);

}  // namespace leafbin
