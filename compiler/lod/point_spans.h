// Records which leaves use each point. Simplification may move a point only when it has all of that point's triangles
// in hand, or a crack would open.
#pragma once

#include "compiler/model/draft.h"

namespace leafbin {

class PointSpans {
public:
    explicit PointSpans(const LevelDraft& draft) : spans_(draft.soup.points.size()) {
        for (std::uint32_t leaf = 0; leaf < draft.tree.leaves.size(); ++leaf) {
            for (const Triangle& triangle : slice_of(draft.soup.triangles, draft.tree.leaves[leaf].triangles)) {
                if (draft.soup.tag_of(triangle).collision_only) continue;
                for (const std::uint32_t point : draft.soup.points_of(triangle))
                    spans_[point] = {std::min(spans_[point].first, leaf), leaf};
            }
        }
        for (const std::uint32_t point : draft.soup.seam_points) spans_[point] = {0, none};
    }

    /// True if the point is used by another leaf than these, or is on the seam of an instance.
    bool is_shared(std::uint32_t point, Slice leaves) const {
        return spans_[point].first < leaves.first || spans_[point].last >= leaves.end();
    }

    struct Span {
        std::uint32_t first = none;
        std::uint32_t last = 0;
    };

    /// The first and last leaf that share a point with the triangles. The last is `none` if any is on a seam.
    Span span_of(const Soup& soup, Slice triangles) const {
        Span all;
        for (const Triangle& triangle : slice_of(soup.triangles, triangles)) {
            for (const std::uint32_t point : soup.points_of(triangle))
                all = {std::min(all.first, spans_[point].first), std::max(all.last, spans_[point].last)};
        }
        return all;
    }

private:
    std::vector<Span> spans_;
};

}  // namespace leafbin
