// Gives nodes their keys, in the same way for every format.
#pragma once

#include "compiler/import/import.h"

namespace leafbin {

/// True if the keys all have one value, give or take rounding. Exporters write such keys for things that never move.
bool is_still(const Track& track);

/// Adds a track of an animation that lasts `seconds`. A level holds one animation for each node, so a track for a
/// channel that moves already is counted as dropped.
void add_track(Import& import, std::uint32_t node, Track track, float seconds);
/// Adds the tracks of an animation that sets the node's whole pose, and so cannot be mixed with another.
void add_pose_tracks(Import& import, std::uint32_t node, std::vector<Track> tracks, float seconds);

/// Replaces the parts of the node's transform that its tracks drive with their first keys.
void pose_at_first_keys(SourceNode& node);
/// Makes a keyframed node static if none of its tracks moves it.
void settle_if_still(SourceNode& node);

}  // namespace leafbin
