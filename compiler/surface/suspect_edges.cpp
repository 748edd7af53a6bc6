#include "compiler/surface/suspect_edges.h"

#include "compiler/support/parallel.h"

namespace leafbin {

std::vector<Suspect> list_suspects(const Soup& soup, const Edges& edges, SuspectEdges which) {
    // Faces that meet at more than 60 degrees make a fold.
    constexpr float fold_cosine = 0.5F;
    const std::vector<Vec3> normals = which == SuspectEdges::open ? std::vector<Vec3>{} : face_normals(soup);
    const auto is_fold = [&](std::span<const EdgeUse> uses) {
        assert(uses.size() >= 2 && "only a balanced edge is asked about");
        return uses.size() > 2 || dot(normals[uses[0].triangle()], normals[uses[1].triangle()]) < fold_cosine;
    };
    return collect<Suspect>(soup.points.size(), 8192, [&](std::uint32_t low, std::vector<Suspect>& found) {
        edges.for_each_from(low, [&](std::span<const EdgeUse> uses) {
            if (!is_balanced(uses) || (which == SuspectEdges::open_and_sharp && is_fold(uses)))
                found.push_back({low, uses[0].high, uses});
        });
    });
}

}  // namespace leafbin
