// Where each point is used. A point may move or go only in a group that holds all of its uses.
#pragma once

#include "compiler/pack/packer.h"

namespace leafbin {

class PointUses {
public:
    PointUses(const Soup& soup, const Packing& packing) : soup_(soup), packing_(packing), uses_(soup.points.size()) {}

    /// Notes the points of some ranges. Leaves come in ascending order.
    void add(Slice ranges, std::uint32_t leaf) {
        for_points(ranges, [&](std::uint32_t point, std::uint32_t bin) {
            Use& use = uses_[point];
            use =
                use.first_leaf == none ? Use{leaf, leaf, bin} : Use{use.first_leaf, leaf, use.bin == bin ? bin : none};
        });
    }

    void pin(std::uint32_t point) { uses_[point].bin = none; }

    bool is_pinned(std::uint32_t point, Slice leaves) const {
        const Use& use = uses_[point];
        return use.bin == none || use.first_leaf < leaves.first || use.last_leaf >= leaves.end();
    }

    /// The run of leaves that holds everything that shares a point with these ranges of `leaf`.
    Slice leaves_touching(Slice ranges, std::uint32_t leaf) const {
        std::uint32_t first = leaf;
        std::uint32_t last = leaf;
        for_points(ranges, [&](std::uint32_t point, std::uint32_t /*bin*/) {
            first = std::min(first, uses_[point].first_leaf);
            last = std::max(last, uses_[point].last_leaf);
        });
        return {first, last + 1 - first};
    }

private:
    struct Use {
        std::uint32_t first_leaf = none;
        std::uint32_t last_leaf = 0;
        /// `none` once the point is in two bins.
        std::uint32_t bin = none;
    };

    template <class Visit>
    void for_points(Slice ranges, Visit visit) const {
        for (const Batch& range : slice_of(packing_.ranges, ranges)) {
            const std::vector<std::uint32_t>& buffer = packing_.vertex_buffers[packing_.bins[range.bin].vertex_buffer];
            for (const std::uint32_t index : packing_.indices_of(range))
                visit(soup_.point_of[buffer[index]], range.bin);
        }
    }

    const Soup& soup_;
    const Packing& packing_;
    std::vector<Use> uses_;
};

}  // namespace leafbin
