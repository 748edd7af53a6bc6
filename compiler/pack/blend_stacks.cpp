// Finds stacks: flat blended pieces that overlap in one plane, such as decals on a floor. A splitting plane that ran
// through a stack would put a different piece on top depending on which side the camera is, so the BSP tree keeps each
// stack together.

#include "compiler/pack/blending.h"
#include "compiler/support/box_tree.h"
#include "compiler/support/buckets.h"
#include "compiler/support/disjoint_sets.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

// In a dense pile of pieces, each is compared with only this many others.
constexpr int max_neighbours = 32;
// A piece with more triangles than this is compared by a sample of them.
constexpr std::size_t max_triangles_compared = 64;

// True if an edge of `a` has all of `b` outside it, or less than `margin` inside.
bool has_separating_edge(const Corners& a, const Corners& b, float margin) {
    const DVec3 normal = normalize(doubled_normal(a));
    for (std::size_t k = 0; k < 3; ++k) {
        const DVec3 inward = normalize(cross(normal, DVec3(a[(k + 1) % 3] - a[k])));
        if (std::ranges::all_of(b, [&](Vec3 corner) { return dot(DVec3(corner - a[k]), inward) <= margin; }))
            return true;
    }
    return false;
}

bool overlap(const Soup& soup, Slice a, Slice b, float margin) {
    for (std::size_t i = a.first; i < a.end(); i += a.count / max_triangles_compared + 1) {
        const Corners first = soup.corners(soup.triangles[i]);
        for (std::size_t j = b.first; j < b.end(); j += b.count / max_triangles_compared + 1) {
            const Corners second = soup.corners(soup.triangles[j]);
            if (bounds_of(first).grown(margin).touches(bounds_of(second)) &&
                !has_separating_edge(first, second, margin) && !has_separating_edge(second, first, margin))
                return true;
        }
    }
    return false;
}

bool lies_in_plane_of(const PieceShape& shape, const BlendPiece& piece, float thickness) {
    return piece.normal != Vec3{} && std::ranges::all_of(shape.corners, [&](Vec3 corner) {
               return std::abs(dot(corner - piece.center, piece.normal)) <= thickness;
           });
}

}  // namespace

std::vector<std::vector<std::uint32_t>> find_stacks(const Soup& soup, std::span<const BlendPiece> pieces,
                                                    std::span<const PieceShape> shapes, Tolerance tolerance) {
    const auto thickness_of = [&](std::uint32_t p) { return stack_tolerances * tolerance.within(shapes[p].bounds); };
    const BoxTree boxes(
        collect<BoxTree::Item>(pieces.size(), 4096, [&](std::uint32_t p, std::vector<BoxTree::Item>& items) {
            if (lies_in_plane_of(shapes[p], pieces[p], thickness_of(p))) items.push_back({shapes[p].bounds, p});
        }));
    using Link = std::pair<std::uint32_t, std::uint32_t>;
    const std::vector<Link> links = collect<Link>(pieces.size(), 256, [&](std::uint32_t p, std::vector<Link>& found) {
        const float thickness = thickness_of(p);
        const Box around = shapes[p].bounds.grown(thickness);
        int tries = max_neighbours;
        // The smaller piece of a pair does the search, because a large one can have very many neighbours.
        boxes.search([&](const Box& box) { return tries > 0 && box.touches(around); },
                     [&](std::uint32_t other) {
                         --tries;
                         if (std::pair(pieces[p].radius, p) < std::pair(pieces[other].radius, other) &&
                             lies_in_plane_of(shapes[p], pieces[other], thickness) &&
                             overlap(soup, shapes[p].triangles, shapes[other].triangles, thickness))
                             found.emplace_back(p, other);
                     });
    });

    DisjointSets linked(pieces.size());
    for (const auto& [a, b] : links) linked.join(a, b);
    std::vector<std::vector<std::uint32_t>> stacks(pieces.size());
    for (std::uint32_t p = 0; p < pieces.size(); ++p) stacks[linked.find(p)].push_back(p);
    std::erase_if(stacks, [](const std::vector<std::uint32_t>& stack) { return stack.empty(); });
    return stacks;
}

}  // namespace leafbin
