// ObjectSet is a slot map: an id names a slot and a generation, and the slot leads into one dense array of moving
// boxes. The boxes are not in the level's tree. Moving one is therefore a single store, and it is culled against the
// view's planes and depth buffer directly, which is right in empty space and outside the level too.
#include "leafbin/objects.h"

#include <cassert>

#include "leafbin/query.h"
#include "runtime/cull/view_state.h"

namespace leafbin {
namespace {

bool shows(const View& view, const Box& bounds) {
    const TreeWalk& walk = view.state().walk;
    return walk.is_visible(bounds) && !walk.is_too_small(bounds);
}

}  // namespace

std::uint32_t ObjectSet::locate(ObjectId id) const {
    if (id.slot >= slots_.size() || slots_[id.slot].generation != id.generation) return none;
    const std::uint32_t at = slots_[id.slot].object;
    assert((at == none || objects_[at].id == id) && "a slot and its box lead to each other");
    return at;
}

ObjectId ObjectSet::insert(const Box& bounds, std::uint64_t value) {
    if (free_slots_.empty()) {
        free_slots_.push_back(count_of(slots_));
        slots_.emplace_back();
    }
    const ObjectId id{free_slots_.back(), slots_[free_slots_.back()].generation};
    free_slots_.pop_back();
    assert(slots_[id.slot].object == none && "a free slot has no box");
    slots_[id.slot].object = count_of(objects_);
    objects_.push_back({id, bounds, value});
    return id;
}

bool ObjectSet::update(ObjectId id, const Box& bounds) {
    const std::uint32_t at = locate(id);
    if (at != none) objects_[at].bounds = bounds;
    return at != none;
}

bool ObjectSet::remove(ObjectId id) {
    const std::uint32_t at = locate(id);
    if (at == none) return false;
    // The last box fills the hole. If that is the removed box itself, its slot is cleared below.
    objects_[at] = objects_.back();
    slots_[objects_[at].id.slot].object = at;
    objects_.pop_back();
    slots_[id.slot] = {.object = none, .generation = id.generation + 1};
    free_slots_.push_back(id.slot);
    return true;
}

std::optional<Object> ObjectSet::get(ObjectId id) const {
    const std::uint32_t at = locate(id);
    return at != none ? std::optional(objects_[at]) : std::nullopt;
}

bool ObjectSet::is_visible(const View& view, ObjectId id) const {
    const std::optional<Object> object = get(id);
    return object && shows(view, object->bounds);
}

void ObjectSet::find_visible(const View& view, std::vector<Object>& found) const {
    found.clear();
    std::ranges::copy_if(objects_, std::back_inserter(found), [&](const Object& o) { return shows(view, o.bounds); });
}

void ObjectSet::find_leaves(const Level& level, ObjectId id, std::vector<std::uint32_t>& found) const {
    found.clear();
    if (const std::optional<Object> object = get(id)) leafbin::find_leaves(level, object->bounds, found);
}

void ObjectSet::find_in_leaf(const Level& level, std::uint32_t leaf, std::vector<Object>& found) const {
    found.clear();
    if (leaf >= level.leaf_count()) return;
    const Box bounds = level.leaf_bounds(leaf);
    std::ranges::copy_if(objects_, std::back_inserter(found),
                         [&](const Object& o) { return o.bounds.touches(bounds); });
}

}  // namespace leafbin
