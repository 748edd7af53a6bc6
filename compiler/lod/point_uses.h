// Records where each point is used. Simplification may move or remove a point only when it has all of that point's
// triangles in hand, or a crack would open.
#pragma once

#include "compiler/model/packing.h"
#include "compiler/model/soup.h"

namespace leafbin {

class PointUses {
public:
    PointUses(const Soup& soup, const Packing& packing) : soup_(soup), packing_(packing), uses_(soup.points.size()) {}

    /// Records the points of one leaf's batches. Leaves must be added in ascending order.
    void add(Slice batches, std::uint32_t leaf) {
        for_points(batches, [&](std::uint32_t point, std::uint32_t bin) {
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

    /// The run of leaves that holds everything that shares a point with these batches of `leaf`.
    Slice leaves_touching(Slice batches, std::uint32_t leaf) const {
        std::uint32_t first = leaf;
        std::uint32_t last = leaf;
        for_points(batches, [&](std::uint32_t point, std::uint32_t /*bin*/) {
            first = std::min(first, uses_[point].first_leaf);
            last = std::max(last, uses_[point].last_leaf);
        });
        return {first, last + 1 - first};
    }

    /// True if the batches have any of the marked points.
    bool has_any(Slice batches, const std::vector<bool>& marked) const {
        bool found = false;
        for_points(batches, [&](std::uint32_t point, std::uint32_t /*bin*/) { found = found || marked[point]; });
        return found;
    }

private:
    struct Use {
        std::uint32_t first_leaf = none;
        std::uint32_t last_leaf = 0;
        /// This is `none` if the point is in more than one bin, or has been pinned.
        std::uint32_t bin = none;
    };

    template <class Visit>
    void for_points(Slice batches, Visit visit) const {
        for (const Batch& batch : slice_of(packing_.batches, batches)) {
            const std::vector<std::uint32_t>& buffer = packing_.vertex_buffers[packing_.bins[batch.bin].vertex_buffer];
            for (const std::uint32_t index : packing_.indices_of(batch))
                visit(soup_.point_of[buffer[index]], batch.bin);
        }
    }

    const Soup& soup_;
    const Packing& packing_;
    std::vector<Use> uses_;
};

}  // namespace leafbin
