// Boxes that move, culled with a level's visibility. They may be anywhere, inside the level or not.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "leafbin/view.h"

namespace leafbin {

/// An id stays safe to use after its object is removed. Calls with it then change nothing, and return false or an empty
/// result.
struct ObjectId {
    std::uint32_t slot = none;
    std::uint32_t generation = 0;
    friend bool operator==(const ObjectId&, const ObjectId&) = default;
};

struct Object {
    ObjectId id;
    Box bounds;
    std::uint64_t value = 0;
};

/// A set of boxes in a level's coordinates. Any number of threads may make const calls at once, while none changes the
/// set. Each find_ call replaces the contents of `found`, so that you can reuse its memory.
class ObjectSet {
public:
    /// `value` is yours, for finding your own object again. Inserting, updating and removing take constant time.
    ObjectId insert(const Box& bounds, std::uint64_t value);
    /// These two return false if the object has been removed.
    bool update(ObjectId id, const Box& bounds);
    bool remove(ObjectId id);
    std::optional<Object> get(ObjectId id) const;
    std::size_t size() const { return objects_.size(); }

    /// These test against the view's last cull, with its occlusion and its small-feature threshold.
    bool is_visible(const View& view, ObjectId id) const;
    void find_visible(const View& view, std::vector<Object>& found) const;

    /// The leaves whose boxes touch the object's box.
    void find_leaves(const Level& level, ObjectId id, std::vector<std::uint32_t>& found) const;
    /// The objects whose boxes touch the leaf's box, or none if there is no such leaf.
    void find_in_leaf(const Level& level, std::uint32_t leaf, std::vector<Object>& found) const;

private:
    struct Slot {
        std::uint32_t object = none;
        std::uint32_t generation = 0;
    };
    std::uint32_t locate(ObjectId id) const;

    std::vector<Object> objects_;
    std::vector<Slot> slots_;
    std::vector<std::uint32_t> free_slots_;
};

}  // namespace leafbin
