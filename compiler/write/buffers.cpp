#include "compiler/write/buffers.h"

#include <mutex>

#include <meshoptimizer.h>

#include "compiler/support/buckets.h"
#include "compiler/support/parallel.h"
#include "runtime/level/load_steps.h"
#include "runtime/level/vertex_format.h"

namespace leafbin {
namespace {

// Newer releases of meshoptimizer default to codecs that older ones cannot read. Its setting is for the whole process,
// and the host may have changed it, so it is made again before each use.
void pin_codec_versions() {
    static std::mutex mutex;
    const std::scoped_lock lock(mutex);
    meshopt_encodeVertexVersion(0);
    meshopt_encodeIndexVersion(0);
}

unsigned char* writable(std::vector<std::byte>& bytes) {
    return reinterpret_cast<unsigned char*>(bytes.data());
}

void store_vertices(const Soup& soup, std::span<const std::uint32_t> vertices, BufferFormat format,
                    StoredBuffer& buffer) {
    const VertexLayout layout = layout_for(format.attributes);
    buffer.vertex_count = count_of(vertices);
    buffer.vertices.resize(vertices.size() * layout.stride);
    for (std::size_t v = 0; v < vertices.size(); ++v) {
        buffer.bounds.add(soup.vertices[vertices[v]].position);
        pack_vertex(soup.vertices[vertices[v]], layout, &buffer.vertices[v * layout.stride]);
    }
    if (format.compressed) buffer.vertices = compress_records(buffer.vertices, layout.stride);
}

void store_indices(std::span<const PackedBin* const> bins, BufferFormat format, StoredBuffer& buffer) {
    std::vector<std::uint32_t> indices;
    for (const PackedBin* bin : bins) indices.insert(indices.end(), bin->indices.begin(), bin->indices.end());
    assert(format.index_size == 4 || buffer.vertex_count <= 0xFFFF);
    if (format.compressed) {
        pin_codec_versions();
        buffer.indices.resize(meshopt_encodeIndexBufferBound(indices.size(), buffer.vertex_count));
        buffer.indices.resize(
            meshopt_encodeIndexBuffer(writable(buffer.indices), buffer.indices.size(), indices.data(), indices.size()));
        return;
    }
    buffer.indices.resize(indices.size() * format.index_size);
    if (format.index_size == 4) {
        std::memcpy(buffer.indices.data(), indices.data(), buffer.indices.size());
    } else {
        for (std::size_t at = 0; at < indices.size(); ++at) std::memcpy(&buffer.indices[at * 2], &indices[at], 2);
    }
}

std::vector<std::byte> triangle_boxes_of(const Buffers& stored, std::span<const Batch> batches,
                                         std::span<const Leaf> leaves) {
    LevelData level;
    level.layout = layout_for(stored.format.attributes);
    level.index_size = stored.format.index_size;
    level.bins = stored.bins;
    level.batches = batches;
    level.leaves = leaves;
    for (const StoredBuffer& b : stored.buffers)
        level.vertex_buffers.push_back({.vertex_count = b.vertex_count,
                                        .index_count = b.index_count,
                                        .bounds = b.bounds,
                                        .vertices = b.vertices,
                                        .indices = b.indices});
    return build_triangle_boxes(level);
}

}  // namespace

std::vector<std::byte> compress_records(std::span<const std::byte> records, std::size_t record_size) {
    pin_codec_versions();
    assert(records.size() % record_size == 0);
    const std::size_t count = records.size() / record_size;
    std::vector<std::byte> encoded(meshopt_encodeVertexBufferBound(count, record_size));
    encoded.resize(meshopt_encodeVertexBuffer(writable(encoded), encoded.size(), records.data(), count, record_size));
    return encoded;
}

Buffers encode_buffers(const Soup& soup, const Packing& packing, std::span<const Leaf> leaves, BufferFormat format) {
    Buffers stored{format, std::vector<StoredBuffer>(packing.vertex_buffers.size())};
    for (const PackedBin& bin : packing.bins) {
        std::uint32_t& index_count = stored.buffers[bin.vertex_buffer].index_count;
        stored.bins.push_back({.material = bin.material,
                               .vertex_buffer = bin.vertex_buffer,
                               .first_index = index_count,
                               .index_count = bin.full_index_count,
                               .lod_index_count = count_of(bin.indices) - bin.full_index_count});
        index_count += count_of(bin.indices);
    }
    const Buckets<const PackedBin*> bins_of_buffer(stored.buffers.size(), [&](auto add) {
        for (const PackedBin& bin : packing.bins) add(bin.vertex_buffer, &bin);
    });
    for_each_index(stored.buffers.size(), 1, [&](std::uint32_t buffer) {
        store_vertices(soup, packing.vertex_buffers[buffer], format, stored.buffers[buffer]);
        store_indices(bins_of_buffer[buffer], format, stored.buffers[buffer]);
    });
    if (!format.compressed) stored.triangle_boxes = triangle_boxes_of(stored, packing.batches, leaves);
    return stored;
}

}  // namespace leafbin
