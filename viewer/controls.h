// The state that the user changes in the viewer's window.
#pragma once

#include "viewer/level_viewer.h"
#include "viewer/picking.h"
#include "viewer/pilot.h"

namespace leafbin {

/// What the window is doing. Keys and the overlay both change it.
struct Controls {
    Display display;
    Pilot pilot{{}, {0, 0, -1}};
    /// Null for the free camera.
    NodeId camera_node;
    /// While culling is frozen, the camera that it goes on using.
    std::optional<Camera> frozen;
    bool wants_frozen = false;
    bool plays = true;
    bool shows_overlay = true;
    /// The latest thing that went wrong.
    std::string problem;
    /// What was last clicked on.
    Picked picked;

    /// Keeps the camera where it is in the artist's scene when a level is opened again, perhaps with another origin.
    void carry_over(const LevelViewer& old_viewer, const LevelViewer& new_viewer);
};

}  // namespace leafbin
