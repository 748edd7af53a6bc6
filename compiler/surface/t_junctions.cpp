// Finds T-junctions. Only *suspect* edges can have one: those that are open, and those where the surface folds. The
// ends of all suspect edges go in a BoxTree, and each suspect edge searches it for points along its own length. A point
// counts only if one of its own suspect edges runs along that edge, so a post that merely stands on it splits nothing.
#include "compiler/surface/t_junctions.h"

#include "compiler/model/edges.h"
#include "compiler/support/box_tree.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

// Faces that meet at more than 60 degrees make a fold.
constexpr float fold_cosine = 0.5F;

struct Suspect {
    std::uint32_t low = 0;
    std::uint32_t high = 0;
    std::span<const EdgeUse> uses;
};

std::vector<Suspect> list_suspects(const Soup& soup, const Edges& edges, SuspectEdges which) {
    const std::vector<Vec3> normals = which == SuspectEdges::open ? std::vector<Vec3>{} : face_normals(soup);
    const auto is_fold = [&](std::span<const EdgeUse> uses) {
        return uses.size() > 2 || dot(normals[uses[0].triangle()], normals[uses[1].triangle()]) < fold_cosine;
    };
    return collect<Suspect>(soup.points.size(), 8192, [&](std::uint32_t low, std::vector<Suspect>& found) {
        edges.for_each_from(low, [&](std::span<const EdgeUse> uses) {
            if (!is_balanced(uses) || (which == SuspectEdges::open_and_sharp && is_fold(uses)))
                found.push_back({low, uses[0].high, uses});
        });
    });
}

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
    JunctionSearch(const Soup& soup, std::span<const Suspect> suspects, float tolerance)
        : points_(soup.points),
          tolerance_(tolerance),
          neighbours_(points_.size(),
                      [&](auto add) {
                          for (const Suspect& edge : suspects) {
                              add(edge.low, edge.high);
                              add(edge.high, edge.low);
                          }
                      }),
          tree_(
              collect<BoxTree::Item>(points_.size(), 65536, [&](std::uint32_t point, std::vector<BoxTree::Item>& ends) {
                  if (!neighbours_[point].empty()) ends.push_back({{points_[point], points_[point]}, point});
              })) {}

    void find_on(const Suspect& edge, std::vector<TJunction>& found) const {
        std::vector<std::pair<double, std::uint32_t>> along;
        // Twice the tolerance covers the rounding of the box test.
        const Capsule capsule(points_[edge.low], points_[edge.high], tolerance_ * 2);
        tree_.search([&](const Box& box) { return capsule.may_touch(box); },
                     [&](std::uint32_t point) {
                         if (point == edge.low || point == edge.high || !is_junction(edge, point)) return;
                         along.emplace_back(closest_share(at(point), at(edge.low), at(edge.high)), point);
                     });
        if (along.empty()) return;
        std::ranges::sort(along);
        for (const EdgeUse use : edge.uses) {
            for (std::uint32_t k = 0; k < along.size(); ++k) {
                found.push_back({use.corner(), use.descends() ? count_of(along) - 1 - k : k, along[k].second});
            }
        }
    }

private:
    DVec3 at(std::uint32_t point) const { return DVec3(points_[point]); }

    bool is_near_line(DVec3 point, DVec3 a, DVec3 b) const {
        return length_squared(cross(point - a, b - a)) <= double{tolerance_} * tolerance_ * length_squared(b - a);
    }

    bool is_junction(const Suspect& edge, std::uint32_t point) const {
        const DVec3 a = at(edge.low);
        const DVec3 b = at(edge.high);
        const DVec3 p = at(point);
        // Both parts must be shorter than the whole, or splitting might never end.
        if (std::max(length_squared(p - a), length_squared(p - b)) >= length_squared(b - a) || !is_near_line(p, a, b))
            return false;
        return std::ranges::any_of(neighbours_[point], [&](std::uint32_t neighbour) {
            const DVec3 n = at(neighbour);
            const DVec3 end = dot(n - p, b - a) > 0 ? b : a;
            return length_squared(n - p) <= length_squared(end - p) ? is_near_line(n, a, b) : is_near_line(end, p, n);
        });
    }

    const std::vector<Vec3>& points_;
    float tolerance_;
    Buckets<std::uint32_t> neighbours_;
    BoxTree tree_;
};

}  // namespace

std::vector<TJunction> find_t_junctions(const Soup& soup, float tolerance, SuspectEdges suspects) {
    const Edges edges(soup);
    const std::vector<Suspect> listed = list_suspects(soup, edges, suspects);
    const JunctionSearch search(soup, listed, tolerance);
    std::vector<TJunction> junctions = collect<TJunction>(
        listed.size(), 2048,
        [&](std::uint32_t edge, std::vector<TJunction>& found) { search.find_on(listed[edge], found); });
    std::ranges::sort(junctions, {}, [](const TJunction& j) { return std::uint64_t{j.corner} << 32U | j.order; });
    return junctions;
}

}  // namespace leafbin
