// Reads glTF animations as keyframed nodes. The runtime interpolates only linearly, so cubic splines are sampled.
#include "compiler/import/gltf/parts.h"
#include "compiler/import/motion.h"

namespace leafbin {
namespace {

// The number of linear steps that stand in for the curve between two keys.
constexpr int steps_per_spline = 8;
// Each key of a spline has an in-tangent, a value and an out-tangent, in that order.
constexpr std::size_t values_per_spline_key = 3;

// Samples a cubic Hermite spline, as appendix C of the glTF 2.0 specification defines it. The tangents are per second.
// Rotations are left as they come out, because the runtime normalises them.
std::vector<Key> sample_spline(std::span<const float> times, std::span<const Vec4> values) {
    assert(!times.empty() && values.size() == times.size() * values_per_spline_key);
    const auto in_tangent = [&](std::size_t k) { return values[k * values_per_spline_key]; };
    const auto value = [&](std::size_t k) { return values[k * values_per_spline_key + 1]; };
    const auto out_tangent = [&](std::size_t k) { return values[k * values_per_spline_key + 2]; };
    std::vector<Key> keys;
    for (std::size_t k = 0; k + 1 < times.size(); ++k) {
        const float span = times[k + 1] - times[k];
        for (int step = 0; step < steps_per_spline; ++step) {
            const float t = static_cast<float>(step) / steps_per_spline;
            const float u = 1 - t;
            Key& key = keys.emplace_back(Key{times[k] + span * t});
            for (const auto axis : {&Vec4::x, &Vec4::y, &Vec4::z, &Vec4::w}) {
                const float leaving = (1 + 2 * t) * value(k).*axis + t * span * out_tangent(k).*axis;
                const float arriving = (1 + 2 * u) * value(k + 1).*axis - u * span * in_tangent(k + 1).*axis;
                key.value.*axis = u * u * leaving + t * t * arriving;
            }
        }
    }
    keys.push_back({times.back(), value(times.size() - 1)});
    return keys;
}

Track read_track(GltfDocument& document, const Json& sampler, Channel channel) {
    const std::vector<float> times = document.read(member(sampler, "input")).as<float>();
    const std::vector<Vec4> values = document.read(member(sampler, "output")).as<Vec4>();
    const std::string interpolation = text(sampler, "interpolation");
    const bool is_spline = interpolation == "CUBICSPLINE";
    if (times.empty() || values.size() != times.size() * (is_spline ? values_per_spline_key : 1))
        fail("an animation's times and values do not match");
    if (!std::ranges::all_of(times, [](float t) { return std::isfinite(t); }) || !std::ranges::is_sorted(times))
        fail("an animation's times do not ascend");
    Track track{.channel = channel, .step = interpolation == "STEP"};
    if (is_spline) {
        track.keys = sample_spline(times, values);
    } else {
        for (std::size_t k = 0; k < times.size(); ++k) track.keys.push_back({times[k], values[k]});
    }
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
