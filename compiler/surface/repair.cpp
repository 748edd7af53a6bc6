#include "compiler/surface/repair.h"

#include "compiler/surface/split_edges.h"

namespace leafbin {
namespace {

constexpr int max_rounds = 24;

std::size_t remove_zero_area(Soup& soup) {
    return std::erase_if(soup.triangles, [&](const Triangle& t) { return doubled_normal(soup.corners(t)) == DVec3{}; });
}

// Removing a zero-area triangle leaves a T-junction, and splitting a sliver can leave a zero-area triangle.
void repair_in_rounds(Soup& soup, float tolerance, Repairs& repairs) {
    for (int round = 0; !soup.triangles.empty(); ++round) {
        repairs.zero_area_removed += remove_zero_area(soup);
        const std::vector<TJunction> junctions =
            find_t_junctions(soup, tolerance, round == 0 ? SuspectEdges::open_and_sharp : SuspectEdges::open);
        if (junctions.empty() || round == max_rounds) {
            repairs.left += junctions.size();
            return;
        }
        for (const TJunction& junction : junctions) repairs.sites.push_back(soup.points[junction.point]);
        split_edges(soup, junctions);
        remove_collapsed(soup);
    }
}

}  // namespace

std::size_t remove_collapsed(Soup& soup) {
    return std::erase_if(soup.triangles, [&](const Triangle& t) {
        const auto [a, b, c] = soup.points_of(t);
        return a == b || b == c || c == a;
    });
}

// Collision-only triangles are repaired apart: one that lies along a crack does not close it on screen.
void repair(Soup& soup, float tolerance, std::span<const Material> materials, Repairs& repairs) {
    const auto is_unseen = [&](const Triangle& t) { return materials[t.material].collision_only; };
    std::vector<Triangle> others;
    std::ranges::copy_if(soup.triangles, std::back_inserter(others), is_unseen);
    std::erase_if(soup.triangles, is_unseen);
    std::swap(soup.triangles, others);
    repair_in_rounds(soup, tolerance, repairs);
    std::swap(soup.triangles, others);
    repair_in_rounds(soup, tolerance, repairs);
    soup.triangles.insert(soup.triangles.end(), others.begin(), others.end());
}

}  // namespace leafbin
