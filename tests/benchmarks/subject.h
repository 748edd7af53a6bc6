// What the benchmarks run on. Each reports the time of one of its items: a view, a frame, a ray or a load.
#pragma once

#include <benchmark/benchmark.h>

#include "cli/shared/camera.h"

namespace leafbin::bench {

struct Subject {
    std::filesystem::path source;
    Level level;
    std::vector<Viewpoint> views;

    Camera camera(const Viewpoint& view) const { return CameraSettings().camera(view, level.origin()); }
    /// A camera high enough to see all of it.
    Camera overhead() const;
};

inline void report_time_per_item(benchmark::State& state, std::size_t items_per_iteration) {
    state.counters["seconds"] = {static_cast<double>(items_per_iteration),
                                 benchmark::Counter::kIsIterationInvariantRate | benchmark::Counter::kInvert};
}

void add(const std::string& name, const std::function<void(benchmark::State&)>& run);

void add_culling(const Subject& subject);
void add_frames(const Subject& subject);
void add_moving_things(const Subject& subject);
void add_streaming(const Subject& subject);
void add_peers(const Subject& subject);

}  // namespace leafbin::bench
