#include "compiler/flatten/instancing.h"

#include "compiler/flatten/copies.h"
#include "compiler/model/instance_cost.h"
#include "compiler/model/limits.h"

namespace leafbin {
namespace {

// The summary says what --instancing would save if that is at least this many bytes.
constexpr double notable_bytes = 2e6;
// The saving must also be at least this share of the geometry.
constexpr double notable_share = 0.25;
// For that estimate, a vertex takes about this many bytes of the file.
constexpr double estimated_vertex_bytes = 20;
// A triangle takes about this many, apart from its vertices.
constexpr double estimated_triangle_bytes = 18;
// A transform is too near to singular if it leaves less than this share of the volume that its largest scale would.
constexpr double least_volume_share = 1e-6;
// A mesh keeps its own unit if that is within this factor of a metre.
constexpr double max_unit_ratio = 4;

// Uses that could share a stored mesh.
struct Family {
    std::uint32_t shape = 0;
    std::uint64_t triangles = 0;
    std::vector<std::uint32_t> uses;
    /// About how many bytes one merged copy adds to the file.
    double bytes = 0;
};

double largest_scale(const Affine& transform) {
    return std::max({length(transform.axes[0]), length(transform.axes[1]), length(transform.axes[2])});
}

// Rays are taken into a mesh's space, which needs a matrix that is well away from singular.
bool is_well_conditioned(const Affine& transform) {
    const double scale = largest_scale(transform);
    return std::abs(transform.determinant()) > scale * scale * scale * least_volume_share;
}

class Planner {
public:
    Planner(std::span<const StaticUse> uses, const Assets& assets) : uses_(uses), assets_(assets) {
        std::map<Shape, std::uint32_t> numbers;
        for (const StaticUse& use : uses) {
            const auto [entry, is_new] = numbers.try_emplace(*use.meshes, count_of(shapes_));
            if (is_new) shapes_.push_back(*use.meshes);
            shape_of_use_.push_back(entry->second);
        }
        copies_ = find_copies(shapes_, assets.meshes);
    }

    std::vector<Family> families() const {
        std::vector<Family> found;
        std::map<std::tuple<std::uint32_t, std::uint32_t, bool, std::uint32_t>, std::uint32_t> numbers;
        for (std::uint32_t u = 0; u < uses_.size(); ++u) {
            const Placement& placement = uses_[u].placement;
            const std::uint32_t shape = copies_[shape_of_use_[u]].original;
            // A use that cannot share a mesh has its own number in the key, which gives it a family to itself.
            const std::uint32_t apart = uses_[u].is_whole && is_well_conditioned(transform_of(u)) ? none : u;
            const auto [entry, is_new] =
                numbers.try_emplace({shape, placement.material, placement.collision_only, apart}, count_of(found));
            if (is_new) {
                found.push_back({shape});
                for (const std::uint32_t index : shapes_[shape]) {
                    const SourceMesh& mesh = assets_.meshes[index];
                    found.back().triangles += mesh.triangles.size();
                    found.back().bytes += estimated_vertex_bytes * count_of(mesh.positions) +
                                          estimated_triangle_bytes * count_of(mesh.triangles);
                }
            }
            found[entry->second].uses.push_back(u);
        }
        return found;
    }

    void add_instances(const Family& family, std::span<const std::uint32_t> chosen, LevelDraft& draft) const {
        const Affine first = transform_of(chosen[0]);
        const bool is_shared = is_well_conditioned(first);
        assert((is_shared || chosen.size() == 1) && "a nearly singular transform is applied to a mesh of its own");
        const Affine to_stored = is_shared ? stored_space(family.shape, largest_scale(first)) : first;
        StaticUse stored{&shapes_[family.shape], uses_[chosen[0]].placement};
        stored.placement.transform = to_stored;
        stored.placement.color = {1, 1, 1, 1};
        std::vector<Placement> parts;
        add_placements(stored, assets_, parts);
        draft.attributes |= attributes_of(parts);
        Soup soup = place_meshes(parts);
        DraftMesh mesh{draft.objects[stored.placement.object].name, bounds_of(soup.vertices), std::move(soup)};
        for (const std::uint32_t u : chosen) {
            const Affine transform = is_shared ? transform_of(u) * to_stored.inverse() : Affine{};
            mesh.metres_per_unit = std::max(mesh.metres_per_unit, static_cast<float>(largest_scale(transform)));
            draft.instances.push_back({.transform = transform,
                                       .color = uses_[u].placement.color,
                                       .mesh = count_of(draft.instanced_meshes),
                                       .object = uses_[u].placement.object,
                                       .is_hideable = uses_[u].is_hideable});
        }
        draft.instanced_meshes.push_back(std::move(mesh));
    }

private:
    // The transform from the space of the original shape, of which the use's shape is a copy, to the level's.
    Affine transform_of(std::uint32_t use) const {
        return uses_[use].placement.transform * copies_[shape_of_use_[use]].transform;
    }

    // A mesh is stored as its artist made it, unless it is far from its own zero or its unit is far from a metre.
    Affine stored_space(std::uint32_t shape, double scale) const {
        Box bounds;
        const DVec3 offset = assets_.meshes[shapes_[shape][0]].offset;
        for (const std::uint32_t index : shapes_[shape]) {
            const SourceMesh& mesh = assets_.meshes[index];
            bounds.add({mesh.bounds.min + Vec3(mesh.offset - offset), mesh.bounds.max + Vec3(mesh.offset - offset)});
        }
        const DVec3 center = offset + DVec3(bounds.center());
        const double unit = scale > 1 / max_unit_ratio && scale < max_unit_ratio ? 1 : scale;
        return scaling({unit, unit, unit}) * translation(length(center) > 2 * diagonal_of(bounds) ? -center : DVec3{});
    }

    std::span<const StaticUse> uses_;
    const Assets& assets_;
    std::vector<Shape> shapes_;
    std::vector<std::uint32_t> shape_of_use_;
    std::vector<Copy> copies_;
};

// The uses of a family that are to be instances.
std::vector<std::uint32_t> choose(const Family& family, std::span<const StaticUse> uses, bool instancing) {
    std::vector<std::uint32_t> chosen = family.uses;
    if (!instancing || gain_of_instancing(family.triangles, family.uses.size()) <= 0)
        std::erase_if(chosen, [&](std::uint32_t u) { return !uses[u].is_hideable || !uses[u].is_whole; });
    return chosen;
}

}  // namespace

void add_placements(const StaticUse& use, const Assets& assets, std::vector<Placement>& placements) {
    for (const std::uint32_t index : *use.meshes) {
        Placement& part = placements.emplace_back(use.placement);
        part.mesh = &assets.meshes[index];
        part.transform = part.transform * translation(part.mesh->offset);
    }
}

std::vector<Placement> make_instances(std::span<const StaticUse> uses, const Assets& assets, LevelDraft& draft,
                                      Context& context) {
    const bool instancing = context.options().instancing;
    const Planner planner(uses, assets);
    const std::vector<Family> families = planner.families();
    std::vector<bool> is_instance(uses.size());
    double stored = 0;
    double bytes = 0;
    double missed = 0;
    for (const Family& family : families) {
        const std::vector<std::uint32_t> chosen = choose(family, uses, instancing);
        for (const std::uint32_t u : chosen) is_instance[u] = true;
        const std::size_t copies = family.uses.size() - chosen.size() + (chosen.empty() ? 0 : 1);
        stored += static_cast<double>(family.triangles * copies);
        if (gain_of_instancing(family.triangles, copies) > 0) missed += family.bytes * static_cast<double>(copies - 1);
        bytes += family.bytes * static_cast<double>(copies);
        check_stored_triangles(stored);
        if (!chosen.empty()) planner.add_instances(family, chosen, draft);
    }
    if (missed >= notable_bytes && missed >= bytes * notable_share)
        context.count("MB, roughly, that --instancing would save", std::llround(missed / 1e6));

    std::vector<Placement> merged;
    for (std::uint32_t u = 0; u < uses.size(); ++u) {
        if (!is_instance[u]) add_placements(uses[u], assets, merged);
    }
    return merged;
}

}  // namespace leafbin
