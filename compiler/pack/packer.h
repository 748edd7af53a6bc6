// Fills vertex buffers and bins with triangles, in the order that they come.
#pragma once

#include "compiler/core/soup.h"

namespace leafbin {

struct PackedBin {
    std::uint32_t material = 0;
    std::uint32_t vertex_buffer = 0;
    /// Full detail, then whatever is simplified from it.
    std::vector<std::uint32_t> indices;
    std::uint32_t full_index_count = 0;
};

struct Packing {
    /// For each buffer, the soup's vertices in it.
    std::vector<std::vector<std::uint32_t>> vertex_buffers;
    /// In buffer order.
    std::vector<PackedBin> bins;
    std::vector<Batch> ranges;

    std::span<const std::uint32_t> indices_of(const Batch& range) const {
        return slice_of(bins[range.bin].indices, {range.first_index, range.index_count});
    }

    Slice add_ranges(std::span<const Batch> more) {
        ranges.insert(ranges.end(), more.begin(), more.end());
        return {count_of(ranges) - count_of(more), count_of(more)};
    }
};

class Packer {
public:
    Packer(const Soup& soup, std::uint32_t max_vertices, Packing& packing);

    /// Packs triangles of one material, and adds to `ranges` one range for each buffer that they land in.
    void add(Slice triangles, std::vector<Batch>& ranges);
    void start_new_buffer();

private:
    struct Place {
        std::uint32_t buffer = none;
        std::uint32_t index = 0;
    };

    const Soup& soup_;
    std::uint32_t max_vertices_;
    Packing& packing_;
    std::vector<Place> place_of_vertex_;
    std::vector<Place> bin_of_material_;
};

/// Joins each range to the one before it where they touch.
void join_touching(std::vector<Batch>& ranges);

}  // namespace leafbin
