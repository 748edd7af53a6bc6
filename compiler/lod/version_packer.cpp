#include "compiler/lod/version_packer.h"

#include <cassert>
#include <string_view>

namespace leafbin {
namespace {

std::uint64_t bin_key(std::uint32_t buffer, std::uint32_t material) {
    return std::uint64_t{buffer} << 32U | material;
}

}  // namespace

VersionPacker::VersionPacker(LevelDraft& draft, std::uint32_t max_vertices)
    : draft_(draft),
      max_vertices_(max_vertices),
      first_overflow_buffer_(count_of(draft.packing.vertex_buffers)),
      places_(draft.soup.vertices.size()) {
    assert(max_vertices >= 3 && "an empty buffer has room for a triangle");
    const Packing& packing = draft.packing;
    for (std::uint32_t buffer = 0; buffer < packing.vertex_buffers.size(); ++buffer) {
        for (std::uint32_t index = 0; index < packing.vertex_buffers[buffer].size(); ++index) {
            Places& known = places_[packing.vertex_buffers[buffer][index]];
            Place& place = known.first.buffer == none ? known.first : known.latest;
            place = {.buffer = buffer, .index = index};
        }
    }
    for (std::uint32_t bin = 0; bin < packing.bins.size(); ++bin)
        bins_[bin_key(packing.bins[bin].vertex_buffer, packing.bins[bin].material)] = bin;
}

// Adds a vertex that the simplifier made to the soup, and returns its index. Such a vertex usually lasts through
// several versions, which then share one copy.
std::uint32_t VersionPacker::soup_vertex_for(const Vertex& vertex) {
    Soup& soup = draft_.soup;
    const std::size_t hash = std::hash<std::string_view>()({reinterpret_cast<const char*>(&vertex), sizeof vertex});
    const auto [first, end] = added_by_hash_.equal_range(hash);
    for (auto entry = first; entry != end; ++entry) {
        if (soup.vertices[entry->second] == vertex) return entry->second;
    }
    assert(places_.size() == soup.vertices.size() && "nothing else adds vertices while the packer is in use");
    soup.points.push_back(vertex.position);
    const std::uint32_t index = soup.add_vertex(vertex, count_of(soup.points) - 1);
    places_.emplace_back();
    added_by_hash_.emplace(hash, index);
    return index;
}

// Returns the places of the three vertices in a buffer that is known to have them all, if there is one.
std::optional<std::array<VersionPacker::Place, 3>> VersionPacker::places_in_one_buffer(
    const std::array<std::uint32_t, 3>& vertices) const {
    for (const Place place : {places_[vertices[0]].first, places_[vertices[0]].latest}) {
        if (place.buffer == none) continue;
        const auto best_place_of = [&](std::uint32_t vertex) {
            const Places& known = places_[vertex];
            return known.first.buffer == place.buffer ? known.first : known.latest;
        };
        const std::array places{place, best_place_of(vertices[1]), best_place_of(vertices[2])};
        if (places[1].buffer == place.buffer && places[2].buffer == place.buffer) return places;
    }
    return std::nullopt;
}

// Chooses a buffer with room for three more vertices. It prefers one that has a vertex of the face, and a bin for its
// material. `previous` is the buffer of the face before, which is the best guess for a face whose vertices are all new.
std::uint32_t VersionPacker::buffer_with_room(const Version::Face& face, std::uint32_t previous) {
    std::vector<std::vector<std::uint32_t>>& buffers = draft_.packing.vertex_buffers;
    const auto has_room = [&](std::uint32_t buffer) {
        return buffer != none && buffers[buffer].size() + 3 <= max_vertices_;
    };
    const auto [a, b, c] = face.vertices;
    for (const std::uint32_t buffer :
         {places_[a].first.buffer, places_[b].first.buffer, places_[c].first.buffer, previous}) {
        if (has_room(buffer) && bins_.contains(bin_key(buffer, face.material))) return buffer;
    }
    const bool has_overflow_buffer = buffers.size() > first_overflow_buffer_;
    if (!has_overflow_buffer || !has_room(count_of(buffers) - 1)) buffers.emplace_back();
    return count_of(buffers) - 1;
}

// Adds the vertices that the buffer is not known to have, and returns the places of all three.
std::array<VersionPacker::Place, 3> VersionPacker::add_to_buffer(const std::array<std::uint32_t, 3>& vertices,
                                                                 std::uint32_t buffer) {
    std::vector<std::uint32_t>& contents = draft_.packing.vertex_buffers[buffer];
    std::array<Place, 3> places;
    for (std::size_t k = 0; k < 3; ++k) {
        Places& known = places_[vertices[k]];
        Place& place = known.first.buffer == buffer || known.first.buffer == none ? known.first : known.latest;
        if (place.buffer != buffer) {
            place = {.buffer = buffer, .index = count_of(contents)};
            contents.push_back(vertices[k]);
        }
        places[k] = place;
    }
    assert(contents.size() <= max_vertices_ && "every index fits the level's size of index");
    return places;
}

std::uint32_t VersionPacker::bin_for(std::uint32_t buffer, std::uint32_t material) {
    const auto [entry, is_new] = bins_.try_emplace(bin_key(buffer, material), count_of(draft_.packing.bins));
    if (is_new) draft_.packing.bins.push_back({.material = material, .vertex_buffer = buffer});
    return entry->second;
}

// Returns the one of a version's batches that has this buffer and material, and adds it if it is new. Faces come sorted
// by material, so only the last few batches can match.
Batch& VersionPacker::batch_for(std::uint32_t buffer, std::uint32_t material, std::vector<Batch>& batches) {
    const std::vector<PackedBin>& bins = draft_.packing.bins;
    for (std::size_t remaining = batches.size(); remaining > 0; --remaining) {
        Batch& batch = batches[remaining - 1];
        if (bins[batch.bin].material != material) break;
        if (bins[batch.bin].vertex_buffer == buffer) return batch;
    }
    const std::uint32_t bin = bin_for(buffer, material);
    batches.push_back({.bin = bin, .first_index = count_of(bins[bin].indices), .index_count = 0});
    return batches.back();
}

std::vector<Batch> VersionPacker::add(const Version& version, Slice full_detail) {
    assert(std::ranges::is_sorted(version.faces, {}, &Version::Face::material));
    Packing& packing = draft_.packing;
    std::uint32_t buffer = none;
    if (full_detail.count > 0) buffer = packing.bins[packing.batches[full_detail.first].bin].vertex_buffer;
    std::vector<std::uint32_t> added;
    added.reserve(version.new_vertices.size());
    for (const Vertex& vertex : version.new_vertices) added.push_back(soup_vertex_for(vertex));
    std::vector<Batch> batches;
    for (Version::Face face : version.faces) {
        for (std::uint32_t& vertex : face.vertices) {
            if ((vertex & Version::new_vertex_flag) != 0) vertex = added[vertex & ~Version::new_vertex_flag];
        }
        std::optional<std::array<Place, 3>> places = places_in_one_buffer(face.vertices);
        if (!places) places = add_to_buffer(face.vertices, buffer_with_room(face, buffer));
        buffer = places->front().buffer;
        Batch& batch = batch_for(buffer, face.material, batches);
        std::vector<std::uint32_t>& indices = packing.bins[batch.bin].indices;
        assert(batch.first_index + batch.index_count == indices.size() &&
               "a batch can grow only at the end of its bin");
        for (std::size_t k = 0; k < 3; ++k) {
            const std::uint32_t index = (*places)[k].index;
            assert(packing.vertex_buffers[buffer][index] == face.vertices[k]);
            indices.push_back(index);
        }
        batch.index_count += 3;
    }
    return batches;
}

}  // namespace leafbin
