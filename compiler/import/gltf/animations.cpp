// Reads glTF animations as keyframed nodes. The runtime interpolates only linearly, so cubic splines are sampled.
#include "compiler/import/gltf/parts.h"
#include "compiler/import/motion.h"

namespace leafbin {
namespace {

constexpr int steps_per_spline = 8;

// Each key of a spline is an in-tangent, a value and an out-tangent.
std::vector<Key> sample_spline(std::span<const float> times, std::span<const Vec4> values) {
    std::vector<Key> keys;
    for (std::size_t k = 0; k + 1 < times.size(); ++k) {
        const float span = times[k + 1] - times[k];
        for (int step = 0; step < steps_per_spline; ++step) {
            const float t = static_cast<float>(step) / steps_per_spline;
            const float u = 1 - t;
            Key& key = keys.emplace_back(Key{times[k] + span * t});
            for (const auto part : {&Vec4::x, &Vec4::y, &Vec4::z, &Vec4::w}) {
                key.value.*part = u * u * ((1 + 2 * t) * values[k * 3 + 1].*part + t * span * values[k * 3 + 2].*part) +
                                  t * t * ((1 + 2 * u) * values[k * 3 + 4].*part - u * span * values[k * 3 + 3].*part);
            }
        }
    }
    keys.push_back({times.back(), values[values.size() - 2]});
    return keys;
}

Track read_track(GltfDocument& document, const Json& sampler, Channel channel) {
    const std::vector<float> times = document.read(member(sampler, "input")).as<float>();
    const std::vector<Vec4> values = document.read(member(sampler, "output")).as<Vec4>();
    const std::string interpolation = text(sampler, "interpolation");
    const bool is_spline = interpolation == "CUBICSPLINE";
    if (times.empty() || values.size() != times.size() * (is_spline ? 3 : 1))
        fail("an animation's times and values do not match");
    if (!std::ranges::all_of(times, [](float t) { return std::isfinite(t); }) || !std::ranges::is_sorted(times))
        fail("an animation's times do not ascend");
    Track track{channel, interpolation == "STEP"};
    if (is_spline) track.keys = sample_spline(times, values);
    for (std::size_t k = 0; !is_spline && k < times.size(); ++k) track.keys.push_back({times[k], values[k]});
    return track;
}

}  // namespace

void read_animations(GltfDocument& document, Import& import, std::span<const std::uint32_t> node_of) {
    const std::map<std::string, Channel> channels{
        {"translation", Channel::position}, {"rotation", Channel::rotation}, {"scale", Channel::scale}};
    for (const Json& animation : list(document.root(), "animations")) {
        std::vector<std::pair<std::uint32_t, Track>> tracks;
        float seconds = 0;
        for (const Json& entry : list(animation, "channels")) {
            const auto channel = channels.find(text(member(entry, "target"), "path"));
            const std::size_t target = natural(member(entry, "target"), "node", node_of.size());
            if (channel == channels.end() || target >= node_of.size() || node_of[target] == none) {
                import.drop("animation channels that move no node");
                continue;
            }
            const Json& sampler = list(animation, "samplers").at(natural(member(entry, "sampler")));
            tracks.emplace_back(node_of[target], read_track(document, sampler, channel->second));
            seconds = std::max(seconds, tracks.back().second.keys.back().time);
        }
        for (auto& [node, track] : tracks) add_track(import, node, std::move(track), seconds);
    }
}

}  // namespace leafbin
