// Chooses one animation for each node, and makes nodes static whose keys do not move them.
#include "compiler/import/motion.h"

namespace leafbin {
namespace {

// Keys that were computed through matrices of floats differ by about this share of their size.
constexpr float rounding = 4e-6F;

void drop_later_animation(Import& import) {
    import.drop("animation channels for what an earlier animation moves");
}

}  // namespace

bool is_still(const Track& track) {
    return std::ranges::all_of(track.keys, [&](const Key& key) {
        const Vec4 first = track.keys[0].value;
        if (track.channel != Channel::rotation)
            return length(key.value.xyz() - first.xyz()) <= rounding * std::max(length(first.xyz()), 1.0F);
        // A quaternion and its negative are the same rotation.
        const float sign = dot(key.value.xyz(), first.xyz()) + key.value.w * first.w < 0 ? -1 : 1;
        return length(key.value.xyz() * sign - first.xyz()) + std::abs(key.value.w * sign - first.w) <= rounding;
    });
}

void add_track(Import& import, std::uint32_t node, Track track, float seconds) {
    assert(!track.keys.empty());
    NodeDesc& desc = import.model.nodes[node].desc;
    const bool moves = !is_still(track);
    const auto earlier = std::ranges::find(desc.tracks, track.channel, &Track::channel);
    if (earlier == desc.tracks.end()) {
        desc.tracks.push_back(std::move(track));
    } else if (moves && is_still(*earlier)) {
        *earlier = std::move(track);
    } else if (moves) {
        return drop_later_animation(import);
    }
    desc.kind = NodeKind::keyframed;
    if (moves) desc.loop_seconds = std::max(desc.loop_seconds, seconds);
}

void add_pose_tracks(Import& import, std::uint32_t node, std::vector<Track> tracks, float seconds) {
    std::vector<Track>& own = import.model.nodes[node].desc.tracks;
    if (!own.empty() && std::ranges::all_of(tracks, is_still)) return;
    if (!std::ranges::all_of(own, is_still)) return drop_later_animation(import);
    own.clear();
    for (Track& track : tracks) add_track(import, node, std::move(track), seconds);
}

void pose_at_first_keys(SourceNode& node) {
    if (node.desc.tracks.empty()) return;
    assert(std::ranges::none_of(node.desc.tracks, [](const Track& track) { return track.keys.empty(); }));
    const Transform rest = decompose(node.local).value_or(Transform{});
    Transform pose = rest;
    for (const Track& track : node.desc.tracks) {
        const Vec4 value = track.keys[0].value;
        if (track.channel == Channel::rotation) pose.rotation = value;
        if (track.channel == Channel::scale) pose.scale = value.xyz();
        // A key that only repeats the position must not round it to a float.
        if (track.channel == Channel::position && value.xyz() != rest.position)
            node.local.position = DVec3(value.xyz());
    }
    const Vec4 q = pose.rotation;
    if (pose != rest) node.local = compose(node.local.position, {q.x, q.y, q.z, q.w}, DVec3(pose.scale));
}

void settle_if_still(SourceNode& node) {
    if (node.desc.kind != NodeKind::keyframed || !std::ranges::all_of(node.desc.tracks, is_still)) return;
    pose_at_first_keys(node);
    node.desc.tracks.clear();
    node.desc.kind = NodeKind::transform;
}

}  // namespace leafbin
