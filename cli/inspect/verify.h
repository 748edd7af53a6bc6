// Checks of a level beyond those that make it safe to load.
#pragma once

#include "cli/inspect/findings.h"
#include "cli/shared/camera.h"
#include "leafbin/compiler.h"

namespace leafbin {

/// Checks the limits, boxes and batches, and looks for T-junctions and zero-area triangles, in the level and in those
/// embedded in it.
void verify_level(const Level& level, Findings& findings);

/// Reads the sources again, as the level's options say, and compares the surfaces. Only the folders of `reading` are
/// used.
void verify_source(const Level& level, const CompileInput& sources, const CompileOptions& reading,
                   const CompileEvents& events, Findings& findings);

struct Budgets {
    std::optional<std::uint64_t> triangles;
    std::optional<std::uint64_t> bytes;
    /// The most draws in any one view.
    std::optional<std::uint64_t> draws;
    /// The most triangles that any one view may submit.
    std::optional<std::uint64_t> view_triangles;
};

void verify_budgets(const Level& level, const Budgets& budgets, std::span<const Viewpoint> views,
                    const CameraSettings& settings, Findings& findings);

}  // namespace leafbin
