// Merges coplanar opaque triangles into convex polygons, after Hertel and Mehlhorn: the edge between two faces is
// removed if the merged face would be convex at both of its ends. Only edges that two triangles share exactly are
// removed, so no polygon covers more than its triangles do.
//
//    +---+---+          +-------+
//    | / | / |    =>    |       |
//    +---+---+          +-------+
#pragma once

#include "compiler/model/soup.h"
#include "compiler/model/tolerance.h"

namespace leafbin {

/// How far an outline that passes through `position` may miss being flat and convex. It is about the size of rounding
/// errors.
inline float outline_slack(Tolerance tolerance, Vec3 position) {
    return tolerance.at(position) / 4;
}

class ConvexFaces {
public:
    ConvexFaces(const Soup& soup, std::span<const Material> materials, Tolerance tolerance);

    /// A face is known by the number of one of its triangles. Returns `none` for a triangle that is not opaque.
    std::uint32_t face_of(std::uint32_t triangle) const { return face_[triangle]; }
    float area(std::uint32_t face) const { return areas_[face]; }
    Vec3 normal(std::uint32_t face) const { return normals_[face]; }

    /// Calls visit(point, smooth) around a face, anticlockwise. `smooth` says that the surface carries on, nearly
    /// flat, over the edge that leaves the point.
    template <class Visit>
    void for_outline(std::uint32_t face, Visit visit) const {
        std::uint32_t corner = start_[face];
        do {
            const std::uint32_t other = opposite_[corner];
            visit(soup_.point_at(corner), other != none && dot(normals_[other / 3], normals_[corner / 3]) > 0.7F);
            corner = next_[corner];
        } while (corner != start_[face]);
    }

private:
    struct Seam {
        float squared_length;
        std::uint32_t corner;
    };

    std::vector<Seam> pair_edges(std::span<const Material> materials);
    std::uint32_t find(std::uint32_t triangle);
    bool try_merge(std::uint32_t corner);
    Vec3 position(std::uint32_t corner) const { return soup_.points[soup_.point_at(corner)]; }

    const Soup& soup_;
    Tolerance tolerance_;
    // These have an entry for each triangle. `face_` is a union-find forest, and `start_` is a corner on the face's
    // outline.
    std::vector<Vec3> normals_;
    std::vector<float> areas_;
    std::vector<std::uint32_t> face_;
    std::vector<std::uint32_t> start_;
    // These have an entry for each corner, and link the corners into outlines like half-edges.
    std::vector<std::uint32_t> next_;
    std::vector<std::uint32_t> previous_;
    std::vector<std::uint32_t> opposite_;
};

}  // namespace leafbin
