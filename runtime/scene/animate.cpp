// Poses keyframed nodes, and calls the update functions of custom nodes.
#include "runtime/scene/scene_state.h"

namespace leafbin {
namespace {

Vec4 sample(const Track& track, float time) {
    const auto next = std::ranges::upper_bound(track.keys, time, {}, &Key::time);
    if (next == track.keys.begin()) return next->value;
    const Key& last = *(next - 1);
    if (next == track.keys.end() || track.step) return last.value;
    const float share = (time - last.time) / (next->time - last.time);
    if (track.channel == Channel::rotation) return slerp(last.value, next->value, share);
    const Vec3 value = last.value.xyz() + (next->value.xyz() - last.value.xyz()) * share;
    return {value.x, value.y, value.z};
}

Transform posed(const NodeDesc& desc, double seconds) {
    // The very end of the first loop is the last pose, so that a door can be held open there.
    if (desc.loop_seconds > 0 && seconds != desc.loop_seconds)
        seconds -= std::floor(seconds / desc.loop_seconds) * desc.loop_seconds;
    Transform transform = desc.transform;
    for (const Track& track : desc.tracks) {
        if (track.keys.empty()) continue;
        const Vec4 value = sample(track, static_cast<float>(seconds));
        switch (track.channel) {
            case Channel::position: transform.position = value.xyz(); break;
            case Channel::rotation: transform.rotation = value; break;
            case Channel::scale: transform.scale = value.xyz(); break;
        }
    }
    return transform;
}

}  // namespace

bool Scene::set_time(NodeId node, std::optional<double> seconds) {
    SceneNode* found = state_->find(node);
    if (found == nullptr) return false;
    found->own_time = seconds;
    return !seconds || set_transform(node, posed(found->desc, *seconds));
}

void Scene::animate(double seconds) {
    std::vector<NodeId> customs;
    for (const NodeId id : state_->animated) {
        const SceneNode* node = state_->find(id);
        if (node == nullptr || node->own_time) continue;
        if (node->desc.kind == NodeKind::keyframed) set_transform(id, posed(node->desc, seconds));
        if (node->desc.kind == NodeKind::custom) customs.push_back(id);
    }
    // Custom nodes are updated last, from a list of their own, because they may create and destroy nodes.
    for (const NodeId id : customs) {
        const CustomKind* kind = state_->find(id) != nullptr ? state_->kind_of(state_->nodes[id.slot]) : nullptr;
        if (kind != nullptr && kind->update) kind->update(*this, id, seconds);
        if (kind != nullptr && kind->bounds) state_->mark_stale(state_->find(id));
    }
}

}  // namespace leafbin
