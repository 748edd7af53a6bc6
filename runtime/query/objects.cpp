// Objects live in one flat array and not in the tree: moving one is a store, and testing a box against the
// view's planes and depth buffer needs no leaf, so it is right in empty space and outside the level too.
#include "leafbin/objects.h"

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
    return id.slot < slots_.size() && slots_[id.slot].generation == id.generation ? slots_[id.slot].object : none;
}

ObjectId ObjectSet::insert(const Box& bounds, std::uint64_t value) {
    if (free_slots_.empty()) {
        free_slots_.push_back(count_of(slots_));
        slots_.emplace_back();
    }
    const ObjectId id{free_slots_.back(), slots_[free_slots_.back()].generation};
    free_slots_.pop_back();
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
    objects_[at] = objects_.back();
    slots_[objects_[at].id.slot].object = at;
    objects_.pop_back();
    slots_[id.slot] = {none, id.generation + 1};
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
