// Works in four steps. It numbers the points on seams, chooses an exact placement for each instance, shifts instances
// onto their neighbours, and joins the points that are at one place with a union-find.
#include "compiler/surface/seams.h"

#include <map>
#include <numeric>

#include "compiler/model/limits.h"

namespace leafbin {
namespace {

static_assert(max_seam_points < none, "slots are numbered in 32 bits");

using Row = std::array<double, 3>;

// The grid is at least this many times finer than the tolerance, so rounding to it uses up little of that.
constexpr float grid_steps_per_tolerance = 32;
// Lining an instance up with a neighbour may shift it by this share of the tolerance, along each axis.
constexpr float max_shift_share = 0.25F;

std::array<float, 3> as_array(Vec3 v) {
    return {v.x, v.y, v.z};
}

std::size_t leading_column(const Row& row) {
    return largest_axis(DVec3{std::abs(row[0]), std::abs(row[1]), std::abs(row[2])});
}

// A row of a matrix, made positive in its largest entry.
struct SignedRow {
    Row values;
    std::size_t axis = 0;
    double sign = 1;
};

// Matrices that differ only by swapping and negating their rows, as quarter turns and mirrors do, give the same result.
std::array<SignedRow, 3> in_standard_order(const std::array<Row, 3>& rows) {
    std::array<SignedRow, 3> result;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const double sign = rows[axis][leading_column(rows[axis])] < 0 ? -1 : 1;
        result[axis] = {
            {rows[axis][0] * sign + 0.0, rows[axis][1] * sign + 0.0, rows[axis][2] * sign + 0.0}, axis, sign};
    }
    std::ranges::sort(
        result, {}, [](const SignedRow& row) { return std::tuple(leading_column(row.values), row.values, row.axis); });
    return result;
}

void set_position(MeshInstance& matrix, Vec3 position) {
    for (std::size_t axis = 0; axis < 3; ++axis) matrix.rows[axis].w = position[axis] + 0.0F;
}

}  // namespace

Seams::Seams(const Contacts& contacts, const LevelDraft& draft, bool splits_edges)
    : placements(draft.instances.size() + 1),
      contacts_(contacts),
      draft_(draft),
      grid_(std::ldexp(
          1.0, std::ilogb(std::min(draft.tolerance.metres, Tolerance::usual_metres) / grid_steps_per_tolerance))),
      seam_points_(contacts.outlines.size()) {
    number_slots();
    choose_forms();
    line_up();
    join_points(splits_edges);
}

// Here and elsewhere in this file, adding zero turns -0 into 0, so that equal positions have equal bits.
Vec3 Seams::on_grid(DVec3 point) const {
    return Vec3(DVec3{std::round(point.x / grid_), std::round(point.y / grid_), std::round(point.z / grid_)} * grid_) +
           Vec3{};
}

Vec3 Seams::own_position(std::uint32_t body, std::uint32_t point) const {
    assert((body == merged_body || placements[body].form != none) && "every instance on a seam has a form");
    const Vec3 stored = contacts_.outline_of(body).soup.points[point];
    return body == merged_body ? on_grid(DVec3(stored))
                               : placements[body].matrix.place(formed(forms[placements[body].form], stored));
}

Vec3 Seams::final_position(std::uint32_t slot) const {
    const std::uint32_t root = root_of(slot);
    const auto body = static_cast<std::uint32_t>(std::ranges::upper_bound(first_slot_, root) - first_slot_.begin() - 1);
    return own_position(body, seam_points_[contacts_.outline_number(body)][root - first_slot_[body]]);
}

std::uint32_t Seams::slot_of(std::uint32_t body, std::uint32_t point) const {
    const std::vector<std::uint32_t>& points = seam_points_[contacts_.outline_number(body)];
    assert(std::ranges::binary_search(points, point));
    return first_slot_[body] + static_cast<std::uint32_t>(std::ranges::lower_bound(points, point) - points.begin());
}

std::uint32_t Seams::root_of(std::uint32_t slot) const {
    while (leader_[slot] != slot) {
        assert(leader_[slot] < slot && "the lowest slot leads, so the merged triangles and earlier instances stay put");
        slot = leader_[slot];
    }
    return slot;
}

void Seams::join(std::uint32_t first, std::uint32_t second) {
    const std::array roots{root_of(first), root_of(second)};
    const std::uint32_t lowest = std::ranges::min(roots);
    for (const std::uint32_t slot : {roots[0], roots[1], first, second}) leader_[slot] = lowest;
}

void Seams::number_slots() {
    std::vector<bool> touches(placements.size());
    std::vector<bool> is_listed(contacts_.contacts.size());
    for (const Contacts::Pair& pair : contacts_.pairs) {
        for (const std::uint32_t body : pair.bodies) touches[body] = true;
        if (is_listed[pair.contact]) continue;
        is_listed[pair.contact] = true;
        for (std::size_t side = 0; side < 2; ++side)
            std::ranges::copy(contacts_.contacts[pair.contact].points[side],
                              std::back_inserter(seam_points_[contacts_.outline_number(pair.bodies[side])]));
    }
    for (std::vector<std::uint32_t>& points : seam_points_) {
        std::ranges::sort(points);
        points.erase(std::unique(points.begin(), points.end()), points.end());
    }
    std::uint64_t slots = 0;
    for (std::uint32_t body = 0; body < placements.size(); ++body) {
        first_slot_.push_back(static_cast<std::uint32_t>(slots));
        slots += touches[body] ? seam_points_[contacts_.outline_number(body)].size() : 0;
    }
    if (slots > max_seam_points) fail("its instances meet at {} points, past the limit of {}", slots, max_seam_points);
    first_slot_.push_back(static_cast<std::uint32_t>(slots));
    leader_.resize(slots);
    std::iota(leader_.begin(), leader_.end(), 0U);
    is_layered_.resize(slots);
    for (const Contacts::Pair& pair : contacts_.pairs) {
        for (std::size_t side = 0; side < 2; ++side) {
            for (const std::uint32_t point : contacts_.contacts[pair.contact].layered[side])
                is_layered_[slot_of(pair.bodies[side], point)] = true;
        }
    }
}

// Where tiles lie in two layers, each upper one is also beside a lower one. Joining those would join the layers.
bool Seams::would_merge_layers(std::uint32_t slot, std::uint32_t other, Vec3 place, float gap) const {
    return (is_layered_[slot] || is_layered_[other]) && gap > 2 * draft_.tolerance.least_layer_gap(place);
}

// Factors the transform of each instance on a seam into a form, which is stored, and a matrix that only swaps and
// negates axes and adds a position.
void Seams::choose_forms() {
    std::map<std::pair<std::uint32_t, std::array<Row, 3>>, std::uint32_t> numbers;
    for (std::uint32_t body = 1; body < placements.size(); ++body) {
        if (first_slot_[body] == first_slot_[body + 1]) continue;
        const DraftInstance& instance = draft_.instances[body - 1];
        const float radius = reach_of(draft_.instanced_meshes[instance.mesh].bounds);
        const std::array rows = in_standard_order(rounded_rows(instance.transform, radius, draft_.tolerance));
        Form form{instance.mesh};
        MeshInstance& matrix = placements[body].matrix;
        for (std::size_t k = 0; k < 3; ++k) {
            for (std::size_t column = 0; column < 3; ++column) {
                const double rounded = rows[k].values[column];
                form.linear.axes[column][k] = rounded == 0 || rounded == 1
                                                  ? rounded
                                                  : instance.transform.axes[column][rows[k].axis] * rows[k].sign;
            }
            Vec3 picks;
            picks[k] = static_cast<float>(rows[k].sign);
            matrix.rows[rows[k].axis] = with_w(picks, 0);
        }
        set_position(matrix, on_grid(instance.transform.position));
        const auto [entry, is_new] =
            numbers.try_emplace({instance.mesh, {rows[0].values, rows[1].values, rows[2].values}}, count_of(forms));
        if (is_new) forms.push_back(form);
        placements[body].form = entry->second;
    }
}

// Rounding each position by itself would leave every pair of neighbours a different step or two apart, and so need a
// different variant of the mesh for each. An instance is therefore shifted onto the earlier neighbour that it shares
// most points with, as long as that keeps it well within the tolerance of its true place.
void Seams::line_up() {
    const std::span<const Contacts::Pair> pairs = contacts_.pairs;
    assert(std::ranges::is_sorted(pairs, {}, [](const Contacts::Pair& pair) { return pair.bodies[1]; }));
    for (std::size_t first = 0, end = 0; first < pairs.size(); first = end) {
        const std::uint32_t body = pairs[first].bodies[1];
        while (end < pairs.size() && pairs[end].bodies[1] == body) ++end;
        const auto weld_count = [&](const Contacts::Pair& pair) {
            return contacts_.contacts[pair.contact].welds.size();
        };
        const Contacts::Pair& best = *std::ranges::max_element(pairs.subspan(first, end - first), {}, weld_count);
        if (weld_count(best) == 0) continue;
        assert(best.bodies[0] < body && "the neighbour has been lined up already");
        // The commonest difference is taken, because a mesh's own points can be a little out of true.
        std::map<std::array<float, 3>, std::uint32_t> votes;
        for (const auto& [theirs, ours] : contacts_.contacts[best.contact].welds)
            ++votes[as_array(own_position(best.bodies[0], theirs) - own_position(body, ours))];
        const auto shift = std::bit_cast<Vec3>(
            std::ranges::max_element(votes, {}, [](const auto& vote) { return vote.second; })->first);
        const Vec3 position = placements[body].matrix.place({});
        if (largest(abs_each(shift)) <= std::min(draft_.tolerance.metres, Tolerance::usual_metres) * max_shift_share)
            set_position(placements[body].matrix, position + shift);
    }
}

void Seams::join_points(bool splits_edges) {
    for (const Contacts::Pair& pair : contacts_.pairs) {
        const Contact& contact = contacts_.contacts[pair.contact];
        for (const auto& [first, second] : contact.welds) {
            const std::array slots{slot_of(pair.bodies[0], first), slot_of(pair.bodies[1], second)};
            const Vec3 place = own_position(pair.bodies[0], first);
            if (!would_merge_layers(slots[0], slots[1], place, length(own_position(pair.bodies[1], second) - place)))
                join(slots[0], slots[1]);
        }
        if (!splits_edges) continue;
        for (std::size_t side = 0; side < 2; ++side) {
            const std::uint32_t body = pair.bodies[side];
            for (const Contact::Junction& junction : contact.junctions[side]) {
                const Suspect& edge = contacts_.outline_of(body).edges[junction.edge];
                const std::uint32_t slot = slot_of(pair.bodies[1 - side], junction.point);
                const Vec3 place = own_position(pair.bodies[1 - side], junction.point);
                const Vec3 start = own_position(body, edge.low);
                const float gap = length(cross(place - start, normalize(own_position(body, edge.high) - start)));
                if (!would_merge_layers(slot, slot_of(body, edge.low), place, gap))
                    junctions_.push_back({.body = body, .edge = junction.edge, .along = junction.along, .slot = slot});
            }
        }
    }
    std::ranges::sort(junctions_, {}, [](const Junction& j) { return std::tuple(j.body, j.edge, j.along, j.slot); });
    // Two neighbours that end at one place on a longer edge must give it one point, and not two.
    for (std::size_t k = 1; k < junctions_.size(); ++k) {
        const Junction& a = junctions_[k - 1];
        const Junction& b = junctions_[k];
        if (a.body == b.body && a.edge == b.edge && b.along - a.along <= draft_.tolerance.at(final_position(a.slot)))
            join(a.slot, b.slot);
    }
}

SeamEdits Seams::edits_of(std::uint32_t body) const {
    SeamEdits edits;
    const Outline& outline = contacts_.outline_of(body);
    for (std::uint32_t slot = first_slot_[body]; slot < first_slot_[body + 1]; ++slot) {
        if (body != merged_body && leader_[slot] == slot) continue;
        const std::uint32_t point = seam_points_[contacts_.outline_number(body)][slot - first_slot_[body]];
        const Vec3 position = final_position(slot);
        if (position != (body == merged_body ? outline.soup.points[point] : own_position(body, point)))
            edits.moves.push_back({point, as_array(position)});
    }
    for (auto junction = std::ranges::lower_bound(junctions_, body, {}, &Junction::body);
         junction != junctions_.end() && junction->body == body; ++junction) {
        const Suspect& edge = outline.edges[junction->edge];
        const Vec3 position = final_position(junction->slot);
        const SeamEdits::Edit split{junction->edge, as_array(position)};
        const bool is_an_end =
            position == final_position(slot_of(body, edge.low)) || position == final_position(slot_of(body, edge.high));
        if (!is_an_end && (edits.splits.empty() || edits.splits.back() != split)) edits.splits.push_back(split);
    }
    return edits;
}

}  // namespace leafbin
