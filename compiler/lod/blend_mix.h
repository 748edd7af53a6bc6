// Tells from what distance blended triangles can be simplified. A simplified version draws them material by material,
// without sorting, which is right only if their order cannot be seen.
#pragma once

#include "compiler/model/draft.h"

namespace leafbin {

/// The blended surfaces in a part of the tree.
class BlendMix {
public:
    /// Adds a connected surface that is `size` across.
    void add(std::uint32_t material, float size);
    void add(const BlendMix& other);

    bool is_empty() const { return largest_.material == none; }
    /// The least error at which their order does not show. That is zero if they all have one material.
    float least_error() const;

private:
    struct Surface {
        std::uint32_t material = none;
        float size = 0;
    };
    Surface largest_;
    /// The largest that has another material than that.
    Surface second_;
};

/// The mix in each of the tree's leaves.
std::vector<BlendMix> blend_mixes_of_leaves(const LevelDraft& draft);

}  // namespace leafbin
