// An FBX animation curve: one number over time.
#pragma once

#include "compiler/import/fbx/document.h"

namespace leafbin {

class FbxCurve {
public:
    /// Fails if the keys are damaged.
    FbxCurve(const FbxObject& curve, const FbxDocument& document);

    /// In seconds, ascending. There may be none.
    const std::vector<double>& times() const { return times_; }
    bool is_constant() const;
    /// The value is held before the first key and after the last, of which there must be at least one.
    double at(double seconds) const;

private:
    /// How the curve runs from one key to the next.
    struct Segment {
        std::uint32_t flags = 0;
        /// In units a second.
        double first_slope = 0, last_slope = 0;
        /// How much of the segment's time each tangent reaches over.
        double first_weight = 1.0 / 3, last_weight = 1.0 / 3;
    };

    double automatic_slope(std::size_t key, std::uint32_t flags) const;

    std::vector<double> times_;
    std::vector<double> values_;
    std::vector<Segment> segments_;
};

}  // namespace leafbin
