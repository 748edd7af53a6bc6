// The triangles as a GPU will get them: divided over vertex buffers, and within each buffer over one bin for each
// material.
#pragma once

#include <vector>

#include "runtime/math/geometry.h"

namespace leafbin {

struct PackedBin {
    std::uint32_t material = 0;
    std::uint32_t vertex_buffer = 0;
    /// Indices into the bin's vertex buffer. Full detail comes first, and simplified triangles follow.
    std::vector<std::uint32_t> indices;
    /// How many of the indices are at full detail.
    std::uint32_t full_index_count = 0;
};

struct Packing {
    /// For each buffer, the indices of the soup's vertices that it holds.
    std::vector<std::vector<std::uint32_t>> vertex_buffers;
    std::vector<PackedBin> bins;
    /// Leaves, tree nodes and meshes each refer to a slice of these.
    std::vector<Batch> batches;

    std::span<const std::uint32_t> indices_of(const Batch& batch) const {
        return slice_of(bins[batch.bin].indices, {batch.first_index, batch.index_count});
    }

    /// Appends to `batches`, and returns where the new entries are.
    Slice add_batches(std::span<const Batch> more) {
        batches.insert(batches.end(), more.begin(), more.end());
        return {count_of(batches) - count_of(more), count_of(more)};
    }
};

/// Joins each batch to the one before it, wherever it starts at the index where that one ends.
inline void join_touching(std::vector<Batch>& batches) {
    std::size_t kept = 0;
    for (const Batch batch : batches) {
        Batch* last = kept > 0 ? &batches[kept - 1] : nullptr;
        if (last != nullptr && last->bin == batch.bin && last->first_index + last->index_count == batch.first_index) {
            last->index_count += batch.index_count;
        } else {
            batches[kept++] = batch;
        }
    }
    batches.resize(kept);
}

}  // namespace leafbin
