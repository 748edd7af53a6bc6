// Finds T-junctions. Only *suspect* edges can have one: those that are open, and those where the surface folds. The
// ends of all suspect edges go in a BoxTree, and each suspect edge searches it for points along its own length. A point
// counts only if one of its own suspect edges runs along that edge, so a post that merely stands on it splits nothing.
#include "compiler/surface/t_junctions.h"

#include <numeric>

#include "compiler/model/edges.h"
#include "compiler/support/box_tree.h"
#include "compiler/support/parallel.h"
#include "compiler/surface/layers.h"

namespace leafbin {
namespace {

// The search counts its work: one unit for each point that an edge looks at, and one for each junction that it makes.
// In the first pass each edge is allowed this many units.
constexpr std::size_t first_allowance = 32;
// The edges that need more are searched again, with an allowance that is this many times larger in each pass.
constexpr std::size_t allowance_growth = 4;
// A pass is made only if its allowances add up to no more than the budget, which is this much for each suspect edge.
constexpr std::size_t budget_per_edge = 64;
// This much is added to the budget, so that a small scene is always repaired in full.
constexpr std::size_t least_budget = 8'000'000;

// A segment with a radius, set up to be tested against many boxes.
class Capsule {
public:
    Capsule(Vec3 a, Vec3 b, float radius)
        : bounds_(Box{min_each(a, b), max_each(a, b)}.grown(radius)), start_(a), span_(b - a), radius_(radius) {}

    // Tests the separating axes of a segment and a box, as in Ericson, "Real-Time Collision Detection", 5.3.3.
    bool may_touch(const Box& box) const {
        if (!bounds_.touches(box)) return false;
        const Vec3 half = box.size() * 0.5F + Vec3{radius_, radius_, radius_};
        const Vec3 offset = abs_each(cross(box.center() - start_, span_));
        const Vec3 reach = abs_each(span_);
        return offset.x <= half.y * reach.z + half.z * reach.y && offset.y <= half.z * reach.x + half.x * reach.z &&
               offset.z <= half.x * reach.y + half.y * reach.x;
    }

private:
    Box bounds_;
    Vec3 start_;
    Vec3 span_;
    float radius_;
};

class JunctionSearch {
public:
    JunctionSearch(const Soup& soup, std::span<const Suspect> suspects, Tolerance tolerance, float share)
        : soup_(soup),
          suspects_(suspects),
          tolerance_(tolerance),
          share_(share),
          suspects_at_(soup.points.size(),
                       [&](auto add) {
                           for (std::uint32_t s = 0; s < suspects.size(); ++s) {
                               add(suspects[s].low, s);
                               add(suspects[s].high, s);
                           }
                       }),
          tree_(collect<BoxTree::Item>(soup.points.size(), 65536,
                                       [&](std::uint32_t point, std::vector<BoxTree::Item>& ends) {
                                           if (!suspects_at_[point].empty())
                                               ends.push_back({{soup.points[point], soup.points[point]}, point});
                                       })) {}

    /// Adds the edge's junctions, or returns false and adds nothing if that would be more work than `allowance`.
    bool find_on(const Suspect& edge, std::size_t allowance, std::vector<TJunction>& found) const {
        const Vec3 a = soup_.points[edge.low];
        const Vec3 b = soup_.points[edge.high];
        const float radius = share_ * tolerance_.at(max_each(abs_each(a), abs_each(b)), length(b - a));
        // Twice the radius covers the rounding of the box test.
        const Capsule capsule(a, b, radius * 2);
        std::vector<std::pair<double, std::uint32_t>> along;
        std::size_t work = 0;
        tree_.search([&](const Box& box) { return work <= allowance && capsule.may_touch(box); },
                     [&](std::uint32_t point) {
                         if (point == edge.low || point == edge.high) return;
                         const bool is_on_edge = is_junction(edge, point, radius);
                         work += is_on_edge ? edge.uses.size() : 1;
                         if (is_on_edge) along.emplace_back(closest_share(at(point), DVec3(a), DVec3(b)), point);
                     });
        if (work > allowance) return false;
        if (along.empty()) return true;
        std::ranges::sort(along);
        for (const EdgeUse use : edge.uses) {
            for (std::uint32_t k = 0; k < along.size(); ++k)
                found.push_back({use.corner(), use.descends() ? count_of(along) - 1 - k : k, along[k].second});
        }
        return true;
    }

private:
    DVec3 at(std::uint32_t point) const { return DVec3(soup_.points[point]); }

    // True if the point lies on the edge, and one of the point's own suspect edges runs along it as the other side of a
    // crack.
    bool is_junction(const Suspect& edge, std::uint32_t point, double radius) const {
        const auto is_near_line = [&](DVec3 near, DVec3 from, DVec3 to) {
            return length_squared(cross(near - from, to - from)) <= radius * radius * length_squared(to - from);
        };
        const DVec3 a = at(edge.low);
        const DVec3 b = at(edge.high);
        const DVec3 p = at(point);
        // Both parts must be shorter than the whole, or splitting might never end.
        if (std::max(length_squared(p - a), length_squared(p - b)) >= length_squared(b - a) || !is_near_line(p, a, b))
            return false;
        return std::ranges::any_of(suspects_at_[point], [&](std::uint32_t index) {
            const Suspect& own = suspects_[index];
            const DVec3 n = at(own.low == point ? own.high : own.low);
            const DVec3 end = dot(n - p, b - a) > 0 ? b : a;
            const bool runs_along =
                length_squared(n - p) <= length_squared(end - p) ? is_near_line(n, a, b) : is_near_line(end, p, n);
            return runs_along && !are_layers(edge, own, point);
        });
    }

    bool are_layers(const Suspect& edge, const Suspect& other, std::uint32_t point) const {
        const Vec3 place = soup_.points[point];
        const float gap = tolerance_.least_layer_gap(place);
        const DVec3 along = normalize(at(edge.high) - at(edge.low));
        if (length(cross(at(point) - at(edge.low), along)) <= gap) return false;
        for (const EdgeUse first : edge.uses.first(std::min(edge.uses.size(), max_uses_compared))) {
            for (const EdgeUse second : other.uses.first(std::min(other.uses.size(), max_uses_compared))) {
                if (are_layers_along_edges(soup_, first.corner(), second.corner(), place, gap)) return true;
            }
        }
        return false;
    }

    const Soup& soup_;
    std::span<const Suspect> suspects_;
    Tolerance tolerance_;
    /// The share of the tolerance within which a point counts as on an edge.
    float share_;
    /// For each point, the suspect edges that end at it.
    Buckets<std::uint32_t> suspects_at_;
    BoxTree tree_;
};

}  // namespace

FoundJunctions find_t_junctions(const Soup& soup, Tolerance tolerance, SuspectEdges suspects, float share) {
    const Edges edges(soup);
    const std::vector<Suspect> listed = list_suspects(soup, edges, suspects);
    const JunctionSearch search(soup, listed, tolerance, share);
    const std::size_t budget = least_budget + budget_per_edge * listed.size();
    std::vector<std::uint32_t> waiting(listed.size());
    std::iota(waiting.begin(), waiting.end(), 0U);
    FoundJunctions found;
    for (std::size_t allowance = first_allowance; !waiting.empty() && waiting.size() * allowance <= budget;
         allowance *= allowance_growth) {
        const std::vector<TJunction> more = collect<TJunction>(
            waiting.size(), 65536 / allowance + 1, [&](std::uint32_t at, std::vector<TJunction>& junctions) {
                if (search.find_on(listed[waiting[at]], allowance, junctions)) waiting[at] = none;
            });
        found.junctions.insert(found.junctions.end(), more.begin(), more.end());
        std::erase(waiting, none);
    }
    for (const std::uint32_t edge : waiting) found.tangled.push_back(listed[edge].uses[0].corner());
    std::ranges::sort(found.junctions, {}, [](const TJunction& j) { return std::uint64_t{j.corner} << 32U | j.order; });
    return found;
}

}  // namespace leafbin
