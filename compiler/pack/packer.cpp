#include "compiler/pack/packer.h"

namespace leafbin {

Packer::Packer(const Soup& soup, std::uint32_t max_vertices, Packing& packing)
    : soup_(soup), max_vertices_(max_vertices), packing_(packing), place_of_vertex_(soup.vertices.size()) {
    assert(max_vertices >= 3 && "a triangle must fit in an empty buffer");
    packing_.vertex_buffers.emplace_back();
}

void Packer::start_new_buffer() {
    if (!packing_.vertex_buffers.back().empty()) packing_.vertex_buffers.emplace_back();
}

void Packer::add(Slice triangles, std::vector<Batch>& batches) {
    const std::size_t first_batch = batches.size();
    const std::uint32_t material = soup_.material_of(soup_.triangles[triangles.first]);
    if (material >= bin_of_material_.size()) bin_of_material_.resize(material + 1);
    for (const Triangle& triangle : slice_of(soup_.triangles, triangles)) {
        assert(soup_.material_of(triangle) == material);
        std::uint32_t buffer = count_of(packing_.vertex_buffers) - 1;
        const auto is_new = [&](std::uint32_t vertex) { return place_of_vertex_[vertex].buffer != buffer; };
        if (packing_.vertex_buffers.back().size() + std::ranges::count_if(triangle.vertices, is_new) > max_vertices_) {
            start_new_buffer();
            ++buffer;
        }
        Place& place = bin_of_material_[material];
        if (place.buffer != buffer) {
            place = {buffer, count_of(packing_.bins)};
            packing_.bins.push_back({.material = material, .vertex_buffer = buffer});
        }
        PackedBin& bin = packing_.bins[place.index];
        assert(bin.indices.size() == bin.full_index_count && "full detail is packed before anything is simplified");
        if (batches.size() == first_batch || batches.back().bin != place.index)
            batches.push_back({.bin = place.index, .first_index = bin.full_index_count});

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
        batches.back().index_count += 3;
    }
}

}  // namespace leafbin
