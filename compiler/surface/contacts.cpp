// Bodies whose boxes touch are paired. The modules of a kit have few ways to lie beside each other, so pairs are
// grouped by their meshes, rotations and offset, and only one pair of each group is searched edge by edge.
#include "compiler/surface/contacts.h"

#include <map>

#include "compiler/support/parallel.h"
#include "compiler/surface/layers.h"

namespace leafbin {
namespace {

// A body is paired with at most this many others, so that a pile of instances cannot take quadratic time.
constexpr std::size_t max_neighbours = 512;
// For the same reason, a pair of bodies may compare this many pairs of edges for each edge of the second body.
constexpr std::size_t tests_per_edge = 1024;
// That budget counts this many edges more than there are, so that a small body can be searched against a large one.
constexpr std::size_t spare_edges = 1024;
// Offsets and matrices are rounded to steps this many times finer than the tolerance, before they are compared.
constexpr float steps_per_tolerance = 16;
// However small a mesh is, its matrix is rounded to a step no coarser than 2 to this power.
constexpr int coarsest_step_exponent = -10;

Box transformed(const Affine& transform, const Box& box) {
    Box result;
    if (box.empty()) return result;
    for (unsigned k = 0; k < 8; ++k) result.add(Vec3(transform.point(DVec3(box.corner(k)))));
    return result;
}

template <class T, class Key>
void sort_unique(std::vector<T>& values, Key key) {
    std::ranges::sort(values, {}, key);
    values.erase(std::unique(values.begin(), values.end()), values.end());
}

struct Body {
    const Outline* outline = nullptr;
    Affine transform;
    Box bounds;

    DVec3 at(std::uint32_t point) const { return transform.point(DVec3(outline->soup.points[point])); }
};

// Finds the contact between two bodies, by comparing their suspect edges.
class PairSearch {
public:
    PairSearch(const Body& first, const Body& second, Tolerance tolerance)
        : bodies_{&first, &second}, tolerance_(tolerance) {}

    Contact run() {
        const Body& first = *bodies_[0];
        const Body& second = *bodies_[1];
        const Box overlap{max_each(first.bounds.min, second.bounds.min), min_each(first.bounds.max, second.bounds.max)};
        const float margin = 2 * tolerance_.within(overlap);
        const Box in_first = transformed(first.transform.inverse(), overlap.grown(margin));
        const Affine to_second = second.transform.inverse();
        const float margin_in_second = largest(transformed({to_second.axes}, Box{{}, {}}.grown(margin)).max);
        std::size_t tests_left = tests_per_edge * (second.outline->edges.size() + spare_edges);
        first.outline->tree.search(
            [&](const Box& box) { return tests_left > 0 && box.touches(in_first); },
            [&](std::uint32_t edge) {
                const Segment own = segment(0, edge);
                Box reach;
                for (const DVec3 end : own.ends) reach.add(Vec3(to_second.point(end)));
                reach = reach.grown(margin_in_second);
                second.outline->tree.search(
                    [&](const Box& box) { return tests_left > 0 && box.touches(reach); },
                    [&](std::uint32_t other) {
                        assert(tests_left > 0 && "the search asks whether to go on before each visit");
                        --tests_left;
                        compare({own, segment(1, other)});
                    });
            });
        contact_.is_complete = tests_left > 0;
        sort_unique(contact_.welds, std::identity());
        for (std::size_t side = 0; side < 2; ++side) {
            sort_unique(contact_.points[side], std::identity());
            sort_unique(contact_.junctions[side],
                        [](const Contact::Junction& j) { return std::pair(j.edge, j.point); });
        }
        return std::move(contact_);
    }

private:
    struct Segment {
        std::uint32_t edge;
        std::array<std::uint32_t, 2> points;
        std::array<DVec3, 2> ends;

        DVec3 span() const { return ends[1] - ends[0]; }
        double along(DVec3 point) const { return dot(point - ends[0], normalize(span())); }
    };

    Segment segment(std::size_t side, std::uint32_t edge) const {
        const Suspect& suspect = bodies_[side]->outline->edges[edge];
        return {edge, {suspect.low, suspect.high}, {bodies_[side]->at(suspect.low), bodies_[side]->at(suspect.high)}};
    }

    // Records a contact if the shorter segment runs along the longer one, within the tolerance, for more than a touch.
    void compare(const std::array<Segment, 2>& pair) {
        const std::size_t shorter = length_squared(pair[0].span()) < length_squared(pair[1].span()) ? 0 : 1;
        const Segment& line = pair[1 - shorter];
        const Segment& part = pair[shorter];
        const double radius = tolerance_.at(Vec3(part.ends[0]), static_cast<float>(length(line.span())));
        const double start = line.along(part.ends[0]);
        const double end = line.along(part.ends[1]);
        const double from = std::max(0.0, std::min(start, end));
        const double to = std::min(length(line.span()), std::max(start, end));
        if (!(to - from > std::min(2 * radius, length(part.span()) / 2))) return;
        const auto place_at = [&](double along) {
            return part.ends[0] + part.span() * ((along - start) / (end - start));
        };
        const auto gap_at = [&](double along) {
            return length(cross(place_at(along) - line.ends[0], normalize(line.span())));
        };
        const double gap = std::max(gap_at(from), gap_at(to));
        if (gap > radius || !are_neighbours(pair, Vec3(place_at((from + to) / 2)), gap)) return;

        for (std::size_t side = 0; side < 2; ++side) {
            for (std::size_t k = 0; k < 2; ++k) add_end(pair, side, k, std::min(radius, length(part.span()) / 3));
        }
    }

    // Records end `k` of one side's segment. It is welded to an end of the other segment if it is within `radius` of
    // one, and otherwise it is a T-junction if it lies between those ends.
    void add_end(const std::array<Segment, 2>& pair, std::size_t side, std::size_t k, double radius) {
        const Segment& other = pair[1 - side];
        const std::uint32_t point = pair[side].points[k];
        const DVec3 place = pair[side].ends[k];
        contact_.points[side].push_back(point);
        const double along = other.along(place);
        const std::size_t nearer = along * 2 < length(other.span()) ? 0 : 1;
        if (std::abs(along - (nearer == 0 ? 0 : length(other.span()))) <= radius) {
            contact_.welds.push_back(side == 0 ? std::array{point, other.points[nearer]}
                                               : std::array{other.points[nearer], point});
        } else if (along > 0 && along < length(other.span())) {
            contact_.junctions[1 - side].push_back({other.edge, point, static_cast<float>(along)});
        }
    }

    // Edges that run along each other are still left alone if they belong to layers, or if just one of them is drawn.
    bool are_neighbours(const std::array<Segment, 2>& pair, Vec3 place, double gap) {
        const auto uses_of = [&](std::size_t side) {
            const std::span<const EdgeUse> uses = bodies_[side]->outline->edges[pair[side].edge].uses;
            return uses.first(std::min<std::size_t>(uses.size(), max_uses_compared));
        };
        const float least_gap = tolerance_.least_layer_gap(place);
        bool any_alike = false;
        for (const EdgeUse first : uses_of(0)) {
            for (const EdgeUse second : uses_of(1)) {
                any_alike |= tag_of(0, first).collision_only == tag_of(1, second).collision_only;
                if (gap <= least_gap || !are_layers({first, second}, place, least_gap)) continue;
                for (std::size_t side = 0; side < 2; ++side) {
                    std::ranges::copy(pair[side].points, std::back_inserter(contact_.points[side]));
                    std::ranges::copy(pair[side].points, std::back_inserter(contact_.layered[side]));
                }
                return false;
            }
        }
        return any_alike;
    }

    const Tag& tag_of(std::size_t side, EdgeUse use) const {
        const Soup& soup = bodies_[side]->outline->soup;
        return soup.tag_of(soup.triangles[use.triangle()]);
    }

    // The test for layers takes one soup, so the two triangles are copied into one, at their places in the level.
    bool are_layers(const std::array<EdgeUse, 2>& uses, Vec3 place, float least_gap) const {
        Soup both{.triangles = {{{0, 1, 2}, 0}, {{3, 4, 5}, 1}},
                  .tags = {tag_of(0, uses[0]), tag_of(1, uses[1])},
                  .point_of = {0, 1, 2, 3, 4, 5}};
        for (std::size_t side = 0; side < 2; ++side) {
            std::array corners{uses[side].corner(), next_corner(uses[side].corner()),
                               next_corner(next_corner(uses[side].corner()))};
            if (bodies_[side]->transform.determinant() < 0) std::swap(corners[0], corners[1]);
            for (const std::uint32_t corner : corners) {
                both.points.push_back(Vec3(bodies_[side]->at(bodies_[side]->outline->soup.point_at(corner))));
                both.vertices.push_back({both.points.back()});
            }
        }
        return are_layers_along_edges(both, 0, 3, place, least_gap);
    }

    std::array<const Body*, 2> bodies_;
    Tolerance tolerance_;
    Contact contact_;
};

// What decides how two bodies meet. Pairs with equal arrangements have the same contact.
struct Arrangement {
    std::uint32_t first_pose = 0;
    std::uint32_t second_pose = 0;
    /// The unit of `offset`, in metres.
    float step = 0;
    /// From the first body to the second, rounded to whole steps.
    std::array<float, 3> offset{};
    friend auto operator<=>(const Arrangement&, const Arrangement&) = default;
};

// Two bodies whose boxes touch.
struct Candidate {
    Arrangement arrangement;
    std::array<std::uint32_t, 2> bodies{};
    /// True if the search for the second body's neighbours stopped at this one, because it had found too many.
    bool is_cut_short = false;
};

// Bodies have the same pose if they have one mesh, turned and scaled alike.
std::vector<std::uint32_t> poses_of(std::span<const Body> bodies, const Contacts& contacts, Tolerance tolerance) {
    std::map<std::pair<std::uint32_t, std::array<std::array<double, 3>, 3>>, std::uint32_t> numbers;
    std::vector<std::uint32_t> poses;
    for (std::uint32_t p = 0; p < bodies.size(); ++p) {
        const auto rows = rounded_rows(bodies[p].transform, reach_of(bodies[p].outline->bounds), tolerance);
        poses.push_back(numbers.try_emplace({contacts.outline_number(p), rows}, count_of(numbers)).first->second);
    }
    return poses;
}

std::vector<Candidate> list_candidates(std::span<const Body> bodies, std::span<const std::uint32_t> poses,
                                       Tolerance tolerance) {
    const BoxTree boxes(
        collect<BoxTree::Item>(bodies.size(), 65536, [&](std::uint32_t p, std::vector<BoxTree::Item>& items) {
            if (!bodies[p].bounds.empty()) items.push_back({bodies[p].bounds, p});
        }));
    return collect<Candidate>(bodies.size(), 1024, [&](std::uint32_t second, std::vector<Candidate>& found) {
        const std::size_t limit = found.size() + max_neighbours;
        const Box& bounds = bodies[second].bounds;
        const float step = tolerance.within(bounds) / steps_per_tolerance;
        boxes.search([&](const Box& box) { return found.size() < limit && box.touches(bounds); },
                     [&](std::uint32_t first) {
                         if (first >= second) return;
                         const DVec3 offset =
                             (bodies[second].transform.position - bodies[first].transform.position) / step;
                         const std::array rounded{static_cast<float>(std::round(offset.x)),
                                                  static_cast<float>(std::round(offset.y)),
                                                  static_cast<float>(std::round(offset.z))};
                         // The merged triangles differ from place to place, and the offset from them can be too large
                         // for a float to hold exactly. So each pair with them gets an arrangement of its own.
                         const std::uint32_t second_pose = first == merged_body ? second : poses[second];
                         found.push_back({.arrangement = {.first_pose = poses[first],
                                                          .second_pose = second_pose,
                                                          .step = step,
                                                          .offset = rounded},
                                          .bodies = {first, second}});
                     });
        if (found.size() == limit) found.back().is_cut_short = true;
    });
}

}  // namespace

Outline::Outline(const Soup& of)
    : soup(of),
      all_edges(of),
      edges(list_suspects(of, all_edges, SuspectEdges::open_and_sharp)),
      tree(collect<BoxTree::Item>(edges.size(), 65536, [&](std::uint32_t e, std::vector<BoxTree::Item>& items) {
          const Vec3 a = of.points[edges[e].low];
          const Vec3 b = of.points[edges[e].high];
          items.push_back({{min_each(a, b), max_each(a, b)}, e});
      })) {
    for (const Suspect& edge : edges) {
        bounds.add(of.points[edge.low]);
        bounds.add(of.points[edge.high]);
    }
}

std::array<std::array<double, 3>, 3> rounded_rows(const Affine& transform, float radius, Tolerance tolerance) {
    // The step is a power of two, so that entries of 0 and 1 stay as they are. Adding zero below turns -0 into 0.
    const double step = std::ldexp(
        1.0, std::min(std::ilogb(tolerance.metres / steps_per_tolerance / std::max(radius, tolerance.metres)),
                      coarsest_step_exponent));
    std::array<std::array<double, 3>, 3> rows{};
    for (std::size_t row = 0; row < 3; ++row) {
        for (std::size_t column = 0; column < 3; ++column)
            rows[row][column] = std::round(transform.axes[column][row] / step) * step + 0.0;
    }
    return rows;
}

Contacts::Contacts(const LevelDraft& draft) : draft_(draft) {
    outlines.emplace_back(draft.soup);
    for (const DraftMesh& mesh : draft.instanced_meshes) outlines.emplace_back(mesh.soup);
    std::vector<Body> bodies;
    for (std::uint32_t p = 0; p <= draft.instances.size(); ++p) {
        const Affine transform = p == merged_body ? Affine{} : draft.instances[p - 1].transform;
        const Box bounds = transformed(transform, outline_of(p).bounds);
        bodies.push_back({&outline_of(p), transform, bounds.grown(draft.tolerance.within(bounds))});
    }
    std::vector<Candidate> candidates =
        list_candidates(bodies, poses_of(bodies, *this, draft.tolerance), draft.tolerance);
    std::ranges::sort(candidates, {}, [](const Candidate& c) { return std::tie(c.arrangement, c.bodies); });
    // Each group of candidates with one arrangement begins at an entry of `starts`.
    std::vector<std::uint32_t> starts;
    for (std::uint32_t c = 0; c < candidates.size(); ++c) {
        if (candidates[c].is_cut_short) first_tangled = std::min(first_tangled, candidates[c].bodies[1]);
        if (c == 0 || candidates[c].arrangement != candidates[c - 1].arrangement) starts.push_back(c);
    }
    starts.push_back(count_of(candidates));

    using Found = std::pair<std::uint32_t, Contact>;
    const auto search_group = [&](std::uint32_t group, std::vector<Found>& found) {
        const std::array<std::uint32_t, 2>& pair = candidates[starts[group]].bodies;
        Contact own = PairSearch(bodies[pair[0]], bodies[pair[1]], draft.tolerance).run();
        if (!own.points[0].empty() || !own.is_complete) found.emplace_back(group, std::move(own));
    };
    std::vector<Found> of_groups = collect<Found>(starts.size() - 1, 64, search_group);
    for (auto& [group, contact] : of_groups) {
        for (std::uint32_t c = starts[group]; c < starts[group + 1]; ++c)
            pairs.push_back({candidates[c].bodies, count_of(contacts)});
        if (!contact.is_complete) first_tangled = std::min(first_tangled, pairs.back().bodies[1]);
        contacts.push_back(std::move(contact));
    }
    std::ranges::sort(pairs, {}, [](const Pair& pair) { return std::pair(pair.bodies[1], pair.bodies[0]); });
}

}  // namespace leafbin
