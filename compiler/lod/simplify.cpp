// meshoptimizer collapses edges by its own estimate of the error, which ignores attributes. So each result is checked:
// slivers are flipped away, and the real deviation is measured at every removed vertex. Where either check fails, the
// vertices at fault are pinned and the patch is simplified again.
#include "compiler/lod/simplify.h"

#include <meshoptimizer.h>

#include <optional>

#include "compiler/lod/deviation.h"
#include "compiler/lod/slivers.h"
#include "compiler/support/renumbering.h"

namespace leafbin {
namespace {

constexpr int max_attempts = 5;
constexpr float least_share_kept = 0.15F;
constexpr std::size_t min_triangles = 8;
// A patch is left alone if more triangles than this meet at one vertex, because meshoptimizer's time grows with the
// square of that number.
constexpr std::uint32_t max_valence = 512;
// An error below this fraction of the budget is rounded up to it, which saves measuring it exactly.
constexpr float negligible = 0.3F;

// The vertices of one bin that a simplification works on, under numbers of their own.
class Patch {
public:
    Patch(const Soup& soup, std::span<const std::uint32_t> buffer, std::span<const std::uint32_t> indices)
        : soup_(soup), buffer_(buffer) {
        local_.reset(indices.size());
        indices_.reserve(indices.size());
        for (const std::uint32_t index : indices) indices_.push_back(local_.number(index));
    }

    std::uint32_t vertex_count() const { return count_of(local_.originals()); }
    std::uint32_t index_in_buffer(std::uint32_t v) const { return local_.originals()[v]; }
    std::uint32_t point(std::uint32_t v) const { return soup_.point_of[buffer_[index_in_buffer(v)]]; }

    std::uint32_t highest_valence() const {
        std::vector<std::uint32_t> valences(vertex_count());
        for (const std::uint32_t v : indices_) ++valences[v];
        return std::ranges::max(valences);
    }

    void load_points() {
        for (const std::uint32_t index : local_.originals()) {
            points_.positions.push_back(vertex_at(index).position);
            points_.normals.push_back(vertex_at(index).normal);
        }
    }

    // meshoptimizer 0.18 cannot lock a vertex, but it never moves one whose position has an unused twin.
    void pin(std::uint32_t v) { points_.positions.push_back(points_.positions[v]); }

    std::vector<std::uint32_t> simplified(float max_error) const {
        std::vector<std::uint32_t> result(indices_.size());
        const float extent = meshopt_simplifyScale(&points_.positions[0].x, points_.positions.size(), sizeof(Vec3));
        // Euler's formula gives the number of vertices on the patch's borders, which cannot be removed. The target
        // stays well above what those alone need, because removing the last few inner vertices adds much error and
        // saves little.
        const auto triangles = static_cast<float>(indices_.size()) / 3;
        const float on_borders = 2 * static_cast<float>(vertex_count()) - triangles;
        const std::size_t target = 3 * static_cast<std::size_t>(std::max(triangles * least_share_kept,
                                                                         std::min(on_borders * 1.5F, triangles / 2)));
        result.resize(meshopt_simplify(result.data(), indices_.data(), indices_.size(), &points_.positions[0].x,
                                       points_.positions.size(), sizeof(Vec3), target, max_error / extent,
                                       meshopt_SimplifyLockBorder, nullptr));
        return result;
    }

    std::size_t pin_count() const { return points_.positions.size() - vertex_count(); }
    /// If an attempt needs more new pins than this, its error budget was too large.
    std::size_t many_pins() const { return 8 + vertex_count() / 32; }

    std::size_t sliver_count() const { return find_slivers(indices_, points_).size(); }

    /// Flips slivers away, and returns false if more than `allowed` remain. Their neighbours are then pinned for the
    /// next attempt.
    bool mend_slivers(std::span<std::uint32_t> result, std::size_t allowed) {
        const std::vector<std::uint32_t> slivers = flip_slivers(result, points_);
        if (slivers.size() <= allowed) return true;
        std::vector<bool> is_corner(vertex_count());
        for (const std::uint32_t first : slivers)
            is_corner[result[first]] = is_corner[result[first + 1]] = is_corner[result[first + 2]] = true;
        for (std::uint32_t corner = 0; corner < indices_.size(); ++corner) {
            if (is_corner[indices_[corner]]) pin(indices_[next_corner(corner)]);
        }
        return false;
    }

    /// Measures the error of a result. Returns nothing if removing some vertex moved the surface too far, and pins
    /// those vertices for the next attempt.
    std::optional<Simplified> measured(std::span<const std::uint32_t> result, const Simplified& before,
                                       float max_error) {
        Simplified after{{}, max_error * negligible, before.removed};
        std::vector<const Vertex*> corners;
        std::vector<bool> kept(vertex_count());
        for (const std::uint32_t v : result) {
            after.indices.push_back(index_in_buffer(v));
            corners.push_back(&vertex_at(after.indices.back()));
            kept[v] = true;
        }
        Deviation deviation(std::move(corners), max_error);
        const std::size_t pins_before = pin_count();
        for (std::uint32_t v = 0; v < vertex_count(); ++v) {
            if (kept[v]) continue;
            const float error = deviation.at(vertex_at(after.removed.emplace_back(index_in_buffer(v))),
                                             std::min(after.error, max_error), max_error * 1.01F);
            if (error > max_error) pin(v);
            if (pin_count() - pins_before > many_pins()) return std::nullopt;
            after.error = std::max(after.error, error);
        }
        if (after.error > max_error) return std::nullopt;
        // Vertices that earlier steps removed are measured again. The worst errors of two steps are seldom in the same
        // place, so this gives much less than their sum.
        const float sum = after.error + before.error;
        for (const std::uint32_t index : before.removed)
            after.error = std::max(after.error, deviation.at(vertex_at(index), after.error, sum));
        // The extra 0.01% allows for rounding.
        after.error = std::max(after.error * 1.0001F, before.error);
        return after;
    }

private:
    const Vertex& vertex_at(std::uint32_t index) const { return soup_.vertices[buffer_[index]]; }

    const Soup& soup_;
    std::span<const std::uint32_t> buffer_;
    Renumbering local_;
    std::vector<std::uint32_t> indices_;
    Points points_;
};

}  // namespace

void simplify(const Soup& soup, std::span<const std::uint32_t> buffer, Simplified& surface, float max_error,
              const std::function<bool(std::uint32_t)>& is_pinned) {
    const std::size_t triangles = surface.indices.size() / 3;
    if (triangles < min_triangles) return;
    Patch patch(soup, buffer, surface.indices);
    // With no more triangles than vertices, a patch is nearly all border and seam.
    if (triangles <= patch.vertex_count() || patch.highest_valence() > max_valence) return;
    patch.load_points();
    const std::size_t slivers = patch.sliver_count();
    if (slivers > triangles / 8) return;
    for (std::uint32_t v = 0; v < patch.vertex_count(); ++v) {
        if (is_pinned(patch.point(v))) patch.pin(v);
    }
    // meshoptimizer's estimate runs low, so it gets less than the whole allowance.
    float estimate = max_error * 0.8F;
    for (int attempt = 0; attempt < max_attempts; ++attempt) {
        const std::size_t pins_before = patch.pin_count();
        std::vector<std::uint32_t> result = patch.simplified(estimate);
        if (result.size() * 10 > surface.indices.size() * 9) return;
        std::optional<Simplified> after =
            patch.mend_slivers(result, slivers) ? patch.measured(result, surface, max_error) : std::nullopt;
        if (after) {
            assert(after->error >= surface.error && after->indices.size() < surface.indices.size());
            surface = std::move(*after);
            return;
        }
        estimate *= patch.pin_count() - pins_before > patch.many_pins() || attempt + 2 == max_attempts ? 0.5F : 0.85F;
    }
}

}  // namespace leafbin
