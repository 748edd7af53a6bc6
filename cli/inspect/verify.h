// Checks of a level beyond those that make it safe to load.
#pragma once

#include "cli/inspect/findings.h"
#include "cli/shared/camera.h"
#include "leafbin/compiler.h"

namespace leafbin {

/// Limits, boxes, batches, T-junctions and zero-area triangles, also of the levels embedded in it.
void verify_level(const Level& level, Findings& findings);

/// Reads the sources again, as the level's options say, and compares the surfaces. Only the folders of `reading` are
/// used.
void verify_source(const Level& level, const CompileInput& sources, const CompileOptions& reading,
                   const CompileEvents& events, Findings& findings);

struct Budgets {
    std::optional<std::uint64_t> triangles;
    std::optional<std::uint64_t> bytes;
    /// For each view.
    std::optional<std::uint64_t> draws;
    std::optional<std::uint64_t> view_triangles;
};

void verify_budgets(const Level& level, const Budgets& budgets, std::span<const Viewpoint> views,
                    const CameraSettings& settings, Findings& findings);

}  // namespace leafbin
