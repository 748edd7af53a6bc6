// Chooses and makes the collapse of one point, in two steps. The point's error quadric ranks its neighbours, which is
// quick, but gives only a mean distance and knows nothing of attributes. The best few neighbours are then tried in
// full: the point's old position is projected onto the new triangles, and the changes of position and of attributes
// are measured there.
#include "compiler/lod/simplifier/collapse.h"

#include <cassert>

namespace leafbin {
namespace {

// How many of a point's neighbours are tried in full.
constexpr std::uint32_t max_tries = 3;
// A neighbour's rank includes this share of the squared length of its edge. Where the surface is flat, the shortest
// edge therefore goes first, which keeps triangles well shaped.
constexpr float edge_length_weight = 1e-5F;

// The quadric's mean squared distance is multiplied by this, as an estimate of the largest squared distance.
constexpr float quadric_weight = 2;
// The cost of each square metre that vanishes, or that passes from one side of a seam to the other.
constexpr float area_weight = 0.15F;
// The further cost of each square metre that is lost at a border. A border that retreats can open a gap between the
// surface and whatever it rested against.
constexpr float border_area_weight = 2;
// The cost of each square metre that may pass through a layer.
constexpr float layer_area_weight = 0.15F;
// This share of a collapse's cost is added to the cost of collapsing, later, the point that it moved onto.
constexpr float accumulated_share = 0.5F;

// A collapse may pass through a layer unless the clearance is this many times its lift. The margin allows for the
// other layer, which is simplified too.
constexpr float least_clearance_per_lift = 3;
// Each collapse takes this many times its lift from the clearance that is left, for the same reason.
constexpr float clearance_used_per_lift = 2;
// This is added to a clearance, in metres, so that rounding errors do not hold up flat layers that touch.
constexpr float clearance_slack = 1e-5F;

// A wedge reuses a vertex of the neighbour if that costs less than this share of the limit. Otherwise it gets a new
// one.
constexpr float reuse_share = 0.3F;
// At most this many wedges can each have that share in full. More wedges divide the same total between them.
constexpr float wedges_with_full_share = 2;
// A new vertex takes memory, so it costs this share of the limit.
constexpr float new_vertex_share = 0.08F;

// A component with no locked point keeps at least this share of its area, so that foliage does not wither.
constexpr float least_area_share = 0.7F;
// The cosine of the most that a face may turn, which is about 70 degrees. If 90 degrees were allowed, the turns of
// several collapses could leave it facing backwards.
constexpr float least_turn_cosine = 0.35F;
// A face counts as thin if its height is less than this share of its longest edge.
constexpr float thin_ratio = 0.15F;
// The cosine of the largest angle between a thin face and the shading normal, which is about 37 degrees.
constexpr float least_thin_cosine = 0.8F;
// A face that is already too far from the shading normal may still change, if its cosine falls by no more than this.
constexpr float cosine_slack = 0.01F;
// A face is a sliver if its height is less than this share of its length. Rounding on the GPU can make a sliver face
// away, which leaves a crack.
constexpr float sliver_ratio = 1.0F / 512;

// The lowest barycentric weight with which attributes are extrapolated. Far outside a sliver, weights are huge, and
// would give texture coordinates that have nothing to do with the surface.
constexpr float least_weight = -2;
// Barycentric weights divide by a face's squared area, which underflows a float if the area is less than this.
constexpr float least_face_area = 1e-19F;
// An area or a squared length is raised to this before dividing by it.
constexpr float least_divisor = 1e-30F;

// Returns the barycentric weights of the origin's projection onto the plane of a, b and c. `normal` must be the cross
// product of the triangle's edges.
Vec3 weights_of_origin(Vec3 a, Vec3 b, Vec3 c, Vec3 normal) {
    const float scale = 1 / length_squared(normal);
    const float first = dot(cross(b, c), normal) * scale;
    const float second = dot(cross(c, a), normal) * scale;
    return {first, second, 1 - first - second};
}

// Returns the squared distance from the origin to the segment between a and b.
float squared_distance_to_segment(Vec3 a, Vec3 b) {
    const Vec3 along = b - a;
    const float share = -dot(a, along) / std::max(length_squared(along), least_divisor);
    return length_squared(a + along * std::clamp(share, 0.0F, 1.0F));
}

Vec3 clamped_weights(Vec3 weights) {
    const Vec3 within = max_each(weights, {least_weight, least_weight, least_weight});
    return within / (within.x + within.y + within.z);
}

}  // namespace

std::optional<float> Collapser::try_point(std::uint32_t point, float limit) {
    const Surface::Point& own = surface_.points[point];
    assert(!own.is_locked && "moving a locked point would open a crack");
    if (own.accumulated_error > limit) return own.accumulated_error;
    if (!gather_ring(point)) return infinity;
    const float scale = quadric_weight / std::max(own.weight, least_divisor);
    const auto move_to = [&](std::uint32_t onto) { return surface_.points[onto].position - own.position; };
    const auto quadric_cost = [&](std::uint32_t onto) { return own.quadric.at(move_to(onto)) * scale; };
    const std::span candidates = std::span(neighbours_).first(neighbour_count_);
    for (auto& [rank, onto] : candidates)
        rank = std::max(0.0F, quadric_cost(onto)) + edge_length_weight * length_squared(move_to(onto));
    float least = infinity;
    for (std::uint32_t tries = 0; tries < std::min(max_tries, neighbour_count_); ++tries) {
        std::iter_swap(candidates.begin() + tries, std::min_element(candidates.begin() + tries, candidates.end()));
        const std::uint32_t onto = candidates[tries].point;
        const float estimate = quadric_cost(onto);
        if (estimate > limit) return std::min(least, estimate);
        const float cost = cost_of(onto, limit);
        if (cost <= limit) {
            apply(onto, cost);
            return std::nullopt;
        }
        least = std::min(least, cost);
    }
    return least;
}

// Lists the point's faces and neighbours. Returns false if it has no faces, or too many.
bool Collapser::gather_ring(std::uint32_t point) {
    point_ = point;
    ring_size_ = 0;
    wedge_count_ = 0;
    neighbour_count_ = 0;
    ++surface_.visit_count;
    const std::uint32_t visit = surface_.visit_count;
    bool has_too_many = false;
    surface_.for_corners_at(point, [&](std::uint32_t corner) {
        if (ring_size_ == max_valence) {
            has_too_many = true;
            return;
        }
        RingFace& face = ring_[ring_size_];
        ++ring_size_;
        face.corner = corner;
        face.next_point = surface_.corners[next_corner(corner)].point;
        face.previous_point = surface_.corners[previous_corner(corner)].point;
        for (const std::uint32_t other : {face.next_point, face.previous_point}) {
            assert(neighbour_count_ < neighbours_.size());
            // A duplicate is written too, and is then not counted. That avoids a branch that is hard to predict.
            const bool is_new = surface_.points[other].last_visit != visit;
            surface_.points[other].last_visit = visit;
            neighbours_[neighbour_count_].point = other;
            neighbour_count_ += is_new ? 1 : 0;
        }
    });
    return ring_size_ > 0 && !has_too_many;
}

// Works out the geometry of the faces, and divides them into wedges. This is apart from gather_ring() because most
// points never need it: their quadric rules out every collapse.
void Collapser::measure_ring() {
    const Vec3 origin = surface_.points[point_].position;
    clearance_ = infinity;
    contrast_ = 0;
    for (std::uint32_t index = 0; index < ring_size_; ++index) {
        RingFace& face = ring_[index];
        face.next = surface_.points[face.next_point].position - origin;
        face.previous = surface_.points[face.previous_point].position - origin;
        face.normal = cross(face.next, face.previous);
        face.area = length(face.normal) / 2;
        face.wedge = wedge_for(index);
        clearance_ = std::min(clearance_, surface_.mesh.triangles[face.corner / 3].clearance);
        Wedge& wedge = wedges_[face.wedge];
        wedge.old_area += face.area;
        if (face.area > ring_[wedge.largest_face].area) wedge.largest_face = index;
    }
}

// Returns the index of the wedge that has the face's vertex and material, and adds that wedge if it is new.
std::uint32_t Collapser::wedge_for(std::uint32_t face_index) {
    const std::uint32_t corner = ring_[face_index].corner;
    const std::uint32_t vertex = surface_.vertex_at(corner);
    const std::uint32_t material = surface_.mesh.triangles[corner / 3].material;
    for (std::uint32_t index = 0; index < wedge_count_; ++index) {
        if (wedges_[index].vertex == vertex && wedges_[index].material == material) return index;
    }
    assert(wedge_count_ <= face_index && "every wedge has a face, and none is left over from another point");
    const std::uint32_t index = wedge_count_;
    ++wedge_count_;
    wedges_[index] = {.vertex = vertex,
                      .material = material,
                      .old_area = 0,
                      .largest_face = face_index,
                      .normal = surface_.mesh.vertices[vertex].normal};
    if (index > 0 && contrast_ < 1) contrast_ = std::max(contrast_, contrast_to_first(wedges_[index]));
    return index;
}

// Returns how different a wedge looks from the first one, from 0 to 1.
float Collapser::contrast_to_first(const Wedge& wedge) const {
    // Wedges whose attributes differ by this squared error, over a unit area, are as different as two materials.
    constexpr float error_of_full_contrast = 0.5F;
    if (wedge.material != wedges_[0].material) return 1;
    const std::vector<WorkingVertex>& vertices = surface_.mesh.vertices;
    const BarycentricPoint own = place_on(ring_[wedge.largest_face], vertices[wedge.vertex], {1, 0, 0});
    const float error = squared_attribute_error(vertices[wedges_[0].vertex], own, 1, surface_.shown[wedge.material]);
    return std::min(1.0F, error / error_of_full_contrast);
}

// Returns the cost of collapsing onto this neighbour, or infinity if that is not allowed. Once the cost is past the
// limit, the rest of it is not worked out.
float Collapser::cost_of(std::uint32_t onto, float limit) {
    if (wedge_count_ == 0) measure_ring();
    const Surface::Point& own = surface_.points[point_];
    move_ = surface_.points[onto].position - own.position;
    if (!reshape(onto)) return infinity;

    float old_area = 0;
    // The area that passes from one wedge to another, or vanishes.
    float moved_area = 0;
    lost_area_ = 0;
    lift_ = 0;
    for (const Wedge& wedge : wedges()) {
        lost_area_ += wedge.old_area - wedge.new_area;
        moved_area += std::abs(wedge.old_area - wedge.new_area);
        old_area += wedge.old_area;
        if (clearance_ < infinity && wedge.nearest_face != none)
            lift_ = std::max(lift_, length(position_in(ring_[wedge.nearest_face], wedge.weights)));
    }
    const Surface::Component& component = surface_.components[own.component];
    if (component.is_free && component.area - lost_area_ < component.original_area * least_area_share) return infinity;

    const float changed_area = std::max(std::abs(lost_area_), moved_area * contrast_);
    float cost = own.accumulated_error + squared_distance_to_new_surface() + changed_area * area_weight;
    const bool may_cross_layer = least_clearance_per_lift * lift_ > clearance_ + clearance_slack;
    if (may_cross_layer) cost += old_area * layer_area_weight;
    if (own.is_on_border) cost += std::max(lost_area_, 0.0F) * border_area_weight;
    for (Wedge& wedge : wedges()) {
        if (cost <= limit && wedge.nearest_face != none) cost += attribute_cost(wedge, onto, limit);
    }
    return cost;
}

// Works out what the collapse would do to each wedge. Returns false if it would spoil the shape of a face.
bool Collapser::reshape(std::uint32_t onto) {
    for (Wedge& wedge : wedges()) {
        wedge.new_area = 0;
        wedge.target = none;
        wedge.nearest_face = none;
        wedge.outside = infinity;
    }
    for (std::uint32_t index = 0; index < ring_size_; ++index) {
        const RingFace& face = ring_[index];
        assert(face.wedge < wedge_count_ && "measure_ring() has run for this point");
        Wedge& wedge = wedges_[face.wedge];
        if (face.has_edge_to(onto)) {
            const std::uint32_t far_corner =
                face.next_point == onto ? next_corner(face.corner) : previous_corner(face.corner);
            wedge.target = surface_.vertex_at(far_corner);
            continue;
        }
        const Vec3 normal = cross(face.next - move_, face.previous - move_);
        const float area = length(normal) / 2;
        if (!keeps_good_shape(face, normal, area)) return false;
        wedge.new_area += area;
        const Vec3 weights = weights_of_origin(move_, face.next, face.previous, normal);
        // Without barycentric weights, in the face both before and after, the wedge could not be given a vertex.
        if (face.area < least_face_area || !is_finite(weights)) return false;
        const float outside = std::max({-weights.x, -weights.y, -weights.z});
        if (outside < wedge.outside) {
            wedge.outside = outside;
            wedge.weights = weights;
            wedge.nearest_face = index;
        }
    }
    return true;
}

// Returns false if the collapse would flip the face, stand it on edge, or make it a sliver.
bool Collapser::keeps_good_shape(const RingFace& face, Vec3 new_normal, float new_area) const {
    // The length of each normal is twice its area.
    const bool turns_little = dot(new_normal, face.normal) > 4 * least_turn_cosine * new_area * face.area;
    if (!turns_little) return false;

    // Along a border or a seam, small turns can add up to a *fin*: a thin triangle that stands on edge between three
    // points of that line. Comparing with the shading normal, which never turns, catches that.
    const float new_squared_length = std::max(length_squared(face.next - move_), length_squared(face.previous - move_));
    const float longest_squared_edge = std::max(new_squared_length, length_squared(face.next - face.previous));
    const bool is_thin = 2 * new_area < thin_ratio * longest_squared_edge;
    const Vec3 shading_normal = wedges_[face.wedge].normal;
    const float new_cosine = dot(new_normal, shading_normal) / (2 * new_area);
    if (new_cosine < (is_thin ? least_thin_cosine : least_turn_cosine)) {
        const float old_cosine = dot(face.normal, shading_normal) / (2 * face.area);
        if (new_cosine < old_cosine - cosine_slack) return false;
    }

    // A face may end as a sliver only if it stays at least half as thick, for its length, as it was.
    const bool is_sliver = 2 * new_area < sliver_ratio * new_squared_length;
    if (!is_sliver) return true;
    const float old_squared_length = std::max(length_squared(face.next), length_squared(face.previous));
    const bool is_much_thinner = new_area * old_squared_length < face.area * new_squared_length / 2;
    return !is_much_thinner;
}

// Returns the position at these weights in the face as it is after the collapse, relative to the point's old position.
Vec3 Collapser::position_in(const RingFace& face, Vec3 weights) const {
    return move_ * weights.x + face.next * weights.y + face.previous * weights.z;
}

// Measures from the point's old position, after reshape() has found each wedge's nearest face.
float Collapser::squared_distance_to_new_surface() {
    float least = infinity;
    for (const Wedge& wedge : wedges()) {
        if (wedge.nearest_face == none) continue;
        const RingFace& face = ring_[wedge.nearest_face];
        if (wedge.outside <= 0) {
            least = std::min(least, length_squared(position_in(face, wedge.weights)));
        } else {
            least = std::min({least, squared_distance_to_segment(move_, face.next),
                              squared_distance_to_segment(move_, face.previous),
                              squared_distance_to_segment(face.next, face.previous)});
        }
    }
    if (least < infinity) return least;
    // No face is left, so the point was the tip of an ear. What remains of the ear is the edge opposite the point.
    for (const RingFace& face : ring()) least = std::min(least, squared_distance_to_segment(face.next, face.previous));
    return least;
}

// Returns the place at these weights in the face, with `tip` as the vertex of the corner that moves.
BarycentricPoint Collapser::place_on(const RingFace& face, const Vertex& tip, Vec3 weights) const {
    const Vertex& next = surface_.mesh.vertices[surface_.vertex_at(next_corner(face.corner))];
    const Vertex& previous = surface_.mesh.vertices[surface_.vertex_at(previous_corner(face.corner))];
    return {.corners = {&tip, &next, &previous}, .weights = clamped_weights(weights)};
}

// Returns the wedge's vertex, with its texture coordinates extrapolated to the position of the neighbour.
Vertex Collapser::extrapolated_vertex(const Wedge& wedge) const {
    const RingFace& face = ring_[wedge.largest_face];
    assert(&wedges_[face.wedge] == &wedge && "another wedge's face would have another texture mapping");
    const Vertex& own = surface_.mesh.vertices[wedge.vertex];
    const Vec3 weights = weights_of_origin(-move_, face.next - move_, face.previous - move_, face.normal);
    return with_texcoords_at(own, place_on(face, own, weights));
}

// Returns the cost of the change in a wedge's attributes, and chooses its target if it has none.
//
// A wedge along the collapsing edge already has a target, which is its vertex at the other end of that edge. Any other
// wedge takes the most similar vertex that the neighbour has. If none is similar enough, apply() makes a new one.
float Collapser::attribute_cost(Wedge& wedge, std::uint32_t onto, float limit) {
    assert(wedge.nearest_face < ring_size_ && !ring_[wedge.nearest_face].has_edge_to(onto));
    const std::vector<WorkingVertex>& vertices = surface_.mesh.vertices;
    const AttributeSet shown = surface_.shown[wedge.material];
    const RingFace& face = ring_[wedge.nearest_face];
    if (wedge.target != none) {
        const BarycentricPoint after = place_on(face, vertices[wedge.target], wedge.weights);
        return squared_attribute_error(vertices[wedge.vertex], after, wedge.new_area, shown);
    }
    const Vertex wanted = extrapolated_vertex(wedge);
    float least = limit * reuse_share * std::min(1.0F, wedges_with_full_share / static_cast<float>(wedge_count_));
    std::uint32_t last_tried = none;
    surface_.for_corners_at(onto, [&](std::uint32_t corner) {
        const std::uint32_t vertex = surface_.vertex_at(corner);
        if (surface_.mesh.triangles[corner / 3].material != wedge.material || vertex == last_tried) return;
        last_tried = vertex;
        // The error is measured at the corner that moves, where it is largest. It fades to nothing across each face.
        const BarycentricPoint tip = place_on(face, vertices[vertex], {1, 0, 0});
        const float cost = squared_attribute_error(wanted, tip, wedge.new_area, shown);
        if (cost < least) {
            least = cost;
            wedge.target = vertex;
        }
    });
    return wedge.target != none ? least : limit * new_vertex_share;
}

// Makes the collapse that cost_of() has just measured.
void Collapser::apply(std::uint32_t onto, float cost) {
    Surface::Point& own = surface_.points[point_];
    Surface::Point& other = surface_.points[onto];
    assert(own.component == other.component && "collapses never join or divide the components");
    assert(other.first_corner != none && "no face refers to a point that has been collapsed");
    std::vector<WorkingVertex>& vertices = surface_.mesh.vertices;
    const std::uint32_t callers_point = vertices[surface_.vertex_at(other.first_corner)].point;
    for (Wedge& wedge : wedges()) {
        if (wedge.target != none || wedge.nearest_face == none) continue;
        WorkingVertex made{extrapolated_vertex(wedge)};
        made.point = callers_point;
        made.position = other.position;
        wedge.target = count_of(vertices);
        vertices.push_back(made);
    }
    const float clearance_left = std::max(0.0F, clearance_ - clearance_used_per_lift * lift_);
    for (const RingFace& face : ring()) {
        if (face.has_edge_to(onto)) {
            surface_.remove(face.corner / 3);
            continue;
        }
        const std::uint32_t target = wedges_[face.wedge].target;
        assert(target != none && "a wedge that keeps a face has a vertex at the neighbour");
        assert(vertices[target].point == callers_point && "a corner's vertex is at the corner's point");
        surface_.vertex_at(face.corner) = target;
        surface_.corners[face.corner] = {.point = onto, .next = other.first_corner};
        other.first_corner = face.corner;
        surface_.mesh.triangles[face.corner / 3].clearance = clearance_left;
    }
    other.quadric.absorb(own.quadric, move_);
    other.weight += own.weight;
    other.is_on_border |= own.is_on_border;
    other.accumulated_error = std::max(other.accumulated_error, cost * accumulated_share);
    surface_.components[own.component].area -= lost_area_;
    own.first_corner = none;
}

}  // namespace leafbin
