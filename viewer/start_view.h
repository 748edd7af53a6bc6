// Chooses the view that a level opens with.
#pragma once

#include "viewer/level_viewer.h"

namespace leafbin {

/// What to open, and from where to look at first.
struct Opening {
    std::filesystem::path level;
    std::optional<Viewpoint> view;
    /// The name of a camera node.
    std::string camera;
};

struct Start {
    Viewpoint view;
    /// If not null, the view is this node's.
    NodeId camera_node;
};

/// The view that was asked for; or else the level's first camera; or else a good place to look from.
Result<Start> choose_start(LevelViewer& viewer, const Opening& opening, const Display& display);

}  // namespace leafbin
