// Between two keys a curve is a step, a straight line or a cubic Bezier curve, as the first key's flags say.
#include "compiler/import/fbx/curve.h"

#include <bit>

namespace leafbin {
namespace {

// Bits of a key's flags.
constexpr std::uint32_t is_stepped = 0x2;
constexpr std::uint32_t is_cubic = 0x8;
constexpr std::uint32_t steps_at_start = 0x100;
constexpr std::uint32_t has_own_slopes = 0x400;
constexpr std::uint32_t never_overshoots = 0x4000;
constexpr std::uint32_t has_first_weight = 0x100'0000;
constexpr std::uint32_t has_last_weight = 0x200'0000;
// A key's two weights are packed into the halves of 32 bits, where this stands for 1.
constexpr double full_weight = 9999;

// Text files write 32 bits as a signed or an unsigned number.
std::uint32_t to_bits(double whole) {
    return std::abs(whole) <= UINT32_MAX ? static_cast<std::uint32_t>(static_cast<std::int64_t>(whole)) : 0;
}

double bezier(const std::array<double, 4>& points, double t) {
    const double u = 1 - t;
    return u * u * (u * points[0] + 3 * t * points[1]) + t * t * (3 * u * points[2] + t * points[3]);
}

}  // namespace

FbxCurve::FbxCurve(const FbxObject& curve, const FbxDocument& document) {
    const auto array = [&](const char* name) { return curve.record->child(name).value().numbers(); };
    times_ = array("KeyTime");
    values_ = array("KeyValueFloat");
    for (double& time : times_) time /= document.ticks_per_second();
    const auto is_number = [](double value) { return std::isfinite(value); };
    if (times_.size() != values_.size() || !std::ranges::all_of(times_, is_number) || !std::ranges::is_sorted(times_) ||
        !std::ranges::all_of(values_, is_number))
        fail("an animation's keys are damaged");

    // Runs of keys share their flags and four floats, which a text file writes as the integers with the same bits.
    const std::vector<double> flags = array("KeyAttrFlags");
    const std::vector<double> data = array("KeyAttrDataFloat");
    const std::vector<double> runs = array("KeyAttrRefCount");
    const auto bits = [&](std::size_t at) {
        return !document.text().empty() ? to_bits(data[at])
                                        : std::bit_cast<std::uint32_t>(static_cast<float>(data[at]));
    };
    for (std::size_t run = 0; run < std::min({flags.size(), data.size() / 4, runs.size()}); ++run) {
        Segment segment{to_bits(flags[run]), std::bit_cast<float>(bits(4 * run)),
                        std::bit_cast<float>(bits(4 * run + 1))};
        if (!std::isfinite(segment.first_slope + segment.last_slope)) segment = {};
        if ((segment.flags & has_first_weight) != 0) segment.first_weight = (bits(4 * run + 2) & 0xFFFFU) / full_weight;
        if ((segment.flags & has_last_weight) != 0) segment.last_weight = (bits(4 * run + 2) >> 16U) / full_weight;
        segments_.resize(std::min(segments_.size() + to_bits(runs[run]), times_.size()), segment);
    }
    segments_.resize(times_.size());
    for (std::size_t k = 0; k + 1 < segments_.size(); ++k) {
        Segment& segment = segments_[k];
        if ((segment.flags & has_own_slopes) != 0 || segment.first_slope != 0 || segment.last_slope != 0) continue;
        segment.first_slope = automatic_slope(k, segment.flags);
        segment.last_slope = automatic_slope(k + 1, segment.flags);
    }
}

// Some programs leave slopes for the reader to work out, each by a formula of its own. This approximates them all with
// the slope of a Catmull-Rom spline.
double FbxCurve::automatic_slope(std::size_t key, std::uint32_t flags) const {
    const std::size_t before = key > 0 ? key - 1 : key;
    const std::size_t after = std::min(key + 1, times_.size() - 1);
    const bool turns_back = (values_[key] - values_[before]) * (values_[after] - values_[key]) <= 0;
    if (times_[after] == times_[before] || (turns_back && (flags & never_overshoots) != 0)) return 0;
    return (values_[after] - values_[before]) / (times_[after] - times_[before]);
}

bool FbxCurve::is_constant() const {
    return std::ranges::all_of(values_, [&](double value) { return value == values_[0]; });
}

double FbxCurve::at(double seconds) const {
    assert(!times_.empty());
    const auto after = static_cast<std::size_t>(std::ranges::upper_bound(times_, seconds) - times_.begin());
    if (after == 0) return values_.front();
    if (after == times_.size()) return values_.back();
    const Segment& segment = segments_[after - 1];
    const double from = values_[after - 1];
    const double to = values_[after];
    const double span = times_[after] - times_[after - 1];
    const double share = (seconds - times_[after - 1]) / span;
    if ((segment.flags & is_stepped) != 0) return (segment.flags & steps_at_start) != 0 && share > 0 ? to : from;
    if ((segment.flags & is_cubic) == 0) return from + (to - from) * share;
    // With weights, time runs along a curve of its own, so the curve's parameter is found by bisection.
    constexpr int bisections = 30;
    double t = 0;
    for (int halvings = 1; halvings <= bisections; ++halvings) {
        const double further = t + std::ldexp(1.0, -halvings);
        if (bezier({0, segment.first_weight, 1 - segment.last_weight, 1}, further) <= share) t = further;
    }
    return bezier({from, from + segment.first_slope * span * segment.first_weight,
                   to - segment.last_slope * span * segment.last_weight, to},
                  t);
}

}  // namespace leafbin
