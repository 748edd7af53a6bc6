// Finds the inside of a map by the method of qbsp, in id Software's Quake tools. A BSP tree of the sealing faces cuts
// space into convex *cells*, each of which is wholly solid or wholly open. Where two cells touch there is a *portal*,
// which is open unless its middle is in a solid. A flood fill from the entities, through the open portals, finds the
// cells that can be reached.
#include "compiler/import/map/outside.h"

#include <queue>
#include <utility>

#include "compiler/support/buckets.h"
#include "compiler/support/parallel.h"
#include "schemas/records.h"

namespace leafbin {
namespace {

// Map units. Even a very thin portal can be a leak, so portals are cut with no more tolerance than rounding needs.
constexpr double portal_rounding = 1e-7;
// With more walls than this, space is simply halved, which keeps the tree shallow and the time in proportion.
constexpr std::size_t most_walls_to_weigh = 48;
// The most walls whose planes are tried for one split.
constexpr std::size_t planes_weighed = 8;
// In choosing a plane, cutting a wall in two costs as much as this many walls on the fuller side.
constexpr std::size_t cut_wall_cost = 4;
// Building is recursive, so the depth is limited to what the stack can hold.
constexpr std::size_t max_cell_depth = 2000;
// Map units between the box around the walls and the edge of the space that is cut into cells.
constexpr float outside_margin = 32;
// An entity that stands on a floor has its origin in the floor's plane, so it is lifted by this many tolerances.
constexpr double lift_in_tolerances = 100;
constexpr std::size_t splits_per_task = 64;
constexpr std::size_t filled_solids_per_task = 32;

// A point that is certain to be outside the map, given a box around all of its walls.
DVec3 point_outside(const Box& sealed) {
    return DVec3(sealed.min - Vec3{1, 1, 1});
}

// A fragment of a sealing face.
struct Wall {
    Plane plane;
    Polygon polygon;
};

struct Portal {
    std::array<std::uint32_t, 2> cells{};
    DVec3 center;
};

class Cells {
public:
    Cells(std::vector<Wall> walls, const Box& around, double tolerance) : tolerance_(tolerance) {
        for (std::size_t axis = 0; axis < 3; ++axis) {
            DVec3 normal;
            normal[axis] = 1;
            region_.insert(region_.end(), {{normal, around.max[axis]}, {-normal, -around.min[axis]}});
        }
        root_ = build(std::move(walls));
        assert(cell_count_ == splits_.size() + 1);
    }

    std::uint32_t count() const { return cell_count_; }

    std::uint32_t cell_at(DVec3 point) const {
        std::uint32_t link = root_;
        while (!is_leaf(link)) {
            const Split& own = splits_[link];
            link = own.plane.height_of(point) >= 0 ? own.children[0] : own.children[1];
        }
        return leaf_index(link);
    }

    /// Calls visit(cell, fragment) for the cells that touch the side of the polygon that `normal` points out of.
    template <class Visit>
    void for_cells_facing(const Polygon& polygon, DVec3 normal, const Visit& visit) const {
        descend(root_, polygon, normal, tolerance_, visit);
    }

    /// Returns the portals for which is_open(center) is true. Each split's polygon is pushed down both of its subtrees,
    /// which cuts it into fragments that have one cell on each side.
    template <class IsOpen>
    std::vector<Portal> portals(const IsOpen& is_open) const {
        return collect<Portal>(splits_.size(), splits_per_task, [&](std::uint32_t s, std::vector<Portal>& found) {
            const Split& own = splits_[s];
            if (own.polygon.empty()) return;
            const auto add_portals_of = [&](std::uint32_t front, const Polygon& fragment) {
                const auto add_portal = [&](std::uint32_t back, const Polygon& shared) {
                    assert(front != back);
                    const DVec3 center = center_of(shared);
                    if (is_open(center)) found.push_back({{front, back}, center});
                };
                descend(own.children[1], fragment, -own.plane.normal, portal_rounding, add_portal);
            };
            descend(own.children[0], own.polygon, own.plane.normal, portal_rounding, add_portals_of);
        });
    }

private:
    struct Split {
        Plane plane;
        /// The part of the plane that is inside the region that it splits.
        Polygon polygon;
        /// The subtrees in front of the plane and behind it. Each is the index of a split, or of a cell with leaf_flag
        /// set.
        std::array<std::uint32_t, 2> children{};
    };

    struct SideCounts {
        std::size_t on = 0;
        std::size_t front = 0;
        std::size_t back = 0;
        std::size_t both = 0;
    };

    // Calls visit(cell, fragment) for the cells under `link` that the polygon is in. A polygon that lies in a split's
    // plane goes to the side that `normal` points to.
    template <class Visit>
    void descend(std::uint32_t link, const Polygon& polygon, DVec3 normal, double tolerance, const Visit& visit) const {
        while (!is_leaf(link)) {
            const Split& own = splits_[link];
            const Side side = side_of(polygon, own.plane, tolerance);
            if (side == Side::both) {
                const auto [front, back] = split(polygon, own.plane, tolerance);
                descend(own.children[0], front, normal, tolerance, visit);
                return descend(own.children[1], back, normal, tolerance, visit);
            }
            const bool is_in_front = side == Side::front || (side == Side::on && dot(normal, own.plane.normal) > 0);
            link = own.children[is_in_front ? 0 : 1];
        }
        visit(leaf_index(link), polygon);
    }

    SideCounts count_sides(std::span<const Wall> walls, const Plane& plane) const {
        SideCounts counts;
        for (const Wall& wall : walls) {
            switch (side_of(wall.polygon, plane, tolerance_)) {
                case Side::on: ++counts.on; break;
                case Side::front: ++counts.front; break;
                case Side::back: ++counts.back; break;
                case Side::both: ++counts.both; break;
            }
        }
        return counts;
    }

    // An axis-aligned plane through the middle of the walls, or nothing if it would cut too many of them.
    std::optional<Plane> halving_plane(std::span<const Wall> walls) const {
        Box centers;
        for (const Wall& wall : walls) centers.add(Vec3(center_of(wall.polygon)));
        const std::size_t axis = largest_axis(centers.size());
        Plane plane{{}, centers.center()[axis]};
        plane.normal[axis] = 1;
        const auto [on, front, back, both] = count_sides(walls, plane);
        return std::min(front, back) > both ? std::optional(plane) : std::nullopt;
    }

    Plane choose_plane(std::span<const Wall> walls) const {
        assert(!walls.empty());
        if (walls.size() > most_walls_to_weigh) {
            if (const std::optional<Plane> plane = halving_plane(walls)) return *plane;
        }
        std::pair<double, const Wall*> best(infinity, walls.data());
        for (std::size_t k = 0; k < walls.size(); k += walls.size() / planes_weighed + 1) {
            const auto [on, front, back, both] = count_sides(walls, walls[k].plane);
            const double cost =
                static_cast<double>(cut_wall_cost * both + std::max(front, back)) - static_cast<double>(on);
            best = std::min(best, std::pair(cost, &walls[k]));
        }
        return best.second->plane;
    }

    std::uint32_t build(std::vector<Wall> walls) {
        if (walls.empty()) return cell_count_++ | leaf_flag;
        if (region_.size() > max_cell_depth)
            fail("over {} faces form one convex shape: make it a detail", max_cell_depth);
        const Plane plane = choose_plane(walls);
        std::array<std::vector<Wall>, 2> sides;
        for (Wall& wall : std::exchange(walls, {})) {
            const Side side = side_of(wall.polygon, plane, tolerance_);
            if (side == Side::front || side == Side::back) {
                sides[side == Side::front ? 0 : 1].push_back(std::move(wall));
            } else if (side == Side::both) {
                auto [front, back] = split(wall.polygon, plane, tolerance_);
                sides[0].push_back({wall.plane, std::move(front)});
                sides[1].push_back({wall.plane, std::move(back)});
            }
        }
        const std::uint32_t index = count_of(splits_);
        Polygon& polygon = splits_.emplace_back(Split{plane, endless_polygon(plane)}).polygon;
        std::for_each(region_.rbegin(), region_.rend(),
                      [&](const Plane& bound) { clip(polygon, bound, portal_rounding); });
        for (std::size_t side = 0; side < 2; ++side) {
            region_.push_back(side == 0 ? plane.flipped() : plane);
            const std::uint32_t child = build(std::move(sides[side]));
            splits_[index].children[side] = child;
            region_.pop_back();
        }
        return index;
    }

    double tolerance_;
    /// The planes around the region that is being split. They face out of it.
    std::vector<Plane> region_;
    std::vector<Split> splits_;
    std::uint32_t cell_count_ = 0;
    std::uint32_t root_ = 0;
};

// A flood fill of the cells. It spreads from the places, nearest first, so that the path to a leak is a short one.
class Flood {
public:
    explicit Flood(std::uint32_t cell_count) : arrivals_(cell_count) {}

    void start_at(std::uint32_t cell, DVec3 point, std::uint32_t place) {
        arrive(cell, {.point = point, .place = place}, 0);
    }
    bool has_reached(std::uint32_t cell) const { return arrivals_[cell].place != none; }
    bool has_started() const { return !queue_.empty(); }

    std::optional<Leak> run(std::span<const Portal> portals, const Box& sealed, std::uint32_t outside) {
        const Buckets<const Portal*> portals_of(arrivals_.size(), [&](auto add) {
            for (const Portal& portal : portals) {
                for (const std::uint32_t cell : portal.cells) add(cell, &portal);
            }
        });
        while (!queue_.empty()) {
            const auto [distance, cell] = queue_.top();
            queue_.pop();
            const Arrival here = arrivals_[cell];
            if (cell == outside || !sealed.contains(Vec3(here.point))) return leak_to(cell, sealed);
            for (const Portal* portal : portals_of[cell]) {
                const std::uint32_t beyond = portal->cells[0] == cell ? portal->cells[1] : portal->cells[0];
                arrive(beyond, {.point = portal->center, .from_cell = cell, .place = here.place},
                       distance + length(portal->center - here.point));
            }
        }
        return std::nullopt;
    }

private:
    /// How the flood first came into a cell.
    struct Arrival {
        DVec3 point;
        /// This is `none` for a cell in which the flood started.
        std::uint32_t from_cell = none;
        /// The index of the place that the flood came from, or `none` until the cell is reached.
        std::uint32_t place = none;
    };
    /// The distance travelled, and the cell that was reached.
    using Step = std::pair<double, std::uint32_t>;

    void arrive(std::uint32_t cell, const Arrival& arrival, double distance) {
        assert(arrival.from_cell == none || has_reached(arrival.from_cell));
        if (has_reached(cell)) return;
        arrivals_[cell] = arrival;
        queue_.emplace(distance, cell);
    }

    Leak leak_to(std::uint32_t cell, const Box& sealed) const {
        Leak leak{arrivals_[cell].place};
        if (arrivals_[cell].from_cell == none || sealed.contains(Vec3(arrivals_[cell].point)))
            leak.way_out.push_back(point_outside(sealed));
        for (; cell != none; cell = arrivals_[cell].from_cell) leak.way_out.push_back(arrivals_[cell].point);
        std::ranges::reverse(leak.way_out);
        return leak;
    }

    std::vector<Arrival> arrivals_;
    std::priority_queue<Step, std::vector<Step>, std::greater<>> queue_;
};

std::vector<Wall> walls_of(std::span<const Solid> solids) {
    std::vector<Wall> walls;
    for (const Solid& solid : solids) {
        if (solid.contents != Contents::sealing) continue;
        for (const SolidFace& face : solid.faces) {
            for (const Polygon& fragment : face.fragments) walls.push_back({face.source->plane, fragment});
        }
    }
    return walls;
}

}  // namespace

std::optional<Leak> remove_unreachable_faces(std::span<Solid> solids, std::span<const DVec3> places, double tolerance) {
    std::vector<Wall> walls = walls_of(solids);
    if (walls.empty() || places.empty()) return std::nullopt;
    Box sealed;
    for (const Wall& wall : walls) sealed.add(bounds_of(wall.polygon).grown(1));
    const Cells cells(std::move(walls), sealed.grown(outside_margin), tolerance);
    const BoxTree tree = tree_of(solids, Contents::sealing, Contents::sealing);
    const auto is_open = [&](DVec3 point) {
        bool is_in_solid = false;
        const Box around = bounds_of(Polygon{point}).grown(static_cast<float>(2 * tolerance));
        tree.search([&](const Box& box) { return !is_in_solid && box.touches(around); },
                    [&](std::uint32_t k) { is_in_solid = solids[k].holds(point, 2 * tolerance); });
        return !is_in_solid;
    };

    Flood flood(cells.count());
    for (std::uint32_t k = 0; k < places.size(); ++k) {
        const DVec3 point = is_open(places[k]) ? places[k] : places[k] + DVec3{0, 0, lift_in_tolerances * tolerance};
        if (is_open(point)) flood.start_at(cells.cell_at(point), point, k);
    }
    if (!flood.has_started()) return std::nullopt;
    std::optional<Leak> leak = flood.run(cells.portals(is_open), sealed, cells.cell_at(point_outside(sealed)));
    if (leak) return leak;
    for_each_index(solids.size(), filled_solids_per_task, [&](std::uint32_t s) {
        for (SolidFace& face : solids[s].faces) {
            std::erase_if(face.fragments, [&](const Polygon& fragment) {
                bool is_seen = false;
                cells.for_cells_facing(
                    fragment, face.source->plane.normal,
                    [&](std::uint32_t cell, const Polygon& /*fragment*/) { is_seen |= flood.has_reached(cell); });
                return !is_seen;
            });
        }
    });
    return std::nullopt;
}

}  // namespace leafbin
