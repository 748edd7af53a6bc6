// Lawson's flip algorithm. An edge between two triangles is flipped whenever the two angles that face it add up to more
// than half a turn, which is when their cotangents add up to less than zero.
#include "compiler/import/map/delaunay.h"

#include <algorithm>
#include <cassert>
#include <map>
#include <utility>

namespace leafbin {
namespace {

// Square map units. A smaller doubled area is raised to this, so that a degenerate triangle has a finite cotangent.
constexpr double least_doubled_area = 1e-12;
// A sum of cotangents must be this far below zero, so that rounding cannot flip a rectangle's diagonal back and forth.
constexpr double flip_margin = 1e-6;
// The work is limited to this many checks for each directed edge, in case rounding makes a cycle of flips all the same.
constexpr std::size_t checks_per_edge = 100;

}  // namespace

void flip_to_delaunay(std::vector<std::array<std::uint32_t, 3>>& triangles, std::span<const DVec3> points,
                      DVec3 normal) {
    using DirectedEdge = std::pair<std::uint32_t, std::uint32_t>;
    const auto doubled_area_of = [&](std::uint32_t a, std::uint32_t b, std::uint32_t c) {
        return dot(cross(points[b] - points[a], points[c] - points[a]), normal);
    };
    const auto cotangent_at = [&](std::uint32_t corner, std::uint32_t left, std::uint32_t right) {
        return dot(points[left] - points[corner], points[right] - points[corner]) /
               std::max(doubled_area_of(corner, left, right), least_doubled_area);
    };
    // For each directed edge, the third corner of its triangle.
    std::map<DirectedEdge, std::uint32_t> opposite;
    const auto add = [&](std::uint32_t a, std::uint32_t b, std::uint32_t c) {
        opposite[{a, b}] = c;
        opposite[{b, c}] = a;
        opposite[{c, a}] = b;
    };
    for (const auto& [a, b, c] : triangles) add(a, b, c);
    if (triangles.size() < 3 || opposite.size() != 3 * triangles.size()) return;

    std::vector<DirectedEdge> pending;
    pending.reserve(opposite.size());
    for (const auto& entry : opposite) pending.push_back(entry.first);
    for (std::size_t checks = checks_per_edge * opposite.size(); !pending.empty() && checks > 0; --checks) {
        const auto [a, b] = pending.back();
        pending.pop_back();
        if (!opposite.contains({a, b}) || !opposite.contains({b, a})) continue;
        const std::uint32_t c = opposite[{a, b}];
        const std::uint32_t d = opposite[{b, a}];
        if (cotangent_at(c, a, b) + cotangent_at(d, b, a) > -flip_margin) continue;
        const bool repeats_an_edge = opposite.contains({c, d}) || opposite.contains({d, c});
        const bool folds_over = doubled_area_of(a, d, c) <= 0 || doubled_area_of(b, c, d) <= 0;
        if (repeats_an_edge || folds_over) continue;
        opposite.erase({a, b});
        opposite.erase({b, a});
        add(a, d, c);
        add(b, c, d);
        assert(opposite.size() == 3 * triangles.size());
        pending.insert(pending.end(), {{a, d}, {d, b}, {b, c}, {c, a}});
    }

    // Each triangle is listed once, from its lowest corner.
    triangles.clear();
    for (const auto& [edge, third] : opposite) {
        if (edge.first < std::min(edge.second, third)) triangles.push_back({edge.first, edge.second, third});
    }
}

}  // namespace leafbin
