// Which triangles meet at each edge, going by points and not by vertices.
#pragma once

#include "compiler/core/buckets.h"
#include "compiler/core/soup.h"

namespace leafbin {

struct EdgeUse {
    /// The edge's higher point.
    std::uint32_t high = 0;
    /// The corner that it leaves, doubled, plus 1 if it runs from the higher point to the lower.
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

/// Of unit length, for each triangle.
std::vector<Vec3> face_normals(const Soup& soup);

}  // namespace leafbin
