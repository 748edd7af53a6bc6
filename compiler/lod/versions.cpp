#include "compiler/lod/versions.h"

#include <numbers>
#include <utility>

#include "compiler/lod/clearance.h"
#include "compiler/lod/simplifier/attribute_error.h"
#include "compiler/lod/simplifier/simplifier.h"
#include "compiler/support/renumbering.h"
#include "runtime/level/vertex_format.h"

namespace leafbin {
namespace {

// The simplifier's error, as a share of the error that is stored. It is set so that one pixel of the latter changes a
// picture by about a third as much as shifting it by a pixel does.
constexpr float strictness = 0.95F;
// All versions together should add about this share to the size of the geometry.
constexpr double size_share = 0.3;

// No version is kept that has more than this share of the triangles of the one before.
constexpr double most_share = 0.75;

// Errors go up a ladder of powers of the square root of 2, which all nodes share.
float rung_from(float error) {
    const float power = std::ldexp(1.0F, std::ilogb(error));
    return error <= power                                  ? power
           : error <= power * std::numbers::sqrt2_v<float> ? power * std::numbers::sqrt2_v<float>
                                                           : 2 * power;
}

// The median of a sample of the triangles' shortest edges.
float typical_edge_of(const WorkingMesh& mesh) {
    std::array<float, 33> edges{};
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
    Version version{error};
    version.triangles.reserve(surface.triangle_count);
    Renumbering made;
    made.reset(std::min(surface.mesh.vertices.size(), std::size_t{3} * surface.triangle_count));
    for (std::uint32_t t = 0; t < surface.mesh.triangles.size(); ++t) {
        if (surface.is_removed(t)) continue;
        const WorkingTriangle& from = surface.mesh.triangles[t];
        for (std::uint32_t& vertex : version.triangles.emplace_back(Triangle{from.vertices, from.material}).vertices) {
            const std::uint32_t source = surface.mesh.vertices[vertex].source;
            vertex = source != none ? source : made.number(vertex) | Version::made_flag;
        }
    }
    for (const std::uint32_t vertex : made.originals()) version.made.push_back(surface.mesh.vertices[vertex]);
    std::ranges::stable_sort(version.triangles, {}, &Triangle::tag);
    return version;
}

}  // namespace

VersionMaker::VersionMaker(const LevelDraft& draft) : draft_(draft), clearances_(find_clearances(draft)) {
    for (const Material& material : draft.materials) shown_.push_back(attributes_that_show(material, draft.attributes));
    double vertices = 0;
    for (const std::vector<std::uint32_t>& buffer : draft.packing.vertex_buffers) vertices += count_of(buffer);
    // A version takes 6 bytes a triangle. With a share of r, the versions have r / (1 - r) times the triangles in all.
    const double allowed =
        size_share *
        (vertices * layout_for(draft.attributes).stride / std::max(count_of(draft.soup.triangles), 1U) + 6) / 6;
    worthwhile_share_ = std::min(allowed / (1 + allowed), most_share);
}

void VersionMaker::add_triangles(Slice triangles, bool blended, SimplifiedMesh& simplified) const {
    const Soup& soup = draft_.soup;
    WorkingMesh& mesh = simplified.mesh;
    thread_local Renumbering local;
    local.reset(std::size_t{3} * triangles.count);
    for (std::uint32_t t = triangles.first; t < triangles.end(); ++t) {
        const Tag& tag = soup.tag_of(soup.triangles[t]);
        if (tag.collision_only || is_blended(tag.material) != blended) continue;
        for (std::uint32_t& vertex :
             mesh.triangles.emplace_back(WorkingTriangle{soup.triangles[t].vertices, tag.material, clearances_[t]})
                 .vertices)
            vertex = count_of(mesh.vertices) + local.number(vertex);
        ++simplified.stored_triangles;
        ++simplified.full_triangles;
    }
    for (const std::uint32_t vertex : local.originals())
        mesh.vertices.push_back({soup.vertices[vertex], vertex, soup.point_of[vertex]});
}

std::vector<Version> VersionMaker::coarsen(SimplifiedMesh& simplified, float least, float most, const Box& bounds,
                                           const std::function<bool(std::uint32_t)>& is_locked) const {
    std::vector<Version> versions;
    least = std::max(least, simplified.error * 1.01F);
    if (simplified.mesh.triangles.empty() || !(least > 1e-30F && rung_from(least) < most)) return versions;
    // Errors that are well below the size of the triangles would remove too few to be worth the time.
    if (most < typical_edge_of(simplified.mesh) / 8) return versions;
    Simplifier simplifier(std::move(simplified.mesh), shown_, is_locked);
    const float inherited = simplified.error;
    float next = rung_from(least);
    while (next < most && simplifier.triangle_count() > 0) {
        const float error = std::exchange(next, rung_from(next * 1.01F));
        // The worst places of two rounds of simplifying are seldom the same, so their errors add up to less than their
        // sum.
        simplifier.simplify_to(std::sqrt(error * error - inherited * inherited / 2) * strictness, bounds);
        simplified.error = error;
        const std::uint32_t count = simplifier.triangle_count();
        // A version that is small beside what it stands for costs little, however little it saves.
        const double share = count * 8.0 < simplified.full_triangles ? most_share : worthwhile_share_;
        if (count == 0 || count > share * static_cast<double>(simplified.stored_triangles)) continue;
        versions.push_back(version_of(simplifier.surface(), error));
        simplified.stored_triangles = count;
    }
    simplified.mesh = simplifier.result();
    return versions;
}

}  // namespace leafbin
