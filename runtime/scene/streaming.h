// The state of a scene's linked levels, between calls of Scene::stream().
#pragma once

#include <atomic>
#include <map>

#include "leafbin/scene.h"

namespace leafbin {

/// One request to a LevelLoader. The loader's thread writes `result` and then sets `is_done`.
struct Load {
    std::atomic<bool> is_answered = false;
    std::atomic<bool> is_done = false;
    std::optional<Result<Level>> result;
    /// Whether some link wanted it in this call, and for how many calls none has.
    bool is_wanted = false;
    std::uint32_t idle_calls = 0;
};

/// A level whose nodes are being created.
struct Placing {
    NodeId contents;
    /// What their names start with.
    std::string prefix;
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
