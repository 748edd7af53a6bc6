#include "compiler/lod/version_packer.h"

namespace leafbin {
namespace {

std::uint64_t bin_key(std::uint32_t buffer, std::uint32_t material) {
    return std::uint64_t{buffer} << 32U | material;
}

}  // namespace

VersionPacker::VersionPacker(LevelDraft& draft, std::uint32_t max_vertices)
    : draft_(draft),
      max_vertices_(max_vertices),
      first_extra_buffer_(count_of(draft.packing.vertex_buffers)),
      places_(draft.soup.vertices.size()) {
    const Packing& packing = draft.packing;
    for (std::uint32_t buffer = 0; buffer < packing.vertex_buffers.size(); ++buffer) {
        for (std::uint32_t index = 0; index < packing.vertex_buffers[buffer].size(); ++index) {
            std::array<Place, 2>& own = places_[packing.vertex_buffers[buffer][index]];
            own[own[0].buffer == none ? 0 : 1] = {buffer, index};
        }
    }
    for (std::uint32_t bin = 0; bin < packing.bins.size(); ++bin)
        bins_[bin_key(packing.bins[bin].vertex_buffer, packing.bins[bin].material)] = bin;
}

// A new vertex usually lasts through several versions.
std::uint32_t VersionPacker::soup_vertex_for(const Vertex& made) {
    Soup& soup = draft_.soup;
    const std::size_t hash = std::hash<std::string_view>()({reinterpret_cast<const char*>(&made), sizeof made});
    const auto [first, end] = made_by_hash_.equal_range(hash);
    for (auto entry = first; entry != end; ++entry) {
        if (soup.vertices[entry->second] == made) return entry->second;
    }
    soup.points.push_back(made.position);
    places_.emplace_back();
    return made_by_hash_.emplace(hash, soup.add_vertex(made, count_of(soup.points) - 1))->second;
}

std::optional<std::array<VersionPacker::Place, 3>> VersionPacker::places_in_one_buffer(
    const std::array<std::uint32_t, 3>& vertices) const {
    for (const Place first : places_[vertices[0]]) {
        const auto beside = [&](std::uint32_t vertex) {
            return places_[vertex][places_[vertex][0].buffer == first.buffer ? 0 : 1];
        };
        const std::array places{first, beside(vertices[1]), beside(vertices[2])};
        if (first.buffer != none && places[1].buffer == first.buffer && places[2].buffer == first.buffer) return places;
    }
    return std::nullopt;
}

// `previous` is the buffer of the triangle before, which is the best guess for one whose vertices are all new.
std::uint32_t VersionPacker::buffer_with_room(const Triangle& triangle, std::uint32_t previous) {
    std::vector<std::vector<std::uint32_t>>& buffers = draft_.packing.vertex_buffers;
    const auto has_room = [&](std::uint32_t buffer) {
        return buffer != none && buffers[buffer].size() + 3 <= max_vertices_;
    };
    const auto [a, b, c] = triangle.vertices;
    for (const std::uint32_t buffer : {places_[a][0].buffer, places_[b][0].buffer, places_[c][0].buffer, previous}) {
        if (has_room(buffer) && bins_.contains(bin_key(buffer, triangle.tag))) return buffer;
    }
    if (buffers.size() == first_extra_buffer_ || !has_room(count_of(buffers) - 1)) buffers.emplace_back();
    return count_of(buffers) - 1;
}

std::array<VersionPacker::Place, 3> VersionPacker::add_to_buffer(const std::array<std::uint32_t, 3>& vertices,
                                                                 std::uint32_t buffer) {
    std::vector<std::uint32_t>& contents = draft_.packing.vertex_buffers[buffer];
    std::array<Place, 3> places;
    for (std::size_t k = 0; k < 3; ++k) {
        std::array<Place, 2>& own = places_[vertices[k]];
        Place& place = own[own[0].buffer == buffer || own[0].buffer == none ? 0 : 1];
        if (place.buffer != buffer) {
            place = {buffer, count_of(contents)};
            contents.push_back(vertices[k]);
        }
        places[k] = place;
    }
    return places;
}

std::uint32_t VersionPacker::bin_for(std::uint32_t buffer, std::uint32_t material) {
    const auto [entry, is_new] = bins_.try_emplace(bin_key(buffer, material), count_of(draft_.packing.bins));
    if (is_new) draft_.packing.bins.push_back({material, buffer});
    return entry->second;
}

std::vector<Batch> VersionPacker::add(const Version& version, Slice full_detail) {
    std::uint32_t buffer =
        full_detail.count > 0 ? draft_.packing.bins[draft_.packing.batches[full_detail.first].bin].vertex_buffer : none;
    std::vector<std::uint32_t> made;
    made.reserve(version.made.size());
    for (const Vertex& vertex : version.made) made.push_back(soup_vertex_for(vertex));
    std::vector<PackedBin>& bins = draft_.packing.bins;
    std::vector<Batch> batches;
    for (Triangle triangle : version.triangles) {
        for (std::uint32_t& vertex : triangle.vertices)
            vertex = (vertex & Version::made_flag) != 0 ? made[vertex ^ Version::made_flag] : vertex;
        const std::optional<std::array<Place, 3>> found = places_in_one_buffer(triangle.vertices);
        const std::array<Place, 3> places =
            found ? *found : add_to_buffer(triangle.vertices, buffer_with_room(triangle, buffer));
        buffer = places[0].buffer;
        auto batch = batches.rbegin();
        while (batch != batches.rend() && bins[batch->bin].material == triangle.tag &&
               bins[batch->bin].vertex_buffer != places[0].buffer)
            ++batch;
        if (batch == batches.rend() || bins[batch->bin].material != triangle.tag) {
            const std::uint32_t bin = bin_for(places[0].buffer, triangle.tag);
            batches.push_back({bin, count_of(bins[bin].indices), 0});
            batch = batches.rbegin();
        }
        for (const Place place : places) bins[batch->bin].indices.push_back(place.index);
        batch->index_count += 3;
    }
    return batches;
}

}  // namespace leafbin
