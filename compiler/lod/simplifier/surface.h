// A mesh while it is being simplified: which triangles meet at each point, and what each point has absorbed so far.
#pragma once

#include <functional>

#include "compiler/lod/simplifier/quadric.h"
#include "compiler/lod/simplifier/working_mesh.h"
#include "compiler/support/corners.h"

namespace leafbin {

/// A point with more triangles than this stays where it is. That keeps each step's work bounded.
inline constexpr std::uint32_t max_valence = 48;

struct Surface {
    /// `shown` has, for each material, the attributes that make a difference to how it looks.
    Surface(WorkingMesh from, std::span<const AttributeSet> shown_by_material,
            const std::function<bool(std::uint32_t)>& is_locked);

    struct Point {
        Vec3 position;
        /// The first of a list of the corners that are at it, which may include those of removed triangles.
        std::uint32_t first_corner = none;
        Quadric quadric;
        /// The area of the faces in the quadric.
        float weight = 0;
        /// The squared error that earlier collapses have left around it.
        float accumulated_error = 0;
        std::uint32_t component = 0;
        /// The `visit_count` at which it was last listed as some point's neighbour.
        std::uint32_t last_visit = 0;
        bool is_locked = false;
        bool is_on_border = false;
    };

    /// Triangles that are connected.
    struct Component {
        float original_area = 0;
        float area = 0;
        bool is_free = true;
    };

    /// Corner 3t + k is corner k of triangle t.
    struct Corner {
        std::uint32_t point = 0;
        /// The next corner at that point.
        std::uint32_t next = none;
    };

    bool is_removed(std::uint32_t triangle) const { return corners[std::size_t{3} * triangle].point == none; }
    void remove(std::uint32_t triangle) {
        corners[std::size_t{3} * triangle].point = none;
        --triangle_count;
    }
    std::uint32_t& vertex_at(std::uint32_t corner) { return mesh.triangles[corner / 3].vertices[corner % 3]; }
    Vec3 position_at(std::uint32_t corner) const { return points[corners[corner].point].position; }
    /// Its length is twice the triangle's area.
    Vec3 normal_of(std::uint32_t triangle) const {
        const Vec3 first = position_at(3 * triangle);
        return cross(position_at(3 * triangle + 1) - first, position_at(3 * triangle + 2) - first);
    }

    /// Calls visit(corner) for each corner at the point, and unlinks those of removed triangles on the way.
    template <class Visit>
    void for_corners_at(std::uint32_t point, Visit visit) {
        for (std::uint32_t* link = &points[point].first_corner; *link != none;) {
            if (is_removed(*link / 3)) {
                *link = corners[*link].next;
            } else {
                visit(*link);
                link = &corners[*link].next;
            }
        }
    }

    /// The triangles that are left, with just the vertices that they use.
    WorkingMesh result() const;

    WorkingMesh mesh;
    std::span<const AttributeSet> shown;
    std::vector<Point> points;
    std::vector<Corner> corners;
    std::vector<Component> components;
    std::uint32_t triangle_count = 0;
    std::uint32_t visit_count = 0;

private:
    void link_corners();
    void find_components();
    void add_planes();
    float weight_of_edge(std::uint32_t corner, std::span<const std::uint32_t> around) const;
};

}  // namespace leafbin
