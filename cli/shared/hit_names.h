// Names what a query of a scene has found.
#pragma once

#include <map>

#include "leafbin/scene.h"
#include "leafbin/source_objects.h"

namespace leafbin {

/// Reads each level's table of objects once, and keeps those levels alive.
class HitNames {
public:
    explicit HitNames(const Scene& scene) : scene_(scene) {}

    /// The names of the object or node of a Hit or a FoundTriangle, and then of those above it. Unnamed ones are left
    /// out.
    template <class Found>
    Result<std::vector<std::string>> of(const Found& found) {
        std::vector<std::string> names;
        const Result<const SourceObjects*> objects = objects_of(*found.level);
        if (!objects) return objects.error();
        const std::span<const SourceObject> all = (*objects)->all();
        for (std::uint32_t k = (*objects)->object_of(found.triangle, found.instance); k != none; k = all[k].parent)
            names.push_back(all[k].name);
        for (NodeId node = found.node; node; node = scene_.parent(node)) names.push_back(scene_.desc(node)->name);
        std::erase(names, "");
        return names;
    }

    /// The pointer lasts as long as this does.
    Result<const SourceObjects*> objects_of(const Level& level) {
        if (const auto known = objects_.find(&level.data()); known != objects_.end()) return &known->second;
        Result<SourceObjects> read = SourceObjects::read(level);
        if (!read) return read.error();
        return &objects_.emplace(&level.data(), *std::move(read)).first->second;
    }

private:
    const Scene& scene_;
    std::map<const LevelData*, SourceObjects> objects_;
};

}  // namespace leafbin
