#include "cli/shared/hiding.h"

#include <fmt/core.h>

#include "compiler/support/pattern.h"
#include "leafbin/source_objects.h"

namespace leafbin {

Result<std::vector<std::uint32_t>> instances_to_hide(const Level& level, std::span<const std::string> patterns) {
    std::vector<std::uint32_t> instances;
    if (patterns.empty()) return instances;
    const Result<SourceObjects> table = SourceObjects::read(level);
    if (!table) return table.error();
    const std::span<const SourceObject> objects = table->all();
    for (const std::string& pattern : patterns) {
        const auto failure = [&](const std::string& cause) {
            return Error{ErrorCode::bad_input,
                         fmt::format("{}: --hide \"{}\": {}", level.path().string(), pattern, cause)};
        };
        if (objects.empty())
            return failure("the level has no objects: compile it again with --hideable, and without --no-objects");
        // For each object, the one at or above it whose name matches.
        std::vector<const SourceObject*> matches;
        for (const SourceObject& object : objects) {
            const bool is_match = !object.name.empty() && matches_pattern(pattern, object.name);
            const SourceObject* match_above = object.parent != none ? matches[object.parent] : nullptr;
            const SourceObject* match = is_match ? &object : match_above;
            matches.push_back(match);
            if (match == nullptr) continue;
            if (object.is_baked_in)
                return failure(fmt::format("\"{}\" is merged into the level: compile with --hideable \"{}\"",
                                           match->name, pattern));
            instances.insert(instances.end(), object.instances.begin(), object.instances.end());
        }
        if (std::ranges::count(matches, nullptr) == std::ssize(matches))
            return failure("no static object has such a name");
    }
    return instances;
}

}  // namespace leafbin
