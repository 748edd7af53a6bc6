#include "compiler/lod/slivers.h"

#include <unordered_map>
#include <utility>

#include "compiler/model/soup.h"

namespace leafbin {
namespace {

constexpr int max_passes = 16;

// The corner that a sliver's longest edge leaves, or `none` for any other triangle.
std::uint32_t long_edge_of_sliver(std::span<const std::uint32_t> indices, const Points& points, std::uint32_t first) {
    const Corners c{points.positions[indices[first]], points.positions[indices[first + 1]],
                    points.positions[indices[first + 2]]};
    const Vec3 squares{length_squared(c[1] - c[0]), length_squared(c[2] - c[1]), length_squared(c[0] - c[2])};
    const double rounding = 3e-7 * largest(abs_each(c[0]));
    const DVec3 normal = doubled_normal(c);
    const double squared_height = length_squared(normal) / largest(squares);
    const DVec3 around(points.normals[indices[first]] + points.normals[indices[first + 1]] +
                       points.normals[indices[first + 2]]);
    const double lean = dot(normal, around);
    const bool is_thin = squared_height < 0.04 * largest(squares);
    const bool is_fin = lean < 0 || (is_thin && lean * lean < 0.75 * length_squared(normal) * length_squared(around));
    const bool is_line = squared_height <= 1e-8 * largest(squares) + rounding * rounding;
    return is_fin || is_line ? first + static_cast<std::uint32_t>(largest_axis(squares)) : none;
}

}  // namespace

std::vector<std::uint32_t> find_slivers(std::span<const std::uint32_t> indices, const Points& points) {
    std::vector<std::uint32_t> slivers;
    for (std::uint32_t first = 0; first < indices.size(); first += 3) {
        if (long_edge_of_sliver(indices, points, first) != none) slivers.push_back(first);
    }
    return slivers;
}

std::vector<std::uint32_t> flip_slivers(std::span<std::uint32_t> indices, const Points& points) {
    std::vector<std::uint32_t> slivers = find_slivers(indices, points);
    if (slivers.empty()) return slivers;
    const auto key = [](std::uint32_t from, std::uint32_t to) { return std::uint64_t{from} << 32U | to; };
    std::unordered_map<std::uint64_t, std::uint32_t> corner_of_edge;
    const auto note_edges = [&](std::uint32_t first) {
        for (std::uint32_t corner = first; corner < first + 3; ++corner)
            corner_of_edge[key(indices[corner], indices[next_corner(corner)])] = corner;
    };
    for (std::uint32_t first = 0; first < indices.size(); first += 3) note_edges(first);

    bool flipped = true;
    for (int pass = 0; pass < max_passes && std::exchange(flipped, false); ++pass) {
        for (const std::uint32_t first : std::exchange(slivers, {})) {
            const std::uint32_t own = long_edge_of_sliver(indices, points, first);
            if (own == none) continue;
            slivers.push_back(first);
            const std::uint32_t from = indices[own];
            const std::uint32_t to = indices[next_corner(own)];
            const auto found = corner_of_edge.find(key(to, from));
            const std::uint32_t other = found != corner_of_edge.end() ? found->second : none;
            if (other == none || indices[other] != to || indices[next_corner(other)] != from) continue;
            const std::uint32_t middle = indices[next_corner(next_corner(own))];
            const std::uint32_t far = indices[next_corner(next_corner(other))];
            if (middle == far) continue;
            indices[next_corner(own)] = far;
            indices[next_corner(other)] = middle;
            note_edges(first);
            note_edges(other / 3 * 3);
            slivers.push_back(other / 3 * 3);
            flipped = true;
        }
        std::ranges::sort(slivers);
        slivers.erase(std::unique(slivers.begin(), slivers.end()), slivers.end());
    }
    return find_slivers(indices, points);
}

}  // namespace leafbin
