// No piece is ever cut: each split takes the plane that the fewest pieces straddle.
#include <numeric>

#include "compiler/pack/blend_pieces.h"

namespace leafbin {
namespace {

constexpr std::size_t planes_tried = 8;
constexpr std::size_t pieces_sampled = 64;

struct Shape {
    std::vector<Vec3> corners;
    Vec3 center;
    Vec4 plane;
};

Shape shape_of(const Soup& soup, Slice triangles) {
    Shape shape;
    DVec3 normal;
    DVec3 sum;
    for (const Triangle& triangle : slice_of(soup.triangles, triangles)) {
        const Corners corners = soup.corners(triangle);
        normal = normal + doubled_normal(corners);
        for (const Vec3 corner : corners) {
            sum = sum + DVec3(corner);
            if (shape.corners.size() >= 96 || std::ranges::find(shape.corners, corner) == shape.corners.end())
                shape.corners.push_back(corner);
        }
    }
    shape.center = Vec3(sum / (3.0 * triangles.count));
    shape.plane = plane_through(shape.center, Vec3(normalize(normal)));
    return shape;
}

class BlendTreeBuilder {
public:
    BlendTreeBuilder(const Soup& soup, std::span<const LoosePiece> pieces, float tolerance) : thickness_(tolerance) {
        for (const LoosePiece& piece : pieces) {
            shapes_.push_back(shape_of(soup, piece.triangles));
            tree.pieces.push_back({piece.range, shapes_.back().plane});
        }
        std::vector<std::uint32_t> all(pieces.size());
        std::iota(all.begin(), all.end(), 0U);
        if (!all.empty()) build(all, none);
    }

    BlendTree tree;

private:
    bool is_in_front(Vec4 plane, std::uint32_t piece) const {
        return signed_distance(plane, shapes_[piece].center) >= 0;
    }

    // Infinite for a plane that leaves too few pieces on one side.
    float cost_of(Vec4 plane, std::span<const std::uint32_t> sample, bool must_balance) const {
        std::size_t in_front = 0;
        std::size_t straddling = 0;
        for (const std::uint32_t piece : sample) {
            const bool front = is_in_front(plane, piece);
            in_front += front ? 1 : 0;
            straddling +=
                std::ranges::any_of(shapes_[piece].corners,
                                    [&](Vec3 corner) {
                                        return signed_distance(plane, corner) * (front ? -1.0F : 1.0F) > 2 * thickness_;
                                    })
                    ? 1
                    : 0;
        }
        const std::size_t fewer = std::min(in_front, sample.size() - in_front);
        if (fewer == 0 || (must_balance && fewer * 8 < sample.size())) return infinity;
        return static_cast<float>(straddling) - static_cast<float>(fewer) / static_cast<float>(sample.size());
    }

    std::optional<Vec4> choose_plane(std::span<const std::uint32_t> pieces) const {
        std::vector<std::uint32_t> sample;
        for (std::size_t at = 0; at < pieces.size(); at += pieces.size() / pieces_sampled + 1)
            sample.push_back(pieces[at]);
        std::optional<Vec4> best;
        float best_cost = infinity;
        const auto consider = [&](Vec4 plane) {
            // Pieces that lie in the plane go to one side together: try each.
            for (const float shift : {thickness_, -thickness_}) {
                const Vec4 shifted{plane.x, plane.y, plane.z, plane.w + shift};
                const float cost = cost_of(shifted, sample, sample.size() < pieces.size());
                if (cost < best_cost) std::tie(best_cost, best) = std::pair(cost, shifted);
            }
        };
        for (std::size_t at = 0; at < sample.size(); at += sample.size() / planes_tried + 1)
            consider(shapes_[sample[at]].plane);
        for (std::size_t axis = 0; axis < 3; ++axis) {
            std::ranges::sort(sample, {}, [&](std::uint32_t piece) { return shapes_[piece].center[axis]; });
            Vec3 normal;
            normal[axis] = 1;
            const std::size_t middle = sample.size() / 2;
            consider(plane_through((shapes_[sample[middle - 1]].center + shapes_[sample[middle]].center) / 2, normal));
        }
        return best;
    }

    std::uint32_t build(std::span<std::uint32_t> pieces, std::uint32_t parent) {
        if (pieces.size() == 1) {
            tree.pieces[pieces[0]].parent = parent;
            return pieces[0] | leaf_flag;
        }
        const std::optional<Vec4> plane = choose_plane(pieces);
        const auto goes_first = [&](std::uint32_t piece) { return plane && is_in_front(*plane, piece); };
        const std::size_t behind =
            plane ? pieces.end() - std::partition(pieces.begin(), pieces.end(), goes_first) : pieces.size() / 2;
        const std::uint32_t index = count_of(tree.splits);
        tree.splits.emplace_back();
        const std::uint32_t front = build(pieces.first(pieces.size() - behind), index);
        const std::uint32_t back = build(pieces.last(behind), index);
        tree.splits[index] = {plane.value_or(shapes_[pieces[0]].plane), front, back, parent};
        return index;
    }

    float thickness_;
    std::vector<Shape> shapes_;
};

}  // namespace

BlendTree build_blend_tree(const Soup& soup, std::span<const LoosePiece> pieces, float tolerance) {
    return BlendTreeBuilder(soup, pieces, tolerance).tree;
}

}  // namespace leafbin
