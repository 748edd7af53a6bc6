// An edge collapse moves one point onto a neighbour, and removes the triangles between them. All of the point's
// vertices go together, so a surface that was watertight stays so, across hard edges and materials too.
//
//     a---b           a---b
//    / \ / \           \  | \       u moves onto v.
//   e---u---v    =>   e-------v
//    \ / \ /           /  | /
//     d---c           d---c
#pragma once

#include <optional>

#include "compiler/lod/simplifier/attribute_error.h"
#include "compiler/lod/simplifier/surface.h"

namespace leafbin {

/// Collapses the points of one surface, one at a time.
class Collapser {
public:
    explicit Collapser(Surface& surface) : surface_(surface) {}

    /// Collapses the point if that can be done within the squared error `limit`, and returns nothing. Otherwise it
    /// returns the least limit that might allow it.
    std::optional<float> try_point(std::uint32_t point, float limit);
    /// The points around the one that was last tried.
    std::span<const std::pair<float, std::uint32_t>> neighbours() const {
        return std::span(neighbours_).first(neighbour_count_);
    }

private:
    /// One of the triangles around the point. Positions are relative to the point.
    struct RingFace {
        std::uint32_t corner;
        std::uint32_t next_point, previous_point;
        Vec3 next, previous, normal;
        float area;
        std::uint32_t wedge;

        /// True if it has the edge to this neighbour, and so goes when that collapses.
        bool is_along(std::uint32_t neighbour) const { return next_point == neighbour || previous_point == neighbour; }
    };

    /// The faces that have one vertex and material at the point.
    struct Wedge {
        std::uint32_t vertex, material;
        float old_area;
        std::uint32_t largest_face;
        /// That of its vertex.
        Vec3 normal;
        // The rest is about the collapse that is being tried.
        float new_area;
        /// The vertex that its faces get, or `none` if it must be made.
        std::uint32_t target;
        /// The face that then comes nearest to where the point was, and the weights of that place in it.
        std::uint32_t nearest_face;
        Vec3 weights;
        float outside;
    };

    bool gather(std::uint32_t point);
    void add_face(std::uint32_t index);
    float cost_of(std::uint32_t onto, float limit);
    bool reshape(std::uint32_t onto);
    float squared_gap_to(const RingFace& face, Vec3 weights) const;
    float contrast_to_first(const Wedge& wedge) const;
    float attribute_cost(Wedge& wedge, std::uint32_t onto, float limit);
    Vertex carried_vertex(const Wedge& wedge) const;
    BarycentricPoint place_on(const RingFace& face, const Vertex& tip, Vec3 weights) const;
    void apply(std::uint32_t onto, float cost);

    Surface& surface_;
    std::uint32_t point_ = 0;
    /// From the point to the neighbour that is being tried.
    Vec3 move_;
    /// How far that collapse lifts or sinks the surface, and how much area it takes away.
    float lift_ = 0;
    float lost_area_ = 0;
    float clearance_ = infinity;
    /// How unlike the point's wedges look, from 0 to 1.
    float contrast_ = 0;
    std::array<RingFace, max_valence> ring_;
    std::array<Wedge, max_valence> wedges_;
    /// Each with its rank, which is lower for a likelier collapse.
    std::array<std::pair<float, std::uint32_t>, std::size_t{2} * max_valence + 1> neighbours_;
    std::uint32_t ring_size_ = 0;
    std::uint32_t wedge_count_ = 0;
    std::uint32_t neighbour_count_ = 0;
};

}  // namespace leafbin
