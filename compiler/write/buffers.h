// The vertex and index bytes that a GPU will read.
#pragma once

#include "compiler/model/packing.h"
#include "compiler/model/soup.h"
#include "runtime/level/attributes.h"
#include "schemas/records.h"

namespace leafbin {

struct StoredBuffer {
    std::uint32_t vertex_count = 0;
    std::uint32_t index_count = 0;
    Box bounds;
    std::vector<std::byte> vertices;
    std::vector<std::byte> indices;
};

struct BufferFormat {
    AttributeSet attributes = 0;
    /// The bytes in an index: 2 or 4.
    std::uint32_t index_size = 2;
    bool compressed = false;
};

struct Buffers {
    BufferFormat format;
    std::vector<StoredBuffer> buffers;
    std::vector<Bin> bins;
    /// The boxes that queries test before each triangle. A compressed level has none, and the loader makes them.
    std::vector<std::byte> triangle_boxes;
};

Buffers encode_buffers(const Soup& soup, const Packing& packing, std::span<const Leaf> leaves, BufferFormat format);

/// Compresses an array of structs with meshoptimizer's vertex codec.
std::vector<std::byte> compress_records(std::span<const std::byte> records, std::size_t record_size);

}  // namespace leafbin
