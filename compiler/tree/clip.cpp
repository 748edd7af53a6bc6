// Cuts triangles at the planes of the tree's cells, so that no leaf reaches into another.
//
// A cut through one triangle puts a new point on an edge that its neighbour shares, which is a T-junction. So the
// fragments stay convex polygons until the end, and each of their edges remembers which straight *line* it is part of.
// stitch() then gives every edge all the points on its line, and no search is needed.

#include <map>

#include "compiler/model/attributes.h"
#include "compiler/model/edges.h"
#include "compiler/model/split_edges.h"
#include "compiler/tree/splits.h"
#include "compiler/tree/stage.h"

namespace leafbin {
namespace {

// Cutting stops where it would make more than this many fragments for each triangle, as it would among long slivers.
constexpr double fragments_per_triangle = 2;
// This many more fragments are allowed in all, so that a small level is always cut in full.
constexpr double spare_fragments = 4096;
// A cell with no more polygons than this is not cut just because they will become too many triangles.
constexpr std::size_t few_polygons = 8;
// A cell is small if it holds fewer polygons than would fill this many leaves.
constexpr std::size_t leaves_in_small_cell = 4;
// A small cell is left whole if its plane would cut more than one in this many of its polygons. Cutting would then add
// triangles faster than it separates them.
constexpr std::size_t polygons_per_cut = 4;

struct PolygonCorner {
    std::uint32_t vertex = 0;
    /// The line of the edge that leaves this corner.
    std::uint32_t line = none;
};

struct Polygon {
    std::vector<PolygonCorner> corners;
    std::uint32_t tag = 0;
};

class Clipper {
public:
    Clipper(Soup& soup, Tolerance tolerance, const CompileOptions& options)
        : soup_(soup), tolerance_(tolerance), options_(options) {
        for (const Vec3 point : soup.points) exact_.push_back(DVec3(point));
        for (const Triangle& t : soup.triangles)
            polygons_.push_back({{{t.vertices[0]}, {t.vertices[1]}, {t.vertices[2]}}, t.tag});
        const Edges edges(soup);
        for (std::uint32_t low = 0; low < soup.points.size(); ++low) {
            edges.for_each_from(low, [&](std::span<const EdgeUse> uses) {
                const std::uint32_t line = add_line(low, uses[0].high);
                for (const EdgeUse use : uses) polygons_[use.triangle()].corners[use.corner() % 3].line = line;
            });
        }
    }

    std::vector<CutPlane> run(std::span<const DetailArea> areas) {
        std::vector<TreeItem> items;
        items.reserve(polygons_.size());
        for (std::uint32_t p = 0; p < polygons_.size(); ++p) items.push_back(item_for(p));
        for (const DetailArea& area : areas) items.push_back({.bounds = area.bounds, .is_area = true});
        const Cell root = root_cell(options_.tree, bounds_of(items));
        const double allowance = static_cast<double>(items.size()) * (fragments_per_triangle - 1) + spare_fragments;
        divide(std::move(items), root, allowance);
        stitch();
        return std::move(cuts_);
    }

private:
    std::uint32_t point_of(PolygonCorner corner) const { return soup_.point_of[corner.vertex]; }

    std::uint32_t add_line(std::uint32_t from, std::uint32_t to) {
        line_axes_.push_back(static_cast<std::uint8_t>(largest_axis(abs_each(Vec3(exact_[to] - exact_[from])))));
        return count_of(line_axes_) - 1;
    }

    TreeItem item_for(std::uint32_t polygon) const {
        TreeItem item{{}, polygon};
        for (const PolygonCorner corner : polygons_[polygon].corners) item.bounds.add(soup_.points[point_of(corner)]);
        return item;
    }

    // Returns -1 below the plane, 1 above it, and 0 on it. The plane has a thickness, so that no cut makes a fragment
    // too thin to survive welding.
    int side_of(float coordinate, AxisPlane plane) const {
        if (coordinate < plane.at - thickness_) return -1;
        return coordinate > plane.at + thickness_ ? 1 : 0;
    }

    // A polygon becomes several triangles, and its neighbours' cuts add about half as many again.
    bool will_fit_leaf(std::span<const TreeItem> items) const {
        if (!fits_leaf(items, options_)) return false;
        std::size_t triangles = 0;
        for (const TreeItem& item : items) triangles += item.is_area ? 0 : polygons_[item.id].corners.size() - 2;
        return items.size() <= few_polygons || triangles * 3 / 2 <= options_.leaf_triangles;
    }

    // Cuts a cell's polygons, making at most `allowance` new fragments. Returns the cell's CutPlane, or `none` if it is
    // left whole.
    std::uint32_t divide(std::vector<TreeItem> items, const Cell& cell, double allowance) {
        const bool is_done = cell.cuts >= options_.max_depth || will_fit_leaf(items);
        const std::optional<AxisPlane> plane = is_done ? std::nullopt : cell_plane(options_.tree, cell, items);
        if (!plane) return none;
        thickness_ = 2 * tolerance_.within(bounds_of(items));
        const auto straddles = [&](const TreeItem& item) {
            return !item.is_area && side_of(item.bounds.min[plane->axis], *plane) < 0 &&
                   side_of(item.bounds.max[plane->axis], *plane) > 0;
        };
        const auto straddling = static_cast<std::size_t>(std::ranges::count_if(items, straddles));
        allowance -= static_cast<double>(straddling);
        const bool is_small = items.size() < leaves_in_small_cell * options_.leaf_triangles;
        const bool is_futile = is_small && straddling * polygons_per_cut > items.size();
        if (allowance < 0 || is_futile) return none;

        std::array<std::vector<TreeItem>, 2> sides;
        for (const TreeItem& item : items) {
            if (straddles(item)) {
                const std::uint32_t above = cut(item.id, *plane);
                sides[0].push_back(item_for(item.id));
                sides[1].push_back(item_for(above));
            } else {
                sides[is_below(item, *plane) ? 0 : 1].push_back(item);
            }
        }
        items = {};
        const std::uint32_t index = count_of(cuts_);
        cuts_.push_back({*plane});
        const double each = allowance / static_cast<double>(sides[0].size() + sides[1].size());
        for (std::size_t side = 0; side < 2; ++side) {
            const double share = each * static_cast<double>(sides[side].size());
            const std::uint32_t child = divide(std::move(sides[side]), cell.side(*plane, side == 1), share);
            cuts_[index].sides[side] = child;
        }
        return index;
    }

    std::uint32_t add_crossing(PolygonCorner from, PolygonCorner to, AxisPlane plane) {
        assert(from.line != none && "every edge is on a line");
        const DVec3 a = exact_[point_of(from)];
        const DVec3 b = exact_[point_of(to)];
        const double share = (plane.at - a[plane.axis]) / (b[plane.axis] - a[plane.axis]);
        // All triangles on a line share one point where it crosses the plane. Otherwise stitching would give each of
        // them the nearly equal points of all the others.
        const auto [crossing, is_new] = crossings_.try_emplace({from.line, plane.axis, plane.at}, count_of(exact_));
        if (is_new) {
            exact_.push_back(a + (b - a) * share);
            soup_.points.push_back(Vec3(exact_.back()));
        }
        const Vertex vertex = mix(soup_.vertices[from.vertex], soup_.vertices[to.vertex], static_cast<float>(share));
        return soup_.add_vertex(vertex, crossing->second);
    }

    // Leaves the part below the plane in place, and returns the part above.
    std::uint32_t cut(std::uint32_t index, AxisPlane plane) {
        const std::vector<PolygonCorner> corners = std::move(polygons_[index].corners);
        const auto side_at = [&](PolygonCorner corner) {
            return side_of(soup_.points[point_of(corner)][plane.axis], plane);
        };
        std::vector<PolygonCorner> ring;
        for (std::size_t k = 0; k < corners.size(); ++k) {
            const PolygonCorner next = corners[(k + 1) % corners.size()];
            ring.push_back(corners[k]);
            if (side_at(corners[k]) * side_at(next) < 0)
                ring.push_back({add_crossing(corners[k], next, plane), corners[k].line});
        }
        // The part above runs from the corner before its first to the corner after its last; both are on the plane.
        std::rotate(ring.begin(), std::ranges::min_element(ring, {}, side_at), ring.end());
        const auto is_above = [&](PolygonCorner corner) { return side_at(corner) > 0; };
        assert(side_at(ring.front()) < 0 && std::ranges::any_of(ring, is_above) && "the polygon straddles the plane");
        std::rotate(ring.begin(), std::ranges::find_if(ring, is_above) - 1, ring.end());
        const auto end = std::find_if_not(ring.begin() + 1, ring.end(), is_above);
        assert(end != ring.end() && "a corner on the plane ends the part above");
        const std::uint32_t line = add_line(point_of(ring.front()), point_of(*end));
        Polygon above{{ring.begin(), end}, polygons_[index].tag};
        above.corners.push_back({end->vertex, line});
        polygons_[index].corners.assign(end, ring.end());
        polygons_[index].corners.push_back({ring.front().vertex, line});
        polygons_.push_back(std::move(above));
        return count_of(polygons_) - 1;
    }

    // Turns the polygons back into triangles, and splits each edge at every point that any polygon has on its line.
    void stitch() {
        Buckets<std::uint32_t> points_on(line_axes_.size(), [&](auto add) {
            for (const Polygon& polygon : polygons_) {
                for (std::size_t k = 0; k < polygon.corners.size(); ++k) {
                    add(polygon.corners[k].line, point_of(polygon.corners[k]));
                    add(polygon.corners[k].line, point_of(polygon.corners[(k + 1) % polygon.corners.size()]));
                }
            }
        });
        const auto along = [&](std::uint32_t line) {
            return
                [this, axis = line_axes_[line]](std::uint32_t point) { return std::pair(exact_[point][axis], point); };
        };
        std::vector<std::size_t> distinct;
        for (std::uint32_t line = 0; line < points_on.size(); ++line) {
            const std::span<std::uint32_t> points = points_on[line];
            std::ranges::sort(points, {}, along(line));
            distinct.push_back(std::unique(points.begin(), points.end()) - points.begin());
        }

        std::vector<TJunction> junctions;
        std::vector<std::uint32_t> between;
        const auto add_junctions = [&](PolygonCorner from, PolygonCorner to, std::uint32_t corner) {
            const auto place = along(from.line);
            const std::pair start = place(point_of(from));
            const std::pair end = place(point_of(to));
            if (start == end) return;
            const std::span<const std::uint32_t> on_line = points_on[from.line].first(distinct[from.line]);
            between.assign(std::ranges::upper_bound(on_line, std::min(start, end), {}, place),
                           std::ranges::lower_bound(on_line, std::max(start, end), {}, place));
            if (end < start) std::ranges::reverse(between);
            for (std::uint32_t k = 0; k < between.size(); ++k) junctions.push_back({corner, k, between[k]});
        };
        soup_.triangles.clear();
        for (const auto& [corners, tag] : polygons_) {
            for (std::size_t k = 1; k + 1 < corners.size(); ++k) {
                const std::uint32_t first = count_of(soup_.triangles) * 3;
                soup_.triangles.push_back({{corners[0].vertex, corners[k].vertex, corners[k + 1].vertex}, tag});
                if (k == 1) add_junctions(corners[0], corners[1], first);
                add_junctions(corners[k], corners[k + 1], first + 1);
                if (k + 2 == corners.size()) add_junctions(corners[k + 1], corners[0], first + 2);
            }
        }
        split_edges(soup_, junctions);
    }

    Soup& soup_;
    Tolerance tolerance_;
    /// A point within this many metres of the plane that is being cut along counts as on it.
    float thickness_ = 0;
    const CompileOptions& options_;
    /// The soup's points before rounding.
    std::vector<DVec3> exact_;
    /// The axis that each line runs most along.
    std::vector<std::uint8_t> line_axes_;
    /// The point where a line meets a plane. The key is the line, and the plane's axis and coordinate.
    std::map<std::tuple<std::uint32_t, std::uint32_t, float>, std::uint32_t> crossings_;
    std::vector<Polygon> polygons_;
    std::vector<CutPlane> cuts_;
};

}  // namespace

void clip_to_cells(LevelDraft& draft, Context& context) {
    if (!context.options().clip) return;
    context.begin_stage("clip");
    const std::size_t before = draft.soup.triangles.size();
    draft.cuts = Clipper(draft.soup, draft.tolerance, context.options()).run(draft.detail_areas);
    context.count("triangles added by clipping", draft.soup.triangles.size() - before);
}

}  // namespace leafbin
