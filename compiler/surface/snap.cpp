// Gives the same bits to positions that are within the tolerance of each other. Equal positions are found by hashing,
// and pairs of near ones with a hash grid. The pairs are then merged, nearest first, each onto the earlier point. A
// merge is refused if any vertex would end up too far from where it started, so a chain of near points cannot drift.
#include "compiler/surface/snap.h"

#include <numeric>

#include "compiler/support/buckets.h"
#include "compiler/support/parallel.h"
#include "compiler/surface/layers.h"

namespace leafbin {
namespace {

void prefetch([[maybe_unused]] const void* address) {
#ifdef __GNUC__
    __builtin_prefetch(address);
#endif
}

// Three limits keep the time linear where very many points or triangles are in one place. First, a point is compared
// with this many others in a cell, and two groups by this many pairs of their points.
constexpr std::size_t max_points_compared = 64;
// Second, a point is paired with at most this many earlier ones.
constexpr std::size_t max_pairs_per_point = 8;
// Third, only this many of the triangles at a point are looked at.
constexpr std::size_t max_corners_compared = 24;

// A multiplicative hash. The constants are large odd numbers with well-mixed bits.
std::uint32_t hash_of(Vector3<std::uint64_t> bits) {
    const std::uint64_t hash =
        bits.x * 0x9E37'79B9'7F4A'7C15ULL + bits.y * 0xC2B2'AE3D'27D4'EB4FULL + bits.z * 0x1656'67B1'9E37'79F9ULL;
    return static_cast<std::uint32_t>((hash ^ hash >> 29U) * 0xBF58'476D'1CE4'E5B9ULL >> 32U);
}

struct NearPair {
    float squared_distance = 0;
    std::uint32_t earlier = 0;
    std::uint32_t later = 0;
};

// A hash grid of points. Its cells are much wider than the tolerance, so most searches look in just one. Far from the
// origin the tolerance doubles along with the step of a float, and so do the cells.
class PointGrid {
public:
    PointGrid(std::span<const Vec3> points, Tolerance tolerance)
        : points_(points),
          tolerance_(tolerance),
          mask_(static_cast<std::uint32_t>(std::bit_ceil(points.size() + 1)) - 1),
          slots_(collect<std::uint32_t>(points.size(), 16384,
                                        [&](std::uint32_t p, std::vector<std::uint32_t>& slots) {
                                            slots.push_back(slot_of(cell_of(points[p], tolerance.at(points[p]), 0)));
                                        })),
          cells_(std::size_t{mask_} + 1, [&](auto add) {
              for (std::uint32_t p = 0; p < points.size(); ++p) add(slots_[p], p);
          }) {}

    /// Adds pairs of this point and earlier ones that are within the tolerance.
    void find_pairs(std::uint32_t point, std::vector<NearPair>& pairs) const {
        const Vec3 position = points_[point];
        const std::size_t most = pairs.size() + max_pairs_per_point;
        const float own = tolerance_.at(position);
        // Near a power of two, a neighbour can be filed under the next size of cell, so both sizes are searched.
        const float reach = largest(abs_each(position));
        const float inner = tolerance_.at({std::max(reach - own, 0.0F), 0, 0});
        const float outer = tolerance_.at({reach + own, 0, 0});
        search(point, inner, most, pairs);
        if (outer != inner) search(point, outer, most, pairs);
    }

private:
    using Cell = Vector3<std::int64_t>;
    static constexpr double tolerances_per_cell = 16;

    // Artists like round coordinates. Shifting the grid by this share of a cell keeps those away from the walls of the
    // cells, where a search would need to look in two.
    static constexpr double grid_offset = 0.37;

    // The cell that holds the position, after moving it by `shift` tolerances along every axis.
    static Cell cell_of(Vec3 position, float tolerance, double shift) {
        const double cells_per_metre = 1 / (tolerances_per_cell * tolerance);
        const auto along = [&](float x) {
            const double cells = x * cells_per_metre + grid_offset + shift / tolerances_per_cell;
            return static_cast<std::int64_t>(cells) - (cells < 0 ? 1 : 0);
        };
        return {along(position.x), along(position.y), along(position.z)};
    }

    std::uint32_t slot_of(Cell cell) const { return hash_of(Vector3<std::uint64_t>(cell)) & mask_; }

    void search(std::uint32_t point, float tolerance, std::size_t most, std::vector<NearPair>& pairs) const {
        const Cell low = cell_of(points_[point], tolerance, -1);
        const Cell high = cell_of(points_[point], tolerance, 1);
        for (std::int64_t x = low.x; x <= high.x; ++x) {
            for (std::int64_t y = low.y; y <= high.y; ++y) {
                for (std::int64_t z = low.z; z <= high.z; ++z) {
                    std::span<const std::uint32_t> earlier = cells_[slot_of({x, y, z})];
                    earlier = {earlier.begin(), std::ranges::lower_bound(earlier, point)};
                    for (const std::uint32_t other : earlier.last(std::min(earlier.size(), max_points_compared))) {
                        const float squared = length_squared(points_[other] - points_[point]);
                        if (squared <= tolerance * tolerance && pairs.size() < most)
                            pairs.push_back({squared, other, point});
                    }
                }
            }
        }
    }

    std::span<const Vec3> points_;
    Tolerance tolerance_;
    std::uint32_t mask_;
    std::vector<std::uint32_t> slots_;
    Buckets<std::uint32_t> cells_;
};

// Groups of points that will become one. A group goes by its earliest point, which is the one that stays.
class PointGroups {
public:
    PointGroups(const Soup& soup, Tolerance tolerance, std::span<const NearPair> pairs)
        : soup_(soup),
          tolerance_(tolerance),
          corners_at_(corners_of_paired(soup, pairs)),
          group_(soup.points.size()),
          next_(soup.points.size(), none) {
        std::iota(group_.begin(), group_.end(), 0U);
    }

    std::uint32_t group_of(std::uint32_t point) const { return group_[point]; }

    void try_merge(std::uint32_t a, std::uint32_t b) {
        const auto [stays, moves] = std::minmax({group_[a], group_[b]});
        if (stays == moves || !is_in_reach(moves, stays) || are_layers(moves, stays)) return;
        std::uint32_t last = moves;
        for (std::uint32_t point = moves; point != none; point = next_[point]) {
            group_[point] = stays;
            last = point;
        }
        next_[last] = next_[stays];
        next_[stays] = moves;
    }

private:
    static Buckets<std::uint32_t> corners_of_paired(const Soup& soup, std::span<const NearPair> pairs) {
        std::vector<bool> is_paired(soup.points.size());
        for (const NearPair& pair : pairs) {
            is_paired[pair.earlier] = true;
            is_paired[pair.later] = true;
        }
        const std::vector<std::uint32_t> corners = collect<std::uint32_t>(
            soup.triangles.size() * 3, 65536, [&](std::uint32_t corner, std::vector<std::uint32_t>& found) {
                if (is_paired[soup.point_at(corner)]) found.push_back(corner);
            });
        return {soup.points.size(), [&](auto add) {
                    for (const std::uint32_t corner : corners) add(soup.point_at(corner), corner);
                }};
    }

    std::span<const std::uint32_t> some_corners_at(std::uint32_t point) const {
        return corners_at_[point].first(std::min(corners_at_[point].size(), max_corners_compared));
    }

    float tolerance_at(std::uint32_t point) const {
        float longest = 0;
        for (const std::uint32_t corner : some_corners_at(point)) {
            for (const Vec3 other : soup_.corners(soup_.triangles[corner / 3]))
                longest = std::max(longest, length_squared(other - soup_.points[point]));
        }
        return tolerance_.at(soup_.points[point], std::sqrt(longest));
    }

    bool is_in_reach(std::uint32_t moves, std::uint32_t stays) const {
        const float around_target = tolerance_at(stays);
        for (std::uint32_t point = moves; point != none; point = next_[point]) {
            if (length(soup_.points[point] - soup_.points[stays]) > std::min(around_target, tolerance_at(point)))
                return false;
        }
        return true;
    }

    bool are_layers(std::uint32_t first_group, std::uint32_t second_group) const {
        const float gap = tolerance_.least_layer_gap(soup_.points[first_group]);
        std::size_t pairs_left = max_points_compared;
        for (std::uint32_t a = first_group; a != none && pairs_left > 0; a = next_[a]) {
            for (std::uint32_t b = second_group; b != none && pairs_left > 0; b = next_[b], --pairs_left) {
                if (length(soup_.points[a] - soup_.points[b]) <= gap) continue;
                for (const std::uint32_t corner : some_corners_at(a)) {
                    const auto is_over = [&](std::uint32_t other) {
                        return are_layers_at_corners(soup_, corner, other, gap);
                    };
                    if (std::ranges::any_of(some_corners_at(b), is_over)) return true;
                }
            }
        }
        return false;
    }

    const Soup& soup_;
    Tolerance tolerance_;
    Buckets<std::uint32_t> corners_at_;
    std::vector<std::uint32_t> group_;
    /// Links the points of each group into a list.
    std::vector<std::uint32_t> next_;
};

std::vector<NearPair> near_pairs(std::span<const Vec3> points, Tolerance tolerance) {
    const PointGrid grid(points, tolerance);
    std::vector<NearPair> pairs = collect<NearPair>(
        points.size(), 8192, [&](std::uint32_t point, std::vector<NearPair>& found) { grid.find_pairs(point, found); });
    std::ranges::stable_sort(pairs, {}, &NearPair::squared_distance);
    return pairs;
}

}  // namespace

void find_points(Soup& soup) {
    // The hash table is read at random, so each slot is prefetched this many vertices before it is needed.
    constexpr std::size_t look_ahead = 16;
    std::vector<std::uint32_t> table(std::bit_ceil(soup.vertices.size() + soup.vertices.size() / 4 + 1), none);
    soup.points.clear();
    soup.point_of.reserve(soup.vertices.capacity());
    soup.point_of.resize(soup.vertices.size());
    // Until a vertex has its point, `point_of` holds its slot in the table.
    for_each_index(soup.vertices.size(), 16384, [&](std::uint32_t v) {
        // Adding zero turns -0 into 0.
        const Vec3 position = soup.vertices[v].position + Vec3{};
        soup.vertices[v].position = position;
        soup.point_of[v] =
            hash_of(Vector3<std::uint64_t>(std::bit_cast<Vector3<std::uint32_t>>(position))) & (count_of(table) - 1);
    });
    for (std::size_t v = 0; v < soup.vertices.size(); ++v) {
        if (v + look_ahead < soup.vertices.size()) prefetch(&table[soup.point_of[v + look_ahead]]);
        const Vec3 position = soup.vertices[v].position;
        std::size_t slot = soup.point_of[v];
        while (table[slot] != none && soup.points[table[slot]] != position) slot = (slot + 1) & (table.size() - 1);
        if (table[slot] == none) {
            table[slot] = count_of(soup.points);
            soup.points.push_back(position);
        }
        soup.point_of[v] = table[slot];
    }
}

std::size_t snap(Soup& soup, Tolerance tolerance) {
    find_points(soup);
    const std::vector<NearPair> pairs = near_pairs(soup.points, tolerance);
    if (pairs.empty()) return 0;
    PointGroups groups(soup, tolerance, pairs);
    for (const NearPair& pair : pairs) groups.try_merge(pair.earlier, pair.later);

    std::vector<std::uint32_t> new_number(soup.points.size());
    std::uint32_t kept = 0;
    for (std::uint32_t point = 0; point < soup.points.size(); ++point) {
        const std::uint32_t group = groups.group_of(point);
        if (group != point) {
            assert(group < point && groups.group_of(group) == group && "a group is named by its earliest point");
            new_number[point] = new_number[group];
            continue;
        }
        soup.points[kept] = soup.points[point];
        new_number[point] = kept;
        ++kept;
    }
    soup.points.resize(kept);
    std::size_t moved = 0;
    for (std::size_t v = 0; v < soup.vertices.size(); ++v) {
        const std::uint32_t old = soup.point_of[v];
        soup.point_of[v] = new_number[old];
        if (groups.group_of(old) == old) continue;
        soup.vertices[v].position = soup.points[new_number[old]];
        ++moved;
    }
    return moved;
}

}  // namespace leafbin
