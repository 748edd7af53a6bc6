// Gives the same bits to positions that are within the tolerance of each other. Vertices are taken in order: each moves
// onto the first earlier point that is near enough, or else becomes a new point. Points never move, so a chain of near
// vertices cannot drift.
#include "compiler/surface/snap.h"

#include <bit>

namespace leafbin {
namespace {

// A hash grid of points. Its cells are much wider than the tolerance, so most searches look in just one.
class PointGrid {
public:
    PointGrid(std::vector<Vec3>& points, std::size_t capacity, float tolerance)
        : points_(points),
          squared_tolerance_(tolerance * tolerance),
          cells_per_metre_(1 / (cell_tolerances * std::max<double>(tolerance, 1e-9))),
          heads_(std::bit_ceil(capacity + 1), none) {}

    void prefetch(Vec3 position) const { __builtin_prefetch(&heads_[slot_of(cell_of(position, 0))]); }

    std::uint32_t find_or_add(Vec3 position) {
        const std::size_t home = slot_of(cell_of(position, 0));
        // Most vertices repeat a point exactly.
        for (std::uint32_t point = heads_[home]; point != none; point = next_[point]) {
            if (points_[point] == position) return point;
        }
        const std::uint32_t near = first_near(position);
        if (near != none) return near;
        // Adding zero turns -0 into 0.
        points_.push_back(position + Vec3{});
        next_.push_back(heads_[home]);
        return heads_[home] = count_of(points_) - 1;
    }

private:
    using Cell = Vector3<std::int64_t>;
    static constexpr double cell_tolerances = 16;

    Cell cell_of(Vec3 position, double tolerances) const {
        // Artists like round coordinates. The 0.37 keeps those away from the walls of the cells, where a search would
        // need to look in two.
        const auto along = [&](float x) {
            const double cells = x * cells_per_metre_ + 0.37 + tolerances / cell_tolerances;
            return static_cast<std::int64_t>(cells) - (cells < 0 ? 1 : 0);
        };
        return {along(position.x), along(position.y), along(position.z)};
    }

    std::size_t slot_of(Cell cell) const {
        const Vector3<std::uint64_t> bits(cell);
        const std::uint64_t hash =
            bits.x * 0x9E37'79B9'7F4A'7C15ULL + bits.y * 0xC2B2'AE3D'27D4'EB4FULL + bits.z * 0x1656'67B1'9E37'79F9ULL;
        return ((hash ^ hash >> 29U) * 0xBF58'476D'1CE4'E5B9ULL >> 32U) & (heads_.size() - 1);
    }

    std::uint32_t first_near(Vec3 position) const {
        const Cell low = cell_of(position, -1);
        const Cell high = cell_of(position, 1);
        std::uint32_t first = none;
        for (std::int64_t x = low.x; x <= high.x; ++x) {
            for (std::int64_t y = low.y; y <= high.y; ++y) {
                for (std::int64_t z = low.z; z <= high.z; ++z) {
                    for (std::uint32_t point = heads_[slot_of({x, y, z})]; point != none; point = next_[point]) {
                        if (length_squared(points_[point] - position) <= squared_tolerance_)
                            first = std::min(first, point);
                    }
                }
            }
        }
        return first;
    }

    std::vector<Vec3>& points_;
    float squared_tolerance_;
    double cells_per_metre_;
    std::vector<std::uint32_t> heads_;
    std::vector<std::uint32_t> next_;
};

}  // namespace

float tolerance_for(const Box& bounds, float wanted) {
    const float reach = std::max(reach_of(bounds), 1e-12F);
    const float float_step = std::nextafter(reach, infinity) - reach;
    if (wanted == 0) wanted = std::min(0.0005F, diagonal_of(bounds) / 20'000);
    return std::max(wanted, 4 * float_step);
}

std::size_t snap(Soup& soup, float tolerance) {
    constexpr std::size_t look_ahead = 16;
    soup.points.clear();
    soup.point_of.reserve(soup.vertices.capacity());
    soup.point_of.resize(soup.vertices.size());
    PointGrid grid(soup.points, soup.vertices.size(), tolerance);
    std::size_t moved = 0;
    for (std::size_t v = 0; v < soup.vertices.size(); ++v) {
        if (v + look_ahead < soup.vertices.size()) grid.prefetch(soup.vertices[v + look_ahead].position);
        Vec3& position = soup.vertices[v].position;
        soup.point_of[v] = grid.find_or_add(position);
        moved += soup.points[soup.point_of[v]] == position ? 0 : 1;
        position = soup.points[soup.point_of[v]];
    }
    return moved;
}

}  // namespace leafbin
