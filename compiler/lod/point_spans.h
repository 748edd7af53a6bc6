// Records which leaves use each point. A subtree's simplifier may move a point only if all of that point's triangles
// are in the subtree, or a crack would open. A subtree's leaves are consecutive, so the first and last leaf are enough.
#pragma once

#include <cassert>

#include "compiler/model/draft.h"

namespace leafbin {

class PointSpans {
public:
    /// A range of leaves that includes both of its ends. By default it is empty.
    struct Span {
        std::uint32_t first = none;
        std::uint32_t last = 0;

        void add(Span other) {
            first = std::min(first, other.first);
            last = std::max(last, other.last);
        }
        bool is_within(Slice leaves) const { return first >= leaves.first && last < leaves.end(); }
        bool has_seam() const { return last == none; }
    };

    /// The span of a point on the seam of an instance. It is within no subtree, so the point never moves.
    static constexpr Span seam_span() { return {.first = 0, .last = none}; }

    explicit PointSpans(const LevelDraft& draft) : spans_(draft.soup.points.size()) {
        for (std::uint32_t leaf = 0; leaf < draft.tree.leaves.size(); ++leaf) {
            for (const Triangle& triangle : slice_of(draft.soup.triangles, draft.tree.leaves[leaf].triangles)) {
                if (draft.soup.tag_of(triangle).collision_only) continue;
                for (const std::uint32_t point : draft.soup.points_of(triangle)) spans_[point].add({leaf, leaf});
            }
        }
        for (const std::uint32_t point : draft.soup.seam_points) spans_[point] = seam_span();
    }

    /// True if the point is used by a leaf other than these, or is on the seam of an instance.
    bool is_shared(std::uint32_t point, Slice leaves) const {
        assert(point < spans_.size() && "only a point of the soup, as it was before simplifying, has a span");
        return !spans_[point].is_within(leaves);
    }

    /// Returns the span of all the leaves that share a point with the triangles.
    Span span_of(const Soup& soup, Slice triangles) const {
        Span all;
        for (const Triangle& triangle : slice_of(soup.triangles, triangles)) {
            for (const std::uint32_t point : soup.points_of(triangle)) all.add(spans_[point]);
        }
        return all;
    }

private:
    std::vector<Span> spans_;
};

}  // namespace leafbin
