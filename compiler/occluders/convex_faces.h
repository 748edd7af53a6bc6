// Merges coplanar opaque triangles into convex polygons, after Hertel and Mehlhorn: an edge goes if both of its
// ends stay convex. Only edges that two triangles share exactly go, so no polygon covers more than they do.
#pragma once

#include "compiler/core/soup.h"

namespace leafbin {

class ConvexFaces {
public:
    ConvexFaces(const Soup& soup, std::span<const Material> materials, float tolerance);

    /// A face goes by the number of one of its triangles. `none` for a triangle that is not opaque.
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
    float tolerance_;
    // For each triangle:
    std::vector<Vec3> normals_;
    std::vector<float> areas_;
    std::vector<std::uint32_t> face_;
    std::vector<std::uint32_t> start_;
    // For each corner:
    std::vector<std::uint32_t> next_;
    std::vector<std::uint32_t> previous_;
    std::vector<std::uint32_t> opposite_;
};

}  // namespace leafbin
