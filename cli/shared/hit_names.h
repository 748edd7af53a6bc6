// Names what a query of a scene has found.
#pragma once

#include <map>

#include "leafbin/scene.h"
#include "leafbin/source_objects.h"

namespace leafbin {

/// It keeps alive each level that it has been asked about.
class HitNames {
public:
    explicit HitNames(const Scene& scene) : scene_(scene) {}

    /// The names of the object or node of a Hit or a FoundTriangle, and then of those above it. Unnamed ones are left
    /// out.
    template <class Found>
    Result<std::vector<std::string>> of(const Found& found) {
        std::vector<std::string> names;
        auto known = objects_.find(&found.level->data());
        if (known == objects_.end()) {
            Result<SourceObjects> read = SourceObjects::read(*found.level);
            if (!read) return read.error();
            known = objects_.emplace(&found.level->data(), *std::move(read)).first;
        }
        const std::span<const SourceObject> all = known->second.all();
        for (std::uint32_t k = known->second.object_of(found.triangle, found.instance); k != none; k = all[k].parent)
            names.push_back(all[k].name);
        for (NodeId node = found.node; node; node = scene_.parent(node)) names.push_back(scene_.desc(node)->name);
        std::erase(names, "");
        return names;
    }

private:
    const Scene& scene_;
    std::map<const LevelData*, SourceObjects> objects_;
};

}  // namespace leafbin
