#include "runtime/cull/occlusion_buffer.h"

namespace leafbin {
namespace {

// Occlusion is off for a picture that is wider or higher than this many pixels, as Camera::width says.
constexpr std::uint32_t max_side = 8192;
static_assert(max_side < guard_band, "clipping to the guard band must not cut into the screen");

constexpr std::uint64_t low_bits(std::uint32_t count) {
    return count < 64 ? (1ULL << count) - 1 : ~0ULL;
}

template <class Index>
void copy_corners(const std::byte* indices, const std::byte* vertices, std::size_t stride, std::uint32_t count,
                  TriangleChunk& chunk) {
    for (std::uint32_t t = chunk.count, end = t + count; t < end; ++t, indices += 3 * sizeof(Index)) {
        for (std::size_t k = 0; k < 3; ++k)
            std::memcpy(&chunk.corners[k][t], vertices + LevelData::load<Index>(indices + k * sizeof(Index)) * stride,
                        sizeof(Vec4));
    }
}

}  // namespace

void OcclusionBuffer::begin(const Camera& camera, const CullOptions& options) {
    triangles_drawn_ = 0;
    budget_ = options.occlusion_budget;
    is_on_ = options.cull && options.occlusion && std::min(camera.width, camera.height) > 0 &&
             std::max(camera.width, camera.height) <= max_side;
    if (!is_on_) return;
    coverage_.width = static_cast<int>(camera.width);
    coverage_.height = static_cast<int>(camera.height);
    coverage_.blocks_per_row = (coverage_.width + Coverage::block_width - 1) / Coverage::block_width;
    const int blocks =
        coverage_.blocks_per_row * ((coverage_.height + Coverage::block_height - 1) / Coverage::block_height);
    coverage_.floors.resize(blocks);
    coverage_.masks.resize(blocks);
    coverage_.mask_depths.resize(blocks);
    std::memset(coverage_.floors.data(), 0, std::span(coverage_.floors).size_bytes());
    std::memset(coverage_.masks.data(), 0, std::span(coverage_.masks).size_bytes());
    if (options.occluders.empty()) return;
    const Projection projection(camera, 0);
    for (const OccluderMesh& mesh : options.occluders) draw_own(projection, mesh);
}

void OcclusionBuffer::draw_own(const Projection& projection, const OccluderMesh& mesh) {
    const MeshInstance placed = instance_with(mesh.model);
    if (!projection.invertible()) return;
    for (std::size_t at = 0; at + 3 <= mesh.indices.size();) {
        chunk_.opaque = ~0ULL;
        chunk_.two_sided = mesh.two_sided ? ~0ULL : 0;
        for (chunk_.count = 0; chunk_.count < TriangleChunk::capacity && at + 3 <= mesh.indices.size(); at += 3) {
            const std::span<const std::uint32_t> corners = mesh.indices.subspan(at, 3);
            if (std::ranges::max(corners) >= mesh.positions.size()) continue;
            for (std::size_t k = 0; k < 3; ++k) chunk_.corners[k][chunk_.count] = with_w(mesh.positions[corners[k]], 0);
            ++chunk_.count;
        }
        rasterise(coverage_, projection.screen(), &placed, chunk_);
    }
}

void OcclusionBuffer::draw(const Projection& projection, const LevelData& level, std::span<const Batch> batches,
                           const MeshInstance* instance, std::uint32_t join_gap, std::vector<Batch>& kept) {
    assert(is_on_ && level.can_occlude());
    assert(projection.invertible());
    const std::size_t first_kept = kept.size();
    clear_chunk();
    for (Batch rest : batches) {
        const Material& material = level.materials[level.bins[rest.bin].material];
        if (material.collision_only) continue;
        // Blended triangles are drawn in whole pieces, which are sorted.
        if (material.alpha == AlphaMode::blend) {
            kept.push_back(rest);
            continue;
        }
        while (rest.index_count >= 3) {
            const Batch source{rest.bin, rest.first_index,
                               std::min(rest.index_count, 3 * (TriangleChunk::capacity - chunk_.count))};
            add_to_chunk(level, source);
            rest = {rest.bin, rest.first_index + source.index_count, rest.index_count - source.index_count};
            if (chunk_.count == TriangleChunk::capacity) flush(projection, instance, join_gap, kept, first_kept);
        }
    }
    if (chunk_.count > 0) flush(projection, instance, join_gap, kept, first_kept);
}

void OcclusionBuffer::clear_chunk() {
    chunk_.count = 0;
    chunk_.opaque = 0;
    chunk_.two_sided = 0;
    source_count_ = 0;
}

void OcclusionBuffer::add_to_chunk(const LevelData& level, const Batch& source) {
    const Bin& bin = level.bins[source.bin];
    const Material& material = level.materials[bin.material];
    const VertexBuffer& buffer = level.vertex_buffers[bin.vertex_buffer];
    const std::byte* indices =
        buffer.indices.data() + (std::size_t{bin.first_index} + source.first_index) * level.index_size;
    const std::uint32_t count = source.index_count / 3;
    assert(count > 0 && chunk_.count + count <= TriangleChunk::capacity && "so `sources_` cannot overflow either");
    const auto copy = level.index_size == 2 ? copy_corners<std::uint16_t> : copy_corners<std::uint32_t>;
    copy(indices, buffer.vertices.data(), level.layout.stride, count, chunk_);
    const std::uint64_t added = low_bits(count) << chunk_.count;
    chunk_.opaque |= material.alpha == AlphaMode::opaque ? added : 0;
    chunk_.two_sided |= material.two_sided ? added : 0;
    chunk_.count += count;
    sources_[source_count_++] = source;
}

void OcclusionBuffer::flush(const Projection& projection, const MeshInstance* instance, std::uint32_t join_gap,
                            std::vector<Batch>& kept, std::size_t first_kept) {
    const std::uint64_t showing = rasterise(coverage_, projection.screen(), instance, chunk_);
    std::uint32_t start = 0;
    for (const Batch& source : std::span(sources_).first(source_count_)) {
        for (std::uint64_t rest = (showing >> start) & low_bits(source.index_count / 3); rest != 0;) {
            const auto skipped = static_cast<std::uint32_t>(std::countr_zero(rest));
            const auto shown = static_cast<std::uint32_t>(std::countr_one(rest >> skipped));
            rest &= ~low_bits(skipped + shown);
            const Batch run{source.bin, source.first_index + 3 * skipped, 3 * shown};
            Batch* last = kept.size() > first_kept && kept.back().bin == run.bin ? &kept.back() : nullptr;
            const bool follows = last != nullptr && run.first_index > last->first_index;
            const std::uint32_t indices_between = follows ? run.first_index - last->first_index - last->index_count : 0;
            if (follows && indices_between / 3 <= join_gap) {
                last->index_count = run.first_index + run.index_count - last->first_index;
            } else {
                kept.push_back(run);
            }
        }
        start += source.index_count / 3;
    }
    assert(start == chunk_.count && "each of the chunk's triangles came from one source");
    triangles_drawn_ += chunk_.count;
    clear_chunk();
}

bool OcclusionBuffer::hides(const Projection& projection, const Box& box) const {
    return is_on_ && projection.invertible() && is_hidden(coverage_, rect_around(projection.screen(), box));
}

float OcclusionBuffer::nearness_at(int x, int y) const {
    if (!is_on_) return 0;
    assert(x >= 0 && x < coverage_.width && y >= 0 && y < coverage_.height);
    const int block = y / Coverage::block_height * coverage_.blocks_per_row + x / Coverage::block_width;
    const int tile = y % Coverage::block_height / Coverage::tile_height * Coverage::tiles_across_block +
                     x % Coverage::block_width / Coverage::tile_width;
    const int bit = y % Coverage::tile_height * Coverage::tile_width + x % Coverage::tile_width;
    const bool in_mask = ((coverage_.masks[block].tiles[tile] >> bit) & 1U) != 0;
    return std::max(coverage_.floors[block].tiles[tile], in_mask ? coverage_.mask_depths[block].tiles[tile] : 0);
}

}  // namespace leafbin
