// Joins the holes of a face to its outline, so that it can be triangulated as one ring. Each hole is joined by the
// shortest *bridge* that crosses no edge.
#include "compiler/import/faces.h"

namespace leafbin {
namespace {

using Ring = std::vector<std::uint32_t>;

// Trying every bridge against every edge takes time that grows with the cube of the corners, at worst.
constexpr std::size_t max_corners_with_holes = 4096;

DVec3 area_normal(std::span<const DVec3> positions, const Ring& ring) {
    DVec3 normal;
    for (std::size_t k = 1; k + 1 < ring.size(); ++k)
        normal = normal + cross(positions[ring[k]] - positions[ring[0]], positions[ring[k + 1]] - positions[ring[0]]);
    return normal;
}

class Bridger {
public:
    Bridger(std::span<const DVec3> positions, std::vector<Ring> rings)
        : positions_(positions), rings_(std::move(rings)), normal_(area_normal(positions, rings_[0])) {}

    Ring run() {
        // A hole must wind the opposite way to the outline, so that the face is on the left of every edge.
        for (Ring& hole : std::span(rings_).subspan(1)) {
            if (dot(area_normal(positions_, hole), normal_) > 0) std::ranges::reverse(hole);
        }
        while (rings_.size() > 1) join_nearest_hole();
        return rings_[0];
    }

private:
    struct Bridge {
        double squared_length;
        /// The place in the outline where the bridge starts.
        std::size_t from;
        /// The index of the hole's ring.
        std::size_t hole;
        /// The place in that ring where the bridge ends.
        std::size_t to;
    };

    // Positive if the point is left of the line from a to b, and negative if it is right of it.
    double side(DVec3 a, DVec3 b, DVec3 point) const { return dot(cross(b - a, point - a), normal_); }
    DVec3 at(const Ring& ring, std::size_t k) const { return positions_[ring[k % ring.size()]]; }

    // A corner that has a bridge already is in the ring twice, and only one of the two opens toward the new hole.
    bool opens_toward(const Ring& ring, std::size_t k, DVec3 point) const {
        const DVec3 before = at(ring, k + ring.size() - 1);
        const bool left_of_first = side(before, at(ring, k), point) > 0;
        const bool left_of_second = side(at(ring, k), at(ring, k + 1), point) > 0;
        return side(before, at(ring, k), at(ring, k + 1)) > 0 ? left_of_first && left_of_second
                                                              : left_of_first || left_of_second;
    }

    bool is_clear(const Bridge& bridge) const {
        const DVec3 a = at(rings_[0], bridge.from);
        const DVec3 b = at(rings_[bridge.hole], bridge.to);
        if (!opens_toward(rings_[0], bridge.from, b) || !opens_toward(rings_[bridge.hole], bridge.to, a)) return false;
        for (const Ring& ring : rings_) {
            for (std::size_t k = 0; k < ring.size(); ++k) {
                const DVec3 c = at(ring, k);
                const DVec3 d = at(ring, k + 1);
                if (side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0) return false;
            }
        }
        return true;
    }

    void join_nearest_hole() {
        std::optional<Bridge> best;
        for (std::size_t hole = 1; hole < rings_.size(); ++hole) {
            for (std::size_t from = 0; from < rings_[0].size(); ++from) {
                for (std::size_t to = 0; to < rings_[hole].size(); ++to) {
                    const Bridge bridge{.squared_length = length_squared(at(rings_[0], from) - at(rings_[hole], to)),
                                        .from = from,
                                        .hole = hole,
                                        .to = to};
                    if ((!best || bridge.squared_length < best->squared_length) && is_clear(bridge)) best = bridge;
                }
            }
        }
        if (!best) fail("a face has a hole that is not inside it");
        // The outline crosses the bridge, goes once round the hole, and comes back over the bridge.
        Ring detour = rings_[best->hole];
        std::rotate(detour.begin(), detour.begin() + static_cast<std::ptrdiff_t>(best->to), detour.end());
        detour.insert(detour.end(), {detour[0], rings_[0][best->from]});
        rings_[0].insert(rings_[0].begin() + static_cast<std::ptrdiff_t>(best->from) + 1, detour.begin(), detour.end());
        rings_.erase(rings_.begin() + static_cast<std::ptrdiff_t>(best->hole));
    }

    std::span<const DVec3> positions_;
    /// The outline, and then the holes that are still to be joined to it.
    std::vector<Ring> rings_;
    DVec3 normal_;
};

}  // namespace

std::vector<std::uint32_t> join_holes(std::span<const DVec3> positions, std::vector<std::vector<std::uint32_t>> rings) {
    if (positions.size() > max_corners_with_holes)
        fail("a face with holes has more than the limit of {} corners", max_corners_with_holes);
    if (rings.empty() || rings[0].size() < 3) return {};
    std::erase_if(rings, [](const Ring& ring) { return ring.size() < 3; });
    return Bridger(positions, std::move(rings)).run();
}

}  // namespace leafbin
