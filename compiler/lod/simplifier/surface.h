// A working mesh while it is being simplified, with its adjacency (which triangles meet at each point), the error
// quadric of each point, and its connected components.
#pragma once

#include <cassert>
#include <functional>

#include "compiler/lod/simplifier/quadric.h"
#include "compiler/lod/simplifier/working_mesh.h"
#include "compiler/support/corners.h"

namespace leafbin {

/// A point with more triangles than this is not collapsed, which bounds the work for each point.
inline constexpr std::uint32_t max_valence = 48;

struct Surface {
    /// The arguments are those of Simplifier's constructor.
    Surface(WorkingMesh from, std::span<const AttributeSet> shown_by_material,
            const std::function<bool(std::uint32_t)>& is_locked);

    struct Point {
        Vec3 position;
        /// The head of a linked list of the corners at the point. The list may include corners of removed triangles.
        std::uint32_t first_corner = none;
        /// The planes of the original triangles around this point, and around every point that was collapsed onto it.
        Quadric quadric;
        /// The total area of those triangles. Dividing the quadric's sum by it gives a mean squared distance.
        float weight = 0;
        /// The squared error that earlier collapses have left around the point. A later collapse pays it again.
        float accumulated_error = 0;
        /// An index into `components`.
        std::uint32_t component = 0;
        /// The value of `visit_count` when the point was last listed as a neighbour, so that no list has it twice.
        std::uint32_t last_visit = 0;
        bool is_locked = false;
        /// True if the point, or one that was collapsed onto it, has an edge with a triangle on only one side.
        bool is_on_border = false;
    };

    /// A connected component: triangles that are joined to each other through shared points.
    struct Component {
        /// The area before any collapse, or just after thinning last scaled the component.
        float original_area = 0;
        float area = 0;
        /// True if none of its points is locked, so that it can be scaled or removed without opening a crack.
        bool is_free = true;
    };

    /// Corner 3t + k is corner k of triangle t.
    struct Corner {
        /// An index into `points`. In the first corner of a triangle, `none` marks the triangle as removed.
        std::uint32_t point = 0;
        /// The next corner in that point's list.
        std::uint32_t next = none;
    };

    bool is_removed(std::uint32_t triangle) const { return corners[std::size_t{3} * triangle].point == none; }
    void remove(std::uint32_t triangle) {
        assert(!is_removed(triangle) && "the triangle would be subtracted from the count twice");
        corners[std::size_t{3} * triangle].point = none;
        --triangle_count;
    }
    std::uint32_t& vertex_at(std::uint32_t corner) { return mesh.triangles[corner / 3].vertices[corner % 3]; }
    Vec3 position_at(std::uint32_t corner) const {
        assert(!is_removed(corner / 3));
        return points[corners[corner].point].position;
    }
    /// Returns the triangle's normal, with a length of twice its area.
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
                assert(corners[*link].point == point && "a corner is in the list of the point that it is at");
                visit(*link);
                link = &corners[*link].next;
            }
        }
    }

    /// Returns the triangles that are left, with just the vertices that they use.
    WorkingMesh result() const;

    /// Removed triangles and unused vertices stay in this mesh, so that no index changes.
    WorkingMesh mesh;
    /// For each material, the attributes that make a difference to how it looks.
    std::span<const AttributeSet> shown;
    std::vector<Point> points;
    std::vector<Corner> corners;
    std::vector<Component> components;
    /// How many triangles have not been removed.
    std::uint32_t triangle_count = 0;
    /// How many times the neighbours of a point have been listed.
    std::uint32_t visit_count = 0;

private:
    /// A border edge has no triangle on its other side. At a seam, the material or an attribute changes.
    enum class EdgeKind { inner, seam, border };

    void find_points(const std::function<bool(std::uint32_t)>& is_locked);
    void link_corners();
    void build_quadrics();
    void find_components();
    EdgeKind kind_of_edge(std::uint32_t corner, std::span<const std::uint32_t> around) const;
};

}  // namespace leafbin
