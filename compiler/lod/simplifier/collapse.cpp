// The quadric ranks a point's neighbours, which is quick. But it is only an average, and knows nothing of attributes.
// So the best few are then tried: the old point is found on the new triangles, and its distance and look are measured
// there.
#include "compiler/lod/simplifier/collapse.h"

#include <utility>

namespace leafbin {
namespace {

constexpr std::uint32_t max_tries = 3;
// An average distance counts for this many times as much as the largest one. Both are squared.
constexpr float quadric_weight = 2;
constexpr float gap_weight = 1;
// The squared error for each square metre that vanishes, or passes from one side of a seam to the other.
constexpr float area_weight = 0.15F;
// It is this much more where a border draws back, which can open a gap to whatever the border rested against.
constexpr float opening_weight = 2;
// The same for each square metre that sinks through a layer.
constexpr float layer_weight = 0.15F;
// This share of a collapse's squared error is held against later ones in the same place.
constexpr float accumulated_share = 0.5F;
// A vertex is made if no existing one fits within this share of the limit, or less where many wedges have to share it.
constexpr float reuse_share = 0.3F;
// A component that stands free keeps at least this share of its area, so that a cluster of them keeps its coverage.
constexpr float least_area_share = 0.7F;
// A face may turn by about 70 degrees. At 90, turns add up until it faces backwards.
constexpr float least_turn_cosine = 0.35F;
// A triangle that is thinner than this share of its length must stay closer to its vertex's normal.
constexpr float fin_thickness = 0.15F;
constexpr float least_fin_cosine = 0.8F;
// A vertex that is made takes memory, which counts as this share of the limit.
constexpr float made_vertex_share = 0.08F;
// A triangle may not become thinner than this share of its length, unless it was thin already. The GPU could find one
// that has almost no area to be facing away.
constexpr float least_thickness = 1.0F / 512;

// The weights of a, b and c at the place where zero is, when it is dropped onto their plane.
Vec3 weights_of_zero(Vec3 a, Vec3 b, Vec3 c, Vec3 normal) {
    const float scale = 1 / length_squared(normal);
    const float first = dot(cross(b, c), normal) * scale;
    const float second = dot(cross(c, a), normal) * scale;
    return {first, second, 1 - first - second};
}

float squared_distance_of_zero(Vec3 a, Vec3 b) {
    return length_squared(a +
                          (b - a) * std::clamp(-dot(a, b - a) / std::max(length_squared(b - a), 1e-30F), 0.0F, 1.0F));
}

// Weights far outside a sliver would carry a texture on to nonsense.
Vec3 clamped_weights(Vec3 weights) {
    const Vec3 within = max_each(weights, {-2, -2, -2});
    return within / (within.x + within.y + within.z);
}

}  // namespace

std::optional<float> Collapser::try_point(std::uint32_t point, float limit) {
    if (surface_.points[point].accumulated_error > limit) return surface_.points[point].accumulated_error;
    if (!gather(point)) return infinity;
    const Surface::Point& own = surface_.points[point];
    const float scale = quadric_weight / std::max(own.weight, 1e-30F);
    const auto quadric_cost = [&](std::uint32_t onto) {
        return own.quadric.at(surface_.points[onto].position - own.position) * scale;
    };
    const std::span candidates = std::span(neighbours_).first(neighbour_count_);
    // Where the surface is flat, the shortest edge goes first, which keeps triangles well shaped.
    for (auto& [rank, onto] : candidates)
        rank =
            std::max(0.0F, quadric_cost(onto)) + 1e-5F * length_squared(surface_.points[onto].position - own.position);
    float least = infinity;
    for (std::uint32_t tries = 0; tries < std::min(max_tries, neighbour_count_); ++tries) {
        std::iter_swap(candidates.begin() + tries, std::min_element(candidates.begin() + tries, candidates.end()));
        const std::uint32_t onto = candidates[tries].second;
        if (const float bound = quadric_cost(onto); bound > limit) return std::min(least, bound);
        const float cost = cost_of(onto, limit);
        if (cost <= limit) {
            apply(onto, cost);
            return std::nullopt;
        }
        least = std::min(least, cost);
    }
    return least;
}

bool Collapser::gather(std::uint32_t point) {
    point_ = point;
    ring_size_ = wedge_count_ = neighbour_count_ = 0;
    const std::uint32_t visit = ++surface_.visit_count;
    std::uint32_t valence = 0;
    surface_.for_corners_at(point, [&](std::uint32_t corner) {
        if (valence++ >= max_valence) return;
        RingFace& face = ring_[ring_size_++];
        face.corner = corner;
        face.next_point = surface_.corners[next_corner(corner)].point;
        face.previous_point = surface_.corners[previous_corner(corner)].point;
        for (const std::uint32_t other : {face.next_point, face.previous_point}) {
            neighbours_[neighbour_count_].second = other;
            neighbour_count_ += std::exchange(surface_.points[other].last_visit, visit) != visit ? 1 : 0;
        }
    });
    return valence > 0 && valence <= max_valence;
}

// Fills in the rest of a face, which most points never need, because their quadric rules them out.
void Collapser::add_face(std::uint32_t index) {
    RingFace& face = ring_[index];
    const Vec3 origin = surface_.points[point_].position;
    face.next = surface_.points[face.next_point].position - origin;
    face.previous = surface_.points[face.previous_point].position - origin;
    face.normal = cross(face.next, face.previous);
    face.area = length(face.normal) / 2;
    const WorkingTriangle& triangle = surface_.mesh.triangles[face.corner / 3];
    const std::uint32_t vertex = triangle.vertices[face.corner % 3];
    clearance_ = std::min(index == 0 ? infinity : clearance_, triangle.clearance);
    face.wedge = 0;
    while (face.wedge < wedge_count_ &&
           (wedges_[face.wedge].vertex != vertex || wedges_[face.wedge].material != triangle.material))
        ++face.wedge;
    Wedge& wedge = wedges_[face.wedge];
    if (face.wedge == wedge_count_) {
        wedge = {vertex, triangle.material, 0, index, surface_.mesh.vertices[vertex].normal};
        contrast_ = wedge_count_++ == 0 ? 0 : contrast_ < 1 ? std::max(contrast_, contrast_to_first(wedge)) : 1;
    }
    wedge.old_area += face.area;
    if (face.area > ring_[wedge.largest_face].area) wedge.largest_face = index;
}

float Collapser::contrast_to_first(const Wedge& wedge) const {
    if (wedge.material != wedges_[0].material) return 1;
    const std::vector<WorkingVertex>& vertices = surface_.mesh.vertices;
    const BarycentricPoint own = place_on(ring_[wedge.largest_face], vertices[wedge.vertex], {1, 0, 0});
    return std::min(1.0F,
                    2 * squared_attribute_error(vertices[wedges_[0].vertex], own, 1, surface_.shown[wedge.material]));
}

// Works out the new triangles. Returns false if any would fold over or become a sliver.
bool Collapser::reshape(std::uint32_t onto) {
    for (Wedge& wedge : std::span(wedges_).first(wedge_count_)) {
        wedge.new_area = 0;
        wedge.target = wedge.nearest_face = none;
        wedge.outside = infinity;
    }
    for (std::uint32_t b = 0; b < ring_size_; ++b) {
        const RingFace& face = ring_[b];
        Wedge& wedge = wedges_[face.wedge];
        if (face.is_along(onto)) {
            wedge.target =
                surface_.vertex_at(face.next_point == onto ? next_corner(face.corner) : previous_corner(face.corner));
            continue;
        }
        const Vec3 normal = cross(face.next - move_, face.previous - move_);
        const float area = length(normal) / 2;
        if (!(dot(normal, face.normal) > 4 * least_turn_cosine * area * face.area)) return false;
        // Along a border or a seam, small turns can add up to a *fin*: a thin triangle that stands on edge between
        // three of its points. The vertex's normal, which never turns, catches that.
        const float longest = std::max(length_squared(face.next - move_), length_squared(face.previous - move_));
        const bool is_thin = 2 * area < fin_thickness * std::max(longest, length_squared(face.next - face.previous));
        const float upright = dot(normal, wedge.normal) / (2 * area);
        if (upright < (is_thin ? least_fin_cosine : least_turn_cosine) &&
            upright < dot(face.normal, wedge.normal) / (2 * face.area) - 0.01F)
            return false;
        if (2 * area < least_thickness * longest &&
            area * std::max(length_squared(face.next), length_squared(face.previous)) < face.area * longest / 2)
            return false;
        wedge.new_area += area;
        const Vec3 weights = weights_of_zero(move_, face.next, face.previous, normal);
        const float outside = std::max({-weights.x, -weights.y, -weights.z});
        if (outside < wedge.outside)
            std::tie(wedge.outside, wedge.weights, wedge.nearest_face) = std::tuple(outside, weights, b);
    }
    return true;
}

float Collapser::squared_gap_to(const RingFace& face, Vec3 weights) const {
    if (std::min({weights.x, weights.y, weights.z}) >= 0)
        return length_squared(move_ * weights.x + face.next * weights.y + face.previous * weights.z);
    return std::min({squared_distance_of_zero(move_, face.next), squared_distance_of_zero(move_, face.previous),
                     squared_distance_of_zero(face.next, face.previous)});
}

// Returns infinity if the collapse is not allowed. Once the cost is past the limit, the rest of it is not worked out.
float Collapser::cost_of(std::uint32_t onto, float limit) {
    for (std::uint32_t b = wedge_count_ == 0 ? 0 : ring_size_; b < ring_size_; ++b) add_face(b);
    const Surface::Point& own = surface_.points[point_];
    move_ = surface_.points[onto].position - own.position;
    if (!reshape(onto)) return infinity;

    const std::span wedges = std::span(wedges_).first(wedge_count_);
    float gap = infinity;
    float moved_area = 0;
    float old_area = 0;
    lost_area_ = lift_ = 0;
    for (const Wedge& wedge : wedges) {
        lost_area_ += wedge.old_area - wedge.new_area;
        moved_area += std::abs(wedge.old_area - wedge.new_area);
        old_area += wedge.old_area;
        if (wedge.nearest_face == none) continue;
        const RingFace& face = ring_[wedge.nearest_face];
        gap = std::min(gap, squared_gap_to(face, wedge.weights));
        if (clearance_ < infinity)
            lift_ = std::max(
                lift_, length(move_ * wedge.weights.x + face.next * wedge.weights.y + face.previous * wedge.weights.z));
    }
    // If no triangle is left, the point was the tip of an ear, and what remains is the edges across from it.
    for (std::uint32_t b = gap < infinity ? ring_size_ : 0; b < ring_size_; ++b)
        gap = std::min(gap, squared_distance_of_zero(ring_[b].next, ring_[b].previous));
    const Surface::Component& component = surface_.components[own.component];
    if (component.is_free && component.area - lost_area_ < component.original_area * least_area_share) return infinity;

    const float changed_area = std::max(std::abs(lost_area_), moved_area * contrast_);
    float cost = own.accumulated_error + gap * gap_weight + changed_area * area_weight +
                 (3 * lift_ > clearance_ + 1e-5F ? old_area * layer_weight : 0);
    if (own.is_on_border) cost += std::max(lost_area_, 0.0F) * opening_weight;
    for (Wedge& wedge : wedges) {
        if (cost <= limit && wedge.nearest_face != none) cost += attribute_cost(wedge, onto, limit);
    }
    return cost;
}

BarycentricPoint Collapser::place_on(const RingFace& face, const Vertex& tip, Vec3 weights) const {
    const std::vector<WorkingVertex>& vertices = surface_.mesh.vertices;
    return {{&tip, &vertices[surface_.vertex_at(next_corner(face.corner))],
             &vertices[surface_.vertex_at(previous_corner(face.corner))]},
            clamped_weights(weights)};
}

// The wedge's own vertex, taken along to the neighbour.
Vertex Collapser::carried_vertex(const Wedge& wedge) const {
    const RingFace& face = ring_[wedge.largest_face];
    const Vertex& own = surface_.mesh.vertices[wedge.vertex];
    return with_texcoords_at(
        own, place_on(face, own, weights_of_zero(-move_, face.next - move_, face.previous - move_, face.normal)));
}

// A wedge along the collapsing edge takes its own vertex at the other end. Any other has none there, and takes the most
// alike of those that there are, or else gets a new one.
float Collapser::attribute_cost(Wedge& wedge, std::uint32_t onto, float limit) {
    const std::vector<WorkingVertex>& vertices = surface_.mesh.vertices;
    const AttributeSet shown = surface_.shown[wedge.material];
    const RingFace& face = ring_[wedge.nearest_face];
    if (wedge.target != none)
        return squared_attribute_error(vertices[wedge.vertex], place_on(face, vertices[wedge.target], wedge.weights),
                                       wedge.new_area, shown);
    const Vertex wanted = carried_vertex(wedge);
    float least = limit * reuse_share * std::min(1.0F, 2.0F / static_cast<float>(wedge_count_));
    std::uint32_t previous = none;
    surface_.for_corners_at(onto, [&](std::uint32_t corner) {
        const std::uint32_t vertex = surface_.vertex_at(corner);
        if (surface_.mesh.triangles[corner / 3].material != wedge.material || std::exchange(previous, vertex) == vertex)
            return;
        // The change is whole at the tip of each triangle, and fades to nothing across it.
        const float cost =
            squared_attribute_error(wanted, place_on(face, vertices[vertex], {1, 0, 0}), wedge.new_area, shown);
        if (cost < least) std::tie(least, wedge.target) = std::pair(cost, vertex);
    });
    return wedge.target != none ? least : limit * made_vertex_share;
}

void Collapser::apply(std::uint32_t onto, float cost) {
    Surface::Point& own = surface_.points[point_];
    Surface::Point& other = surface_.points[onto];
    std::vector<WorkingVertex>& vertices = surface_.mesh.vertices;
    for (Wedge& wedge : std::span(wedges_).first(wedge_count_)) {
        if (wedge.target != none || wedge.nearest_face == none) continue;
        WorkingVertex made{carried_vertex(wedge), none, vertices[surface_.vertex_at(other.first_corner)].point};
        made.position = other.position;
        wedge.target = count_of(vertices);
        vertices.push_back(made);
    }
    for (const RingFace& face : std::span(ring_).first(ring_size_)) {
        if (face.is_along(onto)) {
            surface_.remove(face.corner / 3);
            continue;
        }
        surface_.vertex_at(face.corner) = wedges_[face.wedge].target;
        surface_.corners[face.corner] = {onto, std::exchange(other.first_corner, face.corner)};
        surface_.mesh.triangles[face.corner / 3].clearance = std::max(0.0F, clearance_ - 2 * lift_);
    }
    other.quadric.absorb(own.quadric, move_);
    other.weight += own.weight;
    other.is_on_border |= own.is_on_border;
    other.accumulated_error = std::max(other.accumulated_error, cost * accumulated_share);
    surface_.components[own.component].area -= lost_area_;
    own.first_corner = none;
}

}  // namespace leafbin
