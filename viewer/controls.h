#pragma once

#include "viewer/picking.h"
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
    /// What was last clicked on.
    Picked picked;

    /// Keeps the camera where it is in the artist's scene when a level is opened again, perhaps with another origin.
    void carry_over(const Stage& old_stage, const Stage& new_stage);
};

}  // namespace leafbin
