// The set behind View::set_hidden() and Scene::set_hidden().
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
        const auto place = std::ranges::lower_bound(sorted_, instance);
        const bool was_hidden = place != sorted_.end() && *place == instance;
        if (hidden && !was_hidden) sorted_.insert(place, instance);
        if (!hidden && was_hidden) sorted_.erase(place);
        return true;
    }

    bool has_any(Slice instances) const {
        const auto next = std::ranges::lower_bound(sorted_, instances.first);
        return next != sorted_.end() && *next < instances.end();
    }

private:
    std::vector<std::uint32_t> sorted_;
};

}  // namespace leafbin
