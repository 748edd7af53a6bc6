// Compares the triangles of two levels exactly. Each triangle gets one hash for where it is and one for how it looks,
// so sorting the hashes shows which were lost, gained or restyled, whatever order they are stored in.
#include <fmt/core.h>

#include <map>

#include "cli/inspect/diff.h"
#include "cli/inspect/gather.h"
#include "cli/inspect/summary.h"
#include "compiler/support/text.h"

namespace leafbin {
namespace {

// Moved vertices are reported only up to this many. With more, matching each to its old place would be guesswork.
constexpr std::size_t max_moves_paired = 64;
// Moves are not reported either if more triangles than this were lost, because each move searches all of them.
constexpr std::size_t max_lost_searched = 100 * max_moves_paired;

template <class T>
std::uint64_t hash_of(const T& value) {
    return std::hash<std::string_view>()(as_text(std::as_bytes(std::span(&value, 1))));
}

// `place` hashes a triangle's positions, whichever corner comes first, and `look` hashes its material and attributes.
struct Signature {
    std::uint64_t place = 0;
    std::uint64_t look = 0;
    std::uint32_t triangle = 0;
};

// One of the two levels, with its distinct points and its triangles' signatures, both sorted.
struct Side {
    explicit Side(const Level& level, DVec3 origin) : surface(gather_all(level)) {
        for (Vertex& vertex : surface.soup.vertices) {
            vertex.position = Vec3(DVec3(vertex.position) + (level.origin() - origin)) + Vec3{};
            points.push_back(vertex.position);
        }
        std::ranges::sort(points, {}, in_order);
        points.erase(std::unique(points.begin(), points.end()), points.end());
        for (std::uint32_t t = 0; t < surface.soup.triangles.size(); ++t) {
            const Triangle& triangle = surface.soup.triangles[t];
            const Corners corners = surface.corners(triangle);
            Signature signature{0, std::hash<std::string>()(surface.material_of(triangle).name), t};
            for (std::size_t k = 0; k < 3; ++k) {
                signature.place += hash_of(std::array{corners[k], corners[(k + 1) % 3]});
                signature.look += hash_of(surface.soup.vertices[triangle.vertices[k]]);
            }
            signatures.push_back(signature);
        }
        std::ranges::sort(signatures, {}, whole);
    }

    static std::array<float, 3> in_order(Vec3 point) { return {point.x, point.y, point.z}; }
    static std::pair<std::uint64_t, std::uint64_t> whole(const Signature& s) { return {s.place, s.look}; }

    Gathered surface;
    std::vector<Vec3> points;
    std::vector<Signature> signatures;
};

template <class T, class Key>
std::vector<T> only_in(const std::vector<T>& these, const std::vector<T>& not_those, Key key) {
    std::vector<T> result;
    std::ranges::set_difference(these, not_those, std::back_inserter(result), {}, key, key);
    return result;
}

void report_by_material(const Side& side, std::span<const Signature> changed, const char* what, DVec3 origin,
                        Findings& findings) {
    std::map<std::string, std::pair<std::size_t, Box>> groups;
    for (const Signature& signature : changed) {
        const Triangle& triangle = side.surface.soup.triangles[signature.triangle];
        auto& [count, bounds] = groups[side.surface.material_of(triangle).name];
        ++count;
        bounds.add(bounds_of(side.surface.corners(triangle)));
    }
    for (const auto& [material, group] : groups) {
        findings.add({"triangles",
                      fmt::format("{} of \"{}\" {}, within {:.3g} m", group.first, material, what,
                                  diagonal_of(group.second) / 2),
                      DVec3(group.second.center()) + origin});
    }
}

// Reports the vertices that moved. Each new position is taken to have come from the nearest corner of a lost triangle.
void report_moves(const Side& was, const Side& now, std::span<const Signature> lost, DVec3 origin, Findings& findings) {
    const std::vector<Vec3> arrived = only_in(now.points, was.points, Side::in_order);
    if (arrived.size() > max_moves_paired || lost.empty() || lost.size() > max_lost_searched) return;
    std::vector<Vec3> left;
    for (const Signature& signature : lost)
        std::ranges::copy(was.surface.corners(was.surface.soup.triangles[signature.triangle]),
                          std::back_inserter(left));
    for (const Vec3 to : arrived) {
        const Vec3 from = *std::ranges::min_element(left, {}, [&](Vec3 point) { return length_squared(point - to); });
        const bool is_gone = !std::ranges::binary_search(now.points, Side::in_order(from), {}, Side::in_order);
        if (!is_gone && arrived.size() > 1) continue;
        findings.add({"vertex",
                      fmt::format("a vertex moved {:.3g} m from {}, and is now", length(to - from),
                                  format_point(DVec3(from) + origin)),
                      DVec3(to) + origin});
    }
}

}  // namespace

void diff_triangles(const Level& before, const Level& after, Findings& findings) {
    const DVec3 origin = before.origin();
    const Side was(before, origin);
    const Side now(after, origin);
    const std::vector<Signature> old_only = only_in(was.signatures, now.signatures, Side::whole);
    const std::vector<Signature> new_only = only_in(now.signatures, was.signatures, Side::whole);
    const std::vector<Signature> lost = only_in(old_only, new_only, &Signature::place);
    const std::vector<Signature> gained = only_in(new_only, old_only, &Signature::place);
    report_moves(was, now, lost, origin, findings);
    report_by_material(was, lost, "lost", origin, findings);
    report_by_material(now, gained, "gained", origin, findings);
    report_by_material(now, only_in(new_only, gained, Side::whole),
                       "changed in material, normals, texture coordinates or colours", origin, findings);
}

}  // namespace leafbin
