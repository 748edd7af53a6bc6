// Boxes that move, culled with a level's visibility. They may be anywhere, inside the level or not.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "leafbin/view.h"

namespace leafbin {

/// Names a moving box in an ObjectSet. An id stays safe to use after its box is removed. Calls with it then change
/// nothing, and return false or an empty result.
struct ObjectId {
    std::uint32_t slot = none;
    std::uint32_t generation = 0;
    friend bool operator==(const ObjectId&, const ObjectId&) = default;
};

/// A moving box in an ObjectSet. It has nothing to do with the objects of the artist's scene, which SourceObjects
/// lists.
struct Object {
    ObjectId id;
    Box bounds;
    /// The value that you passed to ObjectSet::insert().
    std::uint64_t value = 0;
};

/// A set of moving boxes in a level's coordinates. Any number of threads may make const calls at once, while none
/// changes the set. Each find_ call replaces the contents of `found`, so that you can reuse its memory.
class ObjectSet {
public:
    /// Adds a box. `value` is yours, for finding what the box stands for. Inserting, updating and removing take
    /// constant time.
    ObjectId insert(const Box& bounds, std::uint64_t value);
    /// Moves or resizes a box. Returns false if the box has been removed.
    bool update(ObjectId id, const Box& bounds);
    /// Returns false if the box has already been removed.
    bool remove(ObjectId id);
    /// Returns nothing if the box has been removed.
    std::optional<Object> get(ObjectId id) const;
    /// The number of boxes in the set.
    std::size_t size() const { return objects_.size(); }

    /// These test against the view's last cull, with its occlusion and its small-feature threshold.
    bool is_visible(const View& view, ObjectId id) const;
    void find_visible(const View& view, std::vector<Object>& found) const;

    /// Finds the leaves whose bounds touch the moving box.
    void find_leaves(const Level& level, ObjectId id, std::vector<std::uint32_t>& found) const;
    /// Finds the moving boxes that touch the leaf's bounds, or none if there is no such leaf.
    void find_in_leaf(const Level& level, std::uint32_t leaf, std::vector<Object>& found) const;

private:
    struct Slot {
        /// An index into `objects_`, or `none` while the slot is free.
        std::uint32_t object = none;
        /// It goes up at each removal, so that the ids of earlier boxes no longer match.
        std::uint32_t generation = 0;
    };
    /// Returns an index into `objects_`, or `none` for a stale id.
    std::uint32_t locate(ObjectId id) const;

    std::vector<Object> objects_;
    std::vector<Slot> slots_;
    std::vector<std::uint32_t> free_slots_;
};

}  // namespace leafbin
