#include "compiler/pack/packer.h"

namespace leafbin {

Packer::Packer(const Soup& soup, std::uint32_t max_vertices, Packing& packing)
    : soup_(soup), max_vertices_(max_vertices), packing_(packing), place_of_vertex_(soup.vertices.size()) {
    packing_.vertex_buffers.emplace_back();
}

void Packer::start_new_buffer() {
    if (!packing_.vertex_buffers.back().empty()) packing_.vertex_buffers.emplace_back();
}

void Packer::add(Slice triangles, std::vector<Batch>& ranges) {
    const std::size_t first_range = ranges.size();
    for (const Triangle& triangle : slice_of(soup_.triangles, triangles)) {
        std::uint32_t buffer = count_of(packing_.vertex_buffers) - 1;
        const auto is_new = [&](std::uint32_t vertex) { return place_of_vertex_[vertex].buffer != buffer; };
        if (packing_.vertex_buffers.back().size() + std::ranges::count_if(triangle.vertices, is_new) > max_vertices_) {
            start_new_buffer();
            ++buffer;
        }
        if (triangle.material >= bin_of_material_.size()) bin_of_material_.resize(triangle.material + 1);
        Place& place = bin_of_material_[triangle.material];
        if (place.buffer != buffer) {
            place = {buffer, count_of(packing_.bins)};
            packing_.bins.push_back({triangle.material, buffer});
        }
        PackedBin& bin = packing_.bins[place.index];
        if (ranges.size() == first_range || ranges.back().bin != place.index)
            ranges.push_back({place.index, bin.full_index_count, 0});

        // Vertices are stored in order of first use, which is what a GPU fetches fastest.
        std::vector<std::uint32_t>& vertices = packing_.vertex_buffers.back();
        for (const std::uint32_t vertex : triangle.vertices) {
            if (is_new(vertex)) {
                place_of_vertex_[vertex] = {buffer, count_of(vertices)};
                vertices.push_back(vertex);
            }
            bin.indices.push_back(place_of_vertex_[vertex].index);
        }
        bin.full_index_count += 3;
        ranges.back().index_count += 3;
    }
}

void join_touching(std::vector<Batch>& ranges) {
    std::size_t kept = 0;
    for (const Batch range : ranges) {
        Batch* last = kept > 0 ? &ranges[kept - 1] : nullptr;
        if (last != nullptr && last->bin == range.bin && last->first_index + last->index_count == range.first_index) {
            last->index_count += range.index_count;
        } else {
            ranges[kept++] = range;
        }
    }
    ranges.resize(kept);
}

}  // namespace leafbin
