// Works out from what distance blended triangles may be simplified. A simplified version draws them material by
// material, without sorting, which is right only if their order cannot be seen.
#pragma once

#include "compiler/model/draft.h"

namespace leafbin {

/// A summary of the blended surfaces in a subtree: the largest, and the largest that has another material.
class BlendMix {
public:
    /// Adds a connected component of blended triangles. `size` is the diagonal of its box.
    void add(std::uint32_t material, float size);
    void add(const BlendMix& other);

    bool is_empty() const { return largest_.material == none; }
    /// Returns the least error of a version in which the surfaces' order does not show. It is zero if they all have
    /// one material.
    float least_error() const;

private:
    struct Component {
        std::uint32_t material = none;
        float size = 0;
    };
    Component largest_;
    /// The largest component whose material is not that of `largest_`.
    Component second_;
};

/// Returns the mix in each of the tree's leaves. A component counts at its full size in every leaf that it reaches.
std::vector<BlendMix> blend_mixes_of_leaves(const LevelDraft& draft);

}  // namespace leafbin
