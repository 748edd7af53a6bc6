// The method is from Cook, Halstead, Planck and Ryu, "Stochastic Simplification of Aggregate Detail".
#include "compiler/lod/simplifier/thinning.h"

namespace leafbin {
namespace {

// These are in multiples of the error, or of its square. A piece is small if it is within both of the first two.
constexpr float small_area = 1.5F;
constexpr float small_length = 6;
// Small pieces are thinned among those in the same cube of this side, and all go if together they have less area than
// this.
constexpr float cell_size = 8;
constexpr float negligible_area = 1;
// Enlarged pieces need new vertices, so a crowd is thinned only when no more than one in this many need stay.
constexpr std::uint32_t least_thinning = 3;
constexpr float most_growth = 3;

struct SmallPiece {
    /// Its material, and its cube.
    std::tuple<std::uint32_t, float, float, float> crowd;
    std::uint32_t piece = 0;
};

struct Fate {
    Box bounds;
    std::uint32_t material = 0;
    /// What to scale it by, or 0 to remove it.
    float growth = 1;
};

void thin_crowd(std::span<const SmallPiece> crowd, const Surface& surface, float error, std::span<Fate> fates) {
    float area = 0;
    for (const SmallPiece& small : crowd) area += surface.pieces[small.piece].first_area;
    const std::size_t kept = area < negligible_area * error * error
                                 ? 0
                                 : static_cast<std::size_t>(std::ceil(area / (2 * small_area * error * error)));
    if (kept * least_thinning > crowd.size()) return;
    const auto survivor = [&](std::size_t k) { return crowd[(2 * k + 1) * crowd.size() / (2 * kept)].piece; };
    float kept_area = 0;
    for (std::size_t k = 0; k < kept; ++k) kept_area += surface.pieces[survivor(k)].area;
    if (kept > 0 && !(kept_area * most_growth * most_growth >= area)) return;
    for (const SmallPiece& small : crowd) fates[small.piece].growth = 0;
    for (std::size_t k = 0; k < kept; ++k) fates[survivor(k)].growth = std::sqrt(area / kept_area);
}

void carry_out(std::span<const Fate> fates, const Box& bounds, Surface& surface) {
    for (std::uint32_t p = 0; p < surface.points.size(); ++p) {
        Surface::Point& point = surface.points[p];
        const Fate& fate = fates[point.piece];
        if (fate.growth == 1) continue;
        const Vec3 center = fate.bounds.center();
        point.position = min_each(max_each(center + (point.position - center) * fate.growth, bounds.min), bounds.max);
        surface.for_corners_at(p, [&](std::uint32_t corner) {
            WorkingVertex& vertex = surface.mesh.vertices[surface.vertex_at(corner)];
            vertex.position = point.position;
            vertex.source = none;
            if (fate.growth == 0) surface.remove(corner / 3);
        });
    }
    for (std::size_t k = 0; k < fates.size(); ++k) {
        Surface::Piece& piece = surface.pieces[k];
        if (fates[k].growth != 1) piece.first_area = piece.area *= fates[k].growth * fates[k].growth;
    }
}

}  // namespace

void thin_small_pieces(Surface& surface, float error, const Box& bounds) {
    const auto may_be_small = [&](const Surface::Piece& piece) {
        return piece.is_free && piece.first_area > 0 && piece.first_area < small_area * error * error;
    };
    if (std::ranges::none_of(surface.pieces, may_be_small)) return;
    std::vector<Fate> fates(surface.pieces.size());
    for (std::uint32_t t = 0; t < surface.mesh.triangles.size(); ++t) {
        if (surface.is_removed(t)) continue;
        Fate& fate = fates[surface.points[surface.corners[std::size_t{3} * t].point].piece];
        fate.material = surface.mesh.triangles[t].material;
        for (std::uint32_t k = 0; k < 3; ++k) fate.bounds.add(surface.position_at(3 * t + k));
    }
    std::vector<SmallPiece> smalls;
    for (std::uint32_t k = 0; k < fates.size(); ++k) {
        if (!may_be_small(surface.pieces[k]) || fates[k].bounds.empty() ||
            !(diagonal_of(fates[k].bounds) < small_length * error))
            continue;
        const Vec3 cell = fates[k].bounds.center() / (cell_size * error);
        smalls.push_back({{fates[k].material, std::floor(cell.x), std::floor(cell.y), std::floor(cell.z)}, k});
    }
    std::ranges::sort(smalls, {}, [](const SmallPiece& small) { return std::tie(small.crowd, small.piece); });
    for (std::size_t first = 0, end = 0; first < smalls.size(); first = end) {
        while (end < smalls.size() && smalls[end].crowd == smalls[first].crowd) ++end;
        thin_crowd(std::span(smalls).subspan(first, end - first), surface, error, fates);
    }
    carry_out(fates, bounds, surface);
}

}  // namespace leafbin
