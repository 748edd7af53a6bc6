// Closes the cracks between instances, and between them and the merged triangles.
//
// An instance that shares no edge is left as it is. Any other is given an exact placement, and a *variant* of its mesh
// with the moved points and split edges that its neighbours call for. Instances that need the same changes share a
// variant. Those whose variant is too rare to be worth storing are merged into the level's triangles, at exactly the
// positions that they would have had as instances.
#include <map>

#include "compiler/model/attributes.h"
#include "compiler/model/instance_cost.h"
#include "compiler/model/limits.h"
#include "compiler/model/split_edges.h"
#include "compiler/surface/repair.h"
#include "compiler/surface/seams.h"
#include "compiler/surface/snap.h"
#include "compiler/surface/stage.h"

namespace leafbin {
namespace {

// Returns the edits in the space of the mesh, or nothing if floats there cannot give the same bits.
std::optional<SeamEdits> in_mesh_space(SeamEdits edits, const MeshInstance& matrix, bool must_succeed) {
    const Affine to_mesh = affine_of(matrix).inverse();
    for (std::vector<SeamEdits::Edit>* list : {&edits.moves, &edits.splits}) {
        for (SeamEdits::Edit& edit : *list) {
            const auto placed = std::bit_cast<Vec3>(edit.position);
            const Vec3 own = Vec3(to_mesh.point(DVec3(placed))) + Vec3{};
            if (matrix.place(own) != placed && !must_succeed) return std::nullopt;
            edit.position = {own.x, own.y, own.z};
        }
    }
    return edits;
}

// Moves and splits as the edits say, and adds the position of every point on a seam to `seams`. The soup must be the
// outline's own, or a transformed copy of it.
void apply(const SeamEdits& edits, const Outline& outline, std::span<const std::uint32_t> seam_points, Soup& soup,
           std::vector<Vec3>& seams) {
    assert(soup.triangles.size() == outline.soup.triangles.size() && soup.points.size() == outline.soup.points.size());
    assert(std::ranges::is_sorted(edits.splits, {}, &SeamEdits::Edit::index));
    for (const SeamEdits::Edit& move : edits.moves) soup.points[move.index] = std::bit_cast<Vec3>(move.position);
    for (std::size_t v = 0; v < soup.vertices.size(); ++v) soup.vertices[v].position = soup.points[soup.point_of[v]];
    for (const std::uint32_t point : seam_points) seams.push_back(soup.points[point]);
    std::vector<TJunction> junctions;
    for (std::uint32_t first = 0, end = 0; first < edits.splits.size(); first = end) {
        while (end < edits.splits.size() && edits.splits[end].index == edits.splits[first].index) ++end;
        for (std::uint32_t k = first; k < end; ++k) {
            for (const EdgeUse use : outline.edges[edits.splits[k].index].uses)
                junctions.push_back({use.corner(), use.descends() ? end - 1 - k : k - first, count_of(soup.points)});
            seams.push_back(soup.points.emplace_back(std::bit_cast<Vec3>(edits.splits[k].position)));
        }
    }
    std::ranges::sort(junctions, {}, [](const TJunction& j) { return std::pair(j.corner, j.order); });
    split_edges(soup, junctions);
}

// Merges the points that have come together, and lists those that are at the given positions.
void mark_seam_points(Soup& soup, std::vector<Vec3> seams) {
    find_points(soup);
    remove_collapsed(soup);
    const auto key = [](Vec3 p) { return std::tuple(p.x, p.y, p.z); };
    std::ranges::sort(seams, {}, key);
    for (std::uint32_t point = 0; point < soup.points.size(); ++point) {
        if (std::ranges::binary_search(seams, key(soup.points[point]), {}, key)) soup.seam_points.push_back(point);
    }
}

class Sealer {
public:
    Sealer(const LevelDraft& draft, Context& context)
        : draft_(draft), context_(context), contacts_(draft), seams_(contacts_, draft, context.options().repair) {}

    void run() {
        if (contacts_.first_tangled != none) {
            context_.warn(fmt::format("too many instances overlap at \"{}\" to search them all for cracks",
                                      draft_.objects[draft_.instances[contacts_.first_tangled - 1].object].name));
        }
        std::vector<std::uint32_t> kept_as(draft_.instanced_meshes.size(), none);
        for (std::uint32_t body = 1; body <= draft_.instances.size(); ++body) {
            DraftInstance instance = draft_.instances[body - 1];
            if (seams_.placements[body].form != none) {
                sort_into_variant(body);
                continue;
            }
            if (kept_as[instance.mesh] == none) {
                kept_as[instance.mesh] = count_of(meshes);
                meshes.push_back(draft_.instanced_meshes[instance.mesh]);
            }
            instance.mesh = kept_as[instance.mesh];
            instances.push_back(instance);
        }
        for (const auto& [key, bodies] : variants_) add_variant(key.first, key.second, bodies);
    }

    /// Edits the merged triangles, and adds to them the instances that got no variant. Call this last, because it
    /// changes the soup that the contacts refer to.
    void merge_the_rest(Soup& soup) {
        if (contacts_.pairs.empty()) return;
        std::vector<Vec3> seams;
        const SeamEdits own = seams_.edits_of(merged_body);
        std::vector<SeamEdits> edits_of_merged;
        edits_of_merged.reserve(to_merge_.size());
        std::ranges::sort(to_merge_);
        for (const std::uint32_t body : to_merge_) edits_of_merged.push_back(seams_.edits_of(body));
        apply(own, contacts_.outlines[0], seams_.points_on_seams(0), soup, seams);
        if (!own.moves.empty() || !own.splits.empty()) remove_degenerate(soup);
        for (std::size_t k = 0; k < to_merge_.size(); ++k) {
            const DraftInstance& instance = draft_.instances[to_merge_[k] - 1];
            const ExactPlacement& placement = seams_.placements[to_merge_[k]];
            Soup copy = edited(placement.form, placement.matrix, instance.color, edits_of_merged[k], seams);
            for (Tag& tag : copy.tags) tag.object = instance.object;
            merged_a_tint |= instance.color != Vec4{1, 1, 1, 1};
            soup.append(copy);
        }
        mark_seam_points(soup, std::move(seams));
        context_.count("instances baked in, to close cracks", to_merge_.size());
    }

    std::vector<DraftMesh> meshes;
    std::vector<DraftInstance> instances;
    /// True if a tinted instance was merged, so that the level needs vertex colours.
    bool merged_a_tint = false;

private:
    void sort_into_variant(std::uint32_t body) {
        const ExactPlacement& placement = seams_.placements[body];
        const SeamEdits edits = seams_.edits_of(body);
        context_.count("T-junctions repaired", edits.splits.size());
        if (std::optional<SeamEdits> own =
                in_mesh_space(edits, placement.matrix, draft_.instances[body - 1].is_hideable)) {
            variants_[{placement.form, std::move(*own)}].push_back(body);
        } else {
            mark_for_merging(body);
        }
    }

    void add_variant(std::uint32_t form, const SeamEdits& edits, std::span<const std::uint32_t> bodies) {
        const DraftMesh& original = draft_.instanced_meshes[seams_.forms[form].mesh];
        const bool is_needed =
            std::ranges::any_of(bodies, [&](std::uint32_t body) { return draft_.instances[body - 1].is_hideable; });
        if (!is_needed && !is_worth_a_variant(original.soup.triangles.size(), bodies.size())) {
            for (const std::uint32_t body : bodies) mark_for_merging(body);
            return;
        }
        count_stored(original.soup);
        std::vector<Vec3> seams;
        Soup soup = edited(form, {}, {1, 1, 1, 1}, edits, seams);
        mark_seam_points(soup, std::move(seams));
        if (soup.triangles.empty()) return;
        for (const std::uint32_t body : bodies) {
            DraftInstance& instance = instances.emplace_back(draft_.instances[body - 1]);
            instance.transform = affine_of(seams_.placements[body].matrix);
            instance.mesh = count_of(meshes);
        }
        meshes.push_back({original.name, bounds_of(soup.vertices), std::move(soup)});
    }

    void mark_for_merging(std::uint32_t body) {
        assert(!draft_.instances[body - 1].is_hideable && "merged triangles cannot be hidden");
        to_merge_.push_back(body);
        count_stored(contacts_.outline_of(body).soup);
    }

    void count_stored(const Soup& soup) {
        stored_triangles_ += count_of(soup.triangles);
        check_stored_triangles(stored_triangles_);
    }

    // A copy of a form's mesh, placed by the matrix and then edited.
    Soup edited(std::uint32_t form_number, const MeshInstance& matrix, Vec4 tint, const SeamEdits& edits,
                std::vector<Vec3>& seams) const {
        const Seams::Form& form = seams_.forms[form_number];
        Soup soup = draft_.instanced_meshes[form.mesh].soup;
        const Affine whole = affine_of(matrix) * form.linear;
        std::ranges::transform(soup.vertices, soup.vertices.begin(), AttributeTransform(whole, tint));
        for (Vec3& point : soup.points) point = matrix.place(seams_.formed(form, point));
        apply(edits, contacts_.outlines[form.mesh + 1], seams_.points_on_seams(form.mesh + 1), soup, seams);
        if (whole.determinant() < 0) {
            for (Triangle& triangle : soup.triangles) std::swap(triangle.vertices[1], triangle.vertices[2]);
        }
        remove_degenerate(soup);
        return soup;
    }

    // Moving and splitting can leave a sliver with no area.
    void remove_degenerate(Soup& soup) const {
        find_points(soup);
        remove_collapsed(soup);
        const auto is_flat = [&](const Triangle& t) { return doubled_normal(soup.corners(t)) == DVec3{}; };
        if (context_.options().repair && std::ranges::any_of(soup.triangles, is_flat)) repair(soup, draft_.tolerance);
    }

    const LevelDraft& draft_;
    Context& context_;
    Contacts contacts_;
    Seams seams_;
    /// The bodies that need each variant, which is a form together with its edits.
    std::map<std::pair<std::uint32_t, SeamEdits>, std::vector<std::uint32_t>> variants_;
    /// The instances, as bodies, that merge_the_rest() is to add to the merged triangles.
    std::vector<std::uint32_t> to_merge_;
    double stored_triangles_ = count_of(draft_.soup.triangles);
};

}  // namespace

void seal_instances(LevelDraft& draft, Context& context) {
    std::erase_if(draft.instances, [&](const DraftInstance& instance) {
        return draft.instanced_meshes[instance.mesh].soup.triangles.empty();
    });
    if (draft.instances.empty()) return draft.instanced_meshes.clear();
    context.begin_stage("seal");
    Sealer sealer(draft, context);
    sealer.run();
    sealer.merge_the_rest(draft.soup);
    if (sealer.merged_a_tint) draft.attributes |= attribute_bit<&Vertex::color>;
    draft.instanced_meshes = std::move(sealer.meshes);
    draft.instances = std::move(sealer.instances);
}

}  // namespace leafbin
