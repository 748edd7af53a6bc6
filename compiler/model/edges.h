// Finds which triangles meet at each edge. An edge is a pair of points, so triangles meet there even if their vertices
// differ. Each edge is listed under its lower-numbered point.
#pragma once

#include "compiler/model/soup.h"
#include "compiler/support/buckets.h"

namespace leafbin {

/// One triangle's use of an edge.
struct EdgeUse {
    /// The edge's higher point.
    std::uint32_t high = 0;
    /// Twice the number of the corner that the edge leaves, plus 1 if it runs from the higher point to the lower.
    std::uint32_t packed = 0;

    std::uint32_t corner() const { return packed / 2; }
    std::uint32_t triangle() const { return packed / 6; }
    bool descends() const { return packed % 2 == 1; }
};

class Edges {
public:
    explicit Edges(const Soup& soup);

    /// Calls visit(uses) for each edge whose lower point is `low`.
    template <class Visit>
    void for_each_from(std::uint32_t low, Visit visit) const {
        const std::span<const EdgeUse> uses = uses_[low];
        for (std::size_t first = 0, end = 0; first < uses.size(); first = end) {
            while (end < uses.size() && uses[end].high == uses[first].high) ++end;
            visit(uses.subspan(first, end - first));
        }
    }

private:
    Buckets<EdgeUse> uses_;
};

/// True if as many triangles run along the edge one way as the other, as on a closed surface.
inline bool is_balanced(std::span<const EdgeUse> uses) {
    return std::ranges::count_if(uses, &EdgeUse::descends) * 2 == std::ssize(uses);
}

/// The unit normal of each triangle.
std::vector<Vec3> face_normals(const Soup& soup);

}  // namespace leafbin
