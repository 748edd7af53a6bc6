#include "compiler/lod/versions.h"

#include <cassert>
#include <numbers>
#include <utility>

#include "compiler/lod/clearance.h"
#include "compiler/lod/simplifier/attribute_error.h"
#include "compiler/lod/simplifier/simplifier.h"
#include "compiler/support/renumbering.h"
#include "runtime/level/vertex_format.h"

namespace leafbin {
namespace {

// The error that the simplifier is asked for, as a share of the error that is stored. It is fitted so that a stored
// error of one pixel changes a picture by about a third as much as shifting the picture by one pixel does.
constexpr float strictness = 0.95F;
// All versions together should add about this share to the bytes of the geometry.
constexpr double size_share = 0.3;
// The bytes of a triangle's three 16-bit indices, which is nearly all that a version stores.
constexpr double index_bytes_per_triangle = 6;
// No version is kept that has more than this share of the triangles of the one before.
constexpr double max_kept_share = 0.75;
// A version that has this many times fewer triangles than full detail costs little memory, so it need meet only
// `max_kept_share`.
constexpr double cheap_reduction = 8;
// An error that is this many times shorter than a typical edge would remove too few triangles to be worth the time.
constexpr float max_edge_per_error = 8;
// Errors must be larger than this, which keeps them clear of zero and of denormal numbers.
constexpr float least_usable_error = 1e-30F;

static_assert(just_above > 1 && just_above < std::numbers::sqrt2_v<float>,
              "no step of error may be repeated or skipped");

// Rounds up to a power of the square root of 2. All versions take their errors from these steps.
float round_up_to_step(float error) {
    const float power_of_two = std::ldexp(1.0F, std::ilogb(error));
    if (error <= power_of_two) return power_of_two;
    const float between = power_of_two * std::numbers::sqrt2_v<float>;
    return error <= between ? between : 2 * power_of_two;
}

// Returns the median length of the shortest edge, over an evenly spaced sample of the triangles.
float typical_edge_of(const WorkingMesh& mesh) {
    constexpr std::size_t sample_size = 33;
    assert(!mesh.triangles.empty());
    std::array<float, sample_size> edges{};
    for (std::size_t k = 0; k < edges.size(); ++k) {
        const std::array<std::uint32_t, 3>& corners = mesh.triangles[k * mesh.triangles.size() / edges.size()].vertices;
        const auto edge = [&](std::size_t from) {
            return length(mesh.vertices[corners[from]].position - mesh.vertices[corners[(from + 1) % 3]].position);
        };
        edges[k] = std::min({edge(0), edge(1), edge(2)});
    }
    std::ranges::nth_element(edges, edges.begin() + edges.size() / 2);
    return edges[edges.size() / 2];
}

Version version_of(const Surface& surface, float error) {
    Version version{.error = error};
    version.faces.reserve(surface.triangle_count);
    Renumbering new_vertices;
    new_vertices.reset(std::min(surface.mesh.vertices.size(), std::size_t{3} * surface.triangle_count));
    for (std::uint32_t t = 0; t < surface.mesh.triangles.size(); ++t) {
        if (surface.is_removed(t)) continue;
        const WorkingTriangle& triangle = surface.mesh.triangles[t];
        Version::Face face{.vertices = triangle.vertices, .material = triangle.material};
        for (std::uint32_t& vertex : face.vertices) {
            const std::uint32_t source = surface.mesh.vertices[vertex].source;
            assert((source == none || source < Version::new_vertex_flag) && "the flag's bit is free in every index");
            vertex = source != none ? source : new_vertices.number(vertex) | Version::new_vertex_flag;
        }
        version.faces.push_back(face);
    }
    for (const std::uint32_t vertex : new_vertices.originals())
        version.new_vertices.push_back(surface.mesh.vertices[vertex]);
    std::ranges::stable_sort(version.faces, {}, &Version::Face::material);
    return version;
}

}  // namespace

VersionMaker::VersionMaker(const LevelDraft& draft) : draft_(draft), clearances_(find_clearances(draft)) {
    for (const Material& material : draft.materials) shown_.push_back(attributes_that_show(material, draft.attributes));
    double vertices = 0;
    for (const std::vector<std::uint32_t>& buffer : draft.packing.vertex_buffers) vertices += count_of(buffer);
    const double vertex_bytes_per_triangle =
        vertices * layout_for(draft.attributes).stride / std::max(count_of(draft.soup.triangles), 1U);
    // The versions together may have this many triangles for each one of full detail.
    const double allowed =
        size_share * (vertex_bytes_per_triangle + index_bytes_per_triangle) / index_bytes_per_triangle;
    // If each version has a share r of the triangles of the one before, they add up to r / (1 - r). This solves for r.
    worthwhile_share_ = std::min(allowed / (1 + allowed), max_kept_share);
}

void VersionMaker::add_triangles(Slice triangles, Blending wanted, SimplifiedMesh& simplified) const {
    assert(triangles.end() <= clearances_.size() && "the soup has gained no triangles since the maker was made");
    const Soup& soup = draft_.soup;
    WorkingMesh& mesh = simplified.mesh;
    thread_local Renumbering local;
    local.reset(std::size_t{3} * triangles.count);
    for (std::uint32_t t = triangles.first; t < triangles.end(); ++t) {
        const Tag& tag = soup.tag_of(soup.triangles[t]);
        const Blending blending = is_blended(tag.material) ? Blending::blended : Blending::unblended;
        if (tag.collision_only || blending != wanted) continue;
        WorkingTriangle triangle{
            .vertices = soup.triangles[t].vertices, .material = tag.material, .clearance = clearances_[t]};
        for (std::uint32_t& vertex : triangle.vertices) vertex = count_of(mesh.vertices) + local.number(vertex);
        mesh.triangles.push_back(triangle);
        ++simplified.stored_triangles;
        ++simplified.full_triangles;
    }
    for (const std::uint32_t vertex : local.originals()) {
        WorkingVertex copy{soup.vertices[vertex]};
        copy.source = vertex;
        copy.point = soup.point_of[vertex];
        mesh.vertices.push_back(copy);
    }
}

std::vector<Version> VersionMaker::coarsen(SimplifiedMesh& simplified, float least, float most, const Box& bounds,
                                           const std::function<bool(std::uint32_t)>& is_locked) const {
    assert(simplified.stored_triangles >= simplified.mesh.triangles.size());
    const float inherited = simplified.error;
    least = std::max(least, inherited * just_above);
    const bool has_step_in_range = least > least_usable_error && round_up_to_step(least) < most;
    if (simplified.mesh.triangles.empty() || !has_step_in_range) return {};
    if (most < typical_edge_of(simplified.mesh) / max_edge_per_error) return {};

    std::vector<Version> versions;
    Simplifier simplifier(std::move(simplified.mesh), shown_, is_locked);
    float error = round_up_to_step(least);
    while (error < most && simplifier.triangle_count() > 0) {
        assert(error > simplified.error && "errors rise with every step, and from each tree node to its parent");
        // This simplifier may add less than the whole error, because its input already has the inherited one. The worst
        // places of the two are seldom the same, so only half of the inherited squared error is taken off.
        const float own_error = std::sqrt(error * error - inherited * inherited / 2);
        simplifier.simplify_to(own_error * strictness, bounds);
        simplified.error = error;
        const std::uint32_t count = simplifier.triangle_count();
        const bool is_cheap = count * cheap_reduction < simplified.full_triangles;
        const double share = is_cheap ? max_kept_share : worthwhile_share_;
        if (count > 0 && count <= share * static_cast<double>(simplified.stored_triangles)) {
            versions.push_back(version_of(simplifier.surface(), error));
            simplified.stored_triangles = count;
        }
        error = round_up_to_step(error * just_above);
    }
    simplified.mesh = simplifier.result();
    return versions;
}

}  // namespace leafbin
