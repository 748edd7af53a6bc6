// Leads from a level's static triangles and instances back to the objects of the artist's scene.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "leafbin/level.h"

namespace leafbin {

/// A node of the artist's scene that has static triangles, or a named one above such a node.
struct SourceObject {
    /// The name may be empty, and need not be unique.
    std::string name;
    /// An earlier object, or `none`.
    std::uint32_t parent = none;
    /// The box around the object and everything below it, in the level's coordinates.
    Box bounds;
    std::span<const Property> properties;
    /// The object's own entries of Level::instances().
    std::vector<std::uint32_t> instances;
    /// True if some of the object's own triangles are merged into the level's triangles. Only instances can be hidden.
    bool is_baked_in = false;
};

/// A level stores its objects tightly packed, and this unpacks them. It keeps the level alive and never changes, so any
/// number of threads may use it at once.
class SourceObjects {
public:
    /// It reads every static triangle once, so keep the result. A level from Leafbin 1.0, or one compiled with
    /// --no-objects, has no objects. It fails with ErrorCode::corrupt if the table is damaged.
    static Result<SourceObjects> read(const Level& level);

    /// Every object, with each parent before its children. The other functions return indices into these.
    std::span<const SourceObject> all() const { return objects_; }
    /// The first object with this name, or `none`. It looks at each in turn.
    std::uint32_t find(std::string_view name) const;
    /// The object of the first triangle of a batch, or of the instance if one is given, as in
    /// `object_of(hit.triangle, hit.instance)`. It is `none` for a simplified triangle, and for one of a node's mesh.
    std::uint32_t object_of(const Batch& triangle, std::uint32_t instance = none) const;

private:
    struct Run {
        Batch batch;
        std::uint32_t object = 0;
    };
    friend class ObjectTableReader;

    explicit SourceObjects(Level level) : level_(std::move(level)) {}

    Level level_;
    std::vector<SourceObject> objects_;
    /// Sorted by bin, and then by first index.
    std::vector<Run> runs_;
    std::vector<std::uint32_t> of_instance_;
};

}  // namespace leafbin
