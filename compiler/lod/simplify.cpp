#include "compiler/lod/simplify.h"

#include <meshoptimizer.h>

#include "compiler/core/box_tree.h"
#include "compiler/core/renumbering.h"
#include "compiler/lod/slivers.h"

namespace leafbin {
namespace {

constexpr int max_attempts = 3;
constexpr std::size_t min_triangles = 8;
// meshoptimizer takes time by the square of the triangles at one point.
constexpr std::uint32_t max_valence = 512;
// A change of normal or colour this large counts as much as the largest error allowed.
constexpr float normal_allowance = 0.35F;
constexpr float color_allowance = 0.06F;

// The vertices of one bin that a simplification works on, under numbers of their own.
class Patch {
public:
    Patch(const Soup& soup, std::span<const std::uint32_t> buffer, std::span<const std::uint32_t> indices)
        : soup_(soup), buffer_(buffer) {
        local_.reset(indices.size());
        indices_.reserve(indices.size());
        for (const std::uint32_t index : indices) indices_.push_back(local_.number(index));
        for (std::uint32_t v = 0; v < vertex_count(); ++v) positions_.push_back(soup.points[point(v)]);
    }

    std::uint32_t vertex_count() const { return count_of(local_.originals()); }
    std::uint32_t index_in_buffer(std::uint32_t v) const { return local_.originals()[v]; }
    std::uint32_t point(std::uint32_t v) const { return soup_.point_of[buffer_[index_in_buffer(v)]]; }

    std::uint32_t highest_valence() const {
        std::vector<std::uint32_t> valences(vertex_count());
        for (const std::uint32_t v : indices_) ++valences[v];
        return std::ranges::max(valences);
    }

    // meshoptimizer 0.18 cannot lock a vertex, but it never moves one whose position has an unused twin.
    void pin(std::uint32_t v) { positions_.push_back(Vec3(positions_[v])); }

    std::vector<std::uint32_t> simplified(SimplifyGoal goal) const {
        std::vector<std::uint32_t> result(indices_.size());
        const float extent = meshopt_simplifyScale(&positions_[0].x, positions_.size(), sizeof(Vec3));
        const auto target = static_cast<std::size_t>(static_cast<float>(indices_.size()) * goal.share) / 3 * 3;
        result.resize(meshopt_simplify(result.data(), indices_.data(), indices_.size(), &positions_[0].x,
                                       positions_.size(), sizeof(Vec3), target, goal.max_error / extent,
                                       meshopt_SimplifyLockBorder, nullptr));
        return result;
    }

    /// False if the result would still have more slivers than the input.
    bool mend_slivers(std::span<std::uint32_t> result) const {
        const std::size_t left = flip_slivers(result, positions_);
        return left == 0 || left <= count_slivers(indices_, positions_);
    }

    // meshoptimizer's own error is an estimate and ignores attributes. This is the true figure at each vertex that
    // went. Those that moved too far are pinned for the next attempt.
    float measure_and_pin(std::span<const std::uint32_t> result, float max_error) {
        const auto corners_of = [&](std::uint32_t t) {
            return Corners{positions_[result[t * 3]], positions_[result[t * 3 + 1]], positions_[result[t * 3 + 2]]};
        };
        std::vector<BoxTree::Item> items;
        for (std::uint32_t t = 0; t < result.size() / 3; ++t) items.push_back({bounds_of(corners_of(t)), t});
        const BoxTree tree(std::move(items));
        std::vector<bool> kept(vertex_count());
        for (const std::uint32_t v : result) kept[v] = true;

        float worst = 0;
        for (std::uint32_t v = 0; v < vertex_count(); ++v) {
            if (kept[v]) continue;
            const Vec3 position = positions_[v];
            float error = max_error * 1.01F;
            // Once a vertex is no worse than the worst so far, its exact error does not matter.
            const float enough = std::min(worst, max_error);
            tree.search(
                [&](const Box& box) { return error > enough && box.distance_squared(position) < error * error; },
                [&](std::uint32_t t) {
                    const ClosestPoint closest = closest_on_triangle(DVec3(position), corners_of(t));
                    const auto distance = static_cast<float>(length(closest.position - DVec3(position)));
                    if (distance >= error) return;
                    const std::array corners{vertex(result[t * 3]), vertex(result[t * 3 + 1]),
                                             vertex(result[t * 3 + 2])};
                    error = std::min(
                        error, std::max(distance, change_of_look(vertex(v), corners, closest.weights, max_error)));
                });
            if (error > max_error) pin(v);
            worst = std::max(worst, error);
        }
        return worst;
    }

private:
    const Vertex& vertex(std::uint32_t v) const { return soup_.vertices[buffer_[index_in_buffer(v)]]; }

    // In metres: how far the textures slid, or the share of an allowance that shading or colour used up.
    static float change_of_look(const Vertex& was, const std::array<Vertex, 3>& corners, DVec3 weights,
                                float max_error) {
        const Vertex now = mix(corners, weights);
        const auto slide = [&](Vec2 Vertex::*uv) {
            const auto apart = [&](const Vertex& a, const Vertex& b) {
                return length(Vec3{(a.*uv).x - (b.*uv).x, (a.*uv).y - (b.*uv).y, 0});
            };
            const float moved = apart(was, now);
            if (moved < 1.0F / 4096) return 0.0F;
            float metres = 0;
            float units = 1e-12F;
            for (std::size_t k = 0; k < 3; ++k) {
                metres += length(corners[k].position - corners[(k + 1) % 3].position);
                units += apart(corners[k], corners[(k + 1) % 3]);
            }
            return moved * metres / units;
        };
        const float shading = length(was.normal - now.normal) / normal_allowance;
        const float color =
            std::max(largest(abs_each(was.color.xyz() - now.color.xyz())), std::abs(was.color.w - now.color.w)) /
            color_allowance;
        return std::max({slide(&Vertex::uv0), slide(&Vertex::uv1), std::max(shading, color) * max_error});
    }

    const Soup& soup_;
    std::span<const std::uint32_t> buffer_;
    Renumbering local_;
    std::vector<std::uint32_t> indices_;
    std::vector<Vec3> positions_;
};

}  // namespace

Simplified simplify(const Soup& soup, std::span<const std::uint32_t> buffer, std::span<const std::uint32_t> indices,
                    SimplifyGoal goal, const std::function<bool(std::uint32_t)>& is_pinned) {
    Simplified unchanged{{indices.begin(), indices.end()}};
    if (indices.size() < min_triangles * 3) return unchanged;
    Patch patch(soup, buffer, indices);
    // Each triangle that goes takes half an inner vertex with it, and a patch with no more triangles than vertices
    // is nearly all border and seam.
    if (indices.size() / 3 <= patch.vertex_count() || patch.highest_valence() > max_valence) return unchanged;
    for (std::uint32_t v = 0; v < patch.vertex_count(); ++v) {
        if (is_pinned(patch.point(v))) patch.pin(v);
    }
    for (int attempt = 0; attempt < max_attempts; ++attempt) {
        // Its estimate runs low, so it gets less than the whole allowance.
        std::vector<std::uint32_t> result =
            patch.simplified({goal.share, goal.max_error * 0.6F / static_cast<float>(attempt + 1)});
        if (result.size() * 10 > indices.size() * 9) break;
        if (!patch.mend_slivers(result)) continue;
        const float error = patch.measure_and_pin(result, goal.max_error);
        if (error > goal.max_error) continue;
        for (std::uint32_t& index : result) index = patch.index_in_buffer(index);
        // The little more covers rounding.
        return {std::move(result), error * 1.0001F};
    }
    return unchanged;
}

}  // namespace leafbin
