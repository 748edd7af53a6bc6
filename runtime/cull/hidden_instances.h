#pragma once

#include <vector>

#include "leafbin/level.h"

namespace leafbin {

/// Which of a level's instances a game has hidden. It takes no memory until one is.
class HiddenInstances {
public:
    /// Returns false if the level has no such instance.
    bool set(const Level& level, std::uint32_t instance, bool hidden) {
        if (instance >= level.instances().size()) return false;
        flags_.resize(level.instances().size());
        flags_[instance] = hidden;
        return true;
    }

    bool has(std::uint32_t instance) const { return instance < flags_.size() && flags_[instance]; }

private:
    std::vector<bool> flags_;
};

}  // namespace leafbin
