// Boxes that move, culled with a level's visibility. They may be anywhere, inside the level or not.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "leafbin/view.h"

namespace leafbin {

/// Stays safe to use after its object is removed: calls then do nothing and return false or nothing.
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

/// Const calls are safe from many threads. Each find_ call replaces the contents of `found`.
class ObjectSet {
public:
    ObjectId insert(const Box& bounds, std::uint64_t value);
    bool update(ObjectId id, const Box& bounds);
    bool remove(ObjectId id);
    std::optional<Object> get(ObjectId id) const;
    std::size_t size() const { return objects_.size(); }

    /// As of the view's last cull, with its occlusion and small-feature threshold.
    bool is_visible(const View& view, ObjectId id) const;
    void find_visible(const View& view, std::vector<Object>& found) const;

    void find_leaves(const Level& level, ObjectId id, std::vector<std::uint32_t>& found) const;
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
