#pragma once

#include "leafbin/query.h"
#include "viewer/pilot.h"
#include "viewer/stage.h"

namespace leafbin {

/// What the window is doing. Keys and the overlay both change it.
struct Controls {
    Display display;
    Pilot pilot{{}, {0, 0, -1}};
    /// Null for the free camera.
    NodeId camera_node;
    std::optional<Camera> frozen;
    bool wants_frozen = false;
    bool plays = true;
    bool shows_overlay = true;
    /// The latest thing that went wrong.
    std::string problem;
};

struct Pointed {
    const Level* level = nullptr;
    Hit hit;
};

void draw_overlay(Controls& controls, const Stage& stage, const FrameReport& report, float frame_seconds,
                  const std::optional<Pointed>& pointed);

}  // namespace leafbin
