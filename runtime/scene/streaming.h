// The state of a scene's linked levels, between calls of Scene::stream().
#pragma once

#include <atomic>
#include <map>

#include "leafbin/scene.h"

namespace leafbin {

/// One request to a LevelLoader. The loader's thread writes `result` and then sets `is_done`.
struct Load {
    /// Set by the first call of the loader's `done`, so that any later call is ignored.
    std::atomic<bool> is_answered = false;
    std::atomic<bool> is_done = false;
    std::optional<Result<Level>> result;
    /// True if some link has wanted the level in this call of Scene::stream().
    bool is_wanted = false;
    /// For how many calls in a row no link has wanted the level.
    std::uint32_t idle_calls = 0;
};

/// A level whose nodes are being created.
struct Placing {
    NodeId contents;
    /// The text that goes before each node's name: the level node's name and a slash, or nothing.
    std::string prefix;
    /// The nodes that exist so far, in the order of Level::nodes().
    std::vector<NodeId> created;
};

struct Streaming {
    LevelLoader loader;
    std::map<std::filesystem::path, std::shared_ptr<Load>> loads;
    std::optional<Placing> placing;
    /// The detached nodes of closed levels, which are yet to be destroyed.
    std::vector<NodeId> doomed;
};

}  // namespace leafbin
