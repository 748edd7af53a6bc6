// Closes T-junctions. Where a corner of one triangle lies on the edge of another, rounding opens a crack between them.
// The repair is to split that edge at the corner, so that both sides have the same points.
//
//          +                      +
//        /   \                  / | \       The corner o of the two lower faces
//      /       \      =>      /   |   \     lies on the edge of the upper one.
//     +----o----+            +----o----+
//     |    |    |            |    |    |
#include "compiler/surface/repair.h"

#include "compiler/model/split_edges.h"
#include "compiler/surface/t_junctions.h"

namespace leafbin {
namespace {

// Repair gives up after this many rounds, in case splitting and removing slivers undo each other for ever.
constexpr int max_rounds = 24;
// Only this many rounds remove triangles that are flat to within rounding. Later ones remove just those that are
// exactly flat, so that repair comes to rest.
constexpr int lenient_rounds = 2;
// A triangle is flat to within rounding if its height is below both this share of its coordinates, which is twice a
// float's epsilon, and the share of the tolerance below.
constexpr float flat_share_of_coordinate = 2.4e-7F;
constexpr float flat_share_of_tolerance = 1.0F / 16;

// Removes the triangles whose corners are on one line. With `allows_rounding`, they may be off it by the rounding error
// of floats.
std::size_t remove_zero_area(Soup& soup, Tolerance tolerance, bool allows_rounding) {
    return std::erase_if(soup.triangles, [&](const Triangle& t) {
        const Corners c = soup.corners(t);
        const double height = allows_rounding ? std::min(tolerance.at(c[0]) * flat_share_of_tolerance,
                                                         flat_share_of_coordinate * largest(abs_each(c[0])))
                                              : 0;
        const float squared_base =
            std::max({length_squared(c[1] - c[0]), length_squared(c[2] - c[1]), length_squared(c[0] - c[2])});
        return length_squared(doubled_normal(c)) <= height * height * squared_base;
    });
}

void note_unrepaired(const Soup& soup, std::uint32_t corner, Repairs& repairs) {
    ++repairs.left;
    if (repairs.left > 1) return;
    repairs.first_left = soup.points[soup.point_at(corner)];
    repairs.first_left_tag = soup.triangles[corner / 3].tag;
}

// Repair takes several rounds, because removing a zero-area triangle leaves a T-junction, and splitting a sliver can
// leave a zero-area triangle.
void repair_in_rounds(Soup& soup, Tolerance tolerance, Repairs& repairs) {
    for (int round = 0; !soup.triangles.empty(); ++round) {
        repairs.zero_area_removed += remove_zero_area(soup, tolerance, round < lenient_rounds);
        const auto [junctions, tangled] =
            find_t_junctions(soup, tolerance, round == 0 ? SuspectEdges::open_and_sharp : SuspectEdges::open);
        // Another round would search the tangles all over again.
        const bool is_last = !tangled.empty() || junctions.empty() || round == max_rounds;
        for (const std::uint32_t corner : tangled) note_unrepaired(soup, corner, repairs);
        for (const TJunction& junction : junctions) {
            if (round < max_rounds) repairs.places.push_back(soup.points[junction.point]);
            if (round == max_rounds && junction.order == 0) note_unrepaired(soup, junction.corner, repairs);
        }
        if (round < max_rounds && !junctions.empty()) {
            split_edges(soup, junctions);
            remove_collapsed(soup);
        }
        if (is_last) return;
    }
}

}  // namespace

std::size_t remove_collapsed(Soup& soup) {
    return std::erase_if(soup.triangles, [&](const Triangle& t) {
        const auto [a, b, c] = soup.points_of(t);
        return a == b || b == c || c == a;
    });
}

// Collision-only triangles are repaired apart from the drawn ones. One that lies along a crack would make the edge look
// closed, though the crack still shows on screen.
Repairs repair(Soup& soup, Tolerance tolerance) {
    assert(soup.is_snapped());
    Repairs repairs;
    const auto is_unseen = [&](const Triangle& t) { return soup.tag_of(t).collision_only; };
    std::vector<Triangle> others;
    std::ranges::copy_if(soup.triangles, std::back_inserter(others), is_unseen);
    std::erase_if(soup.triangles, is_unseen);
    std::swap(soup.triangles, others);
    repair_in_rounds(soup, tolerance, repairs);
    std::swap(soup.triangles, others);
    repair_in_rounds(soup, tolerance, repairs);
    soup.triangles.insert(soup.triangles.end(), others.begin(), others.end());
    return repairs;
}

}  // namespace leafbin
