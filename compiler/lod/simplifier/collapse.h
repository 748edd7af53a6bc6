// A half-edge collapse moves one point onto a neighbour, and removes the triangles between them. All of the point's
// vertices move together, so a surface that was watertight stays so, across hard edges and materials too.
//
//     a---b           a---b
//    / \ / \           \  | \       u moves onto v.
//   e---u---v    =>   e-------v
//    \ / \ /           /  | /
//     d---c           d---c
//
// The triangles around the point are its *one-ring*. They are divided into *wedges*, each of which has one vertex and
// one material at the point. A point in the middle of a smooth surface has one wedge, and a corner of a box has three.
#pragma once

#include <compare>
#include <optional>

#include "compiler/lod/simplifier/attribute_error.h"
#include "compiler/lod/simplifier/surface.h"

namespace leafbin {

/// Collapses the points of one surface, one at a time. Every cost and limit is a squared error.
class Collapser {
public:
    struct Neighbour {
        /// A quick estimate of the cost of collapsing onto this neighbour. The lowest is tried first.
        float rank;
        std::uint32_t point;

        friend auto operator<=>(const Neighbour&, const Neighbour&) = default;
    };

    explicit Collapser(Surface& surface) : surface_(surface) {}

    /// Collapses the point if that costs no more than `limit`, and returns nothing. Otherwise it returns the least
    /// limit that might allow a collapse.
    std::optional<float> try_point(std::uint32_t point, float limit);
    /// After a collapse, the points that were around the collapsed one.
    std::span<const Neighbour> neighbours() const { return std::span(neighbours_).first(neighbour_count_); }

private:
    /// One triangle of the one-ring.
    struct RingFace {
        /// The triangle's corner at the point that is being tried.
        std::uint32_t corner;
        /// The points of the triangle's other two corners.
        std::uint32_t next_point, previous_point;
        /// The positions of those two points, relative to the point that is being tried.
        Vec3 next, previous;
        /// The normal's length is twice the area.
        Vec3 normal;
        float area;
        /// An index into `wedges_`.
        std::uint32_t wedge;

        /// True if the triangle has the edge to this neighbour, so that collapsing that edge removes it.
        bool has_edge_to(std::uint32_t neighbour) const {
            return next_point == neighbour || previous_point == neighbour;
        }
    };

    struct Wedge {
        std::uint32_t vertex;
        std::uint32_t material;
        /// The area of the wedge's faces before the collapse.
        float old_area;
        /// The index in `ring_` of the wedge's largest face, from which texture coordinates are extrapolated.
        std::uint32_t largest_face;
        /// The shading normal of the wedge's vertex.
        Vec3 normal;

        // The other fields describe the collapse that is being tried.

        /// The area of the wedge's faces after the collapse.
        float new_area;
        /// The vertex at the neighbour that replaces the wedge's own, or `none` if none has been chosen.
        std::uint32_t target;
        /// The index in `ring_` of the face that, after the collapse, best covers the point's old position. It is
        /// `none` if the collapse removes all of the wedge's faces.
        std::uint32_t nearest_face;
        /// The barycentric weights of the point's old position in that face.
        Vec3 weights;
        /// The lowest of those weights, negated. It is positive if the old position is outside the face.
        float outside;
    };

    std::span<const RingFace> ring() const { return std::span(ring_).first(ring_size_); }
    std::span<Wedge> wedges() { return std::span(wedges_).first(wedge_count_); }

    bool gather_ring(std::uint32_t point);
    void measure_ring();
    std::uint32_t wedge_for(std::uint32_t face_index);
    float contrast_to_first(const Wedge& wedge) const;
    float cost_of(std::uint32_t onto, float limit);
    bool reshape(std::uint32_t onto);
    bool keeps_good_shape(const RingFace& face, Vec3 new_normal, float new_area) const;
    float squared_distance_to_new_surface();
    Vec3 position_in(const RingFace& face, Vec3 weights) const;
    float attribute_cost(Wedge& wedge, std::uint32_t onto, float limit);
    Vertex extrapolated_vertex(const Wedge& wedge) const;
    BarycentricPoint place_on(const RingFace& face, const Vertex& tip, Vec3 weights) const;
    void apply(std::uint32_t onto, float cost);

    Surface& surface_;

    // These members describe the point that is being tried.

    std::uint32_t point_ = 0;
    std::array<RingFace, max_valence> ring_;
    std::uint32_t ring_size_ = 0;
    std::array<Wedge, max_valence> wedges_;
    /// Zero until measure_ring() has run for the point.
    std::uint32_t wedge_count_ = 0;
    /// Each face has two neighbours. The last slot is spare, for gather_ring() to write a duplicate into.
    std::array<Neighbour, std::size_t{2} * max_valence + 1> neighbours_;
    std::uint32_t neighbour_count_ = 0;
    /// The least clearance of the ring's triangles.
    float clearance_ = infinity;
    /// How different the wedges look, from 0 for all alike to 1 for different materials.
    float contrast_ = 0;

    // These members describe the collapse that is being tried.

    /// The vector from the point to the neighbour.
    Vec3 move_;
    /// How far the collapse raises or lowers the surface at the point. It is measured only near a layer.
    float lift_ = 0;
    /// The area of the ring before the collapse, less its area afterwards.
    float lost_area_ = 0;
};

}  // namespace leafbin
