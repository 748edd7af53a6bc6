// A BSP tree of the sealing faces cuts space into convex *cells*, each of which is wholly solid or wholly open. Where
// two cells touch there is a *portal*, which is open unless its middle is in a solid. A flood through the open portals
// finds the cells that can be reached.
#include "compiler/import/map/outside.h"

#include <queue>

#include "compiler/support/buckets.h"
#include "compiler/support/parallel.h"
#include "schemas/records.h"

namespace leafbin {
namespace {

constexpr double portal_rounding = 1e-7;
// With more walls than this, space is simply halved, which keeps the tree shallow and the time in proportion.
constexpr std::size_t most_walls_to_weigh = 48;
constexpr std::size_t planes_weighed = 8;
constexpr std::size_t max_cell_depth = 2000;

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
    }

    std::uint32_t count() const { return cell_count_; }

    std::uint32_t cell_at(DVec3 point) const {
        std::uint32_t link = root_;
        while (!is_leaf(link)) link = splits_[link].children[splits_[link].plane.height_of(point) >= 0 ? 0 : 1];
        return leaf_index(link);
    }

    /// Calls visit(cell, part) for the cells that touch the side of the polygon that `normal` points out of.
    template <class Visit>
    void for_cells_facing(const Polygon& polygon, DVec3 normal, const Visit& visit) const {
        descend(root_, polygon, normal, tolerance_, visit);
    }

    /// Returns those for which is_open(center) is true.
    template <class IsOpen>
    std::vector<Portal> portals(const IsOpen& is_open) const {
        return collect<Portal>(splits_.size(), 64, [&](std::uint32_t s, std::vector<Portal>& found) {
            const Split& own = splits_[s];
            if (own.polygon.empty()) return;
            descend(own.children[0], own.polygon, own.plane.normal, portal_rounding,
                    [&](std::uint32_t front, const Polygon& part) {
                        descend(own.children[1], part, -own.plane.normal, portal_rounding,
                                [&](std::uint32_t back, const Polygon& shared) {
                                    if (is_open(center_of(shared))) found.push_back({{front, back}, center_of(shared)});
                                });
                    });
        });
    }

private:
    struct Split {
        Plane plane;
        /// The part of the plane that is inside the region that it splits.
        Polygon polygon;
        /// In front and behind. Each is a split, or a cell with leaf_flag.
        std::array<std::uint32_t, 2> children{};
    };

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
            link = own.children[side == Side::front || (side == Side::on && dot(normal, own.plane.normal) > 0) ? 0 : 1];
        }
        visit(leaf_index(link), polygon);
    }

    // The number of walls on each Side.
    std::array<std::size_t, 4> tally(std::span<const Wall> walls, const Plane& plane) const {
        std::array<std::size_t, 4> counts{};
        for (const Wall& wall : walls) ++counts[static_cast<std::size_t>(side_of(wall.polygon, plane, tolerance_))];
        return counts;
    }

    std::optional<Plane> halving_plane(std::span<const Wall> walls) const {
        Box centers;
        for (const Wall& wall : walls) centers.add(Vec3(center_of(wall.polygon)));
        const std::size_t axis = largest_axis(centers.size());
        Plane plane{{}, centers.center()[axis]};
        plane.normal[axis] = 1;
        const auto [on, front, back, both] = tally(walls, plane);
        return std::min(front, back) > both ? std::optional(plane) : std::nullopt;
    }

    Plane choose_plane(std::span<const Wall> walls) const {
        if (const std::optional<Plane> plane = walls.size() > most_walls_to_weigh ? halving_plane(walls) : std::nullopt)
            return *plane;
        std::pair<double, const Wall*> best(infinity, walls.data());
        for (std::size_t k = 0; k < walls.size(); k += walls.size() / planes_weighed + 1) {
            const auto [on, front, back, both] = tally(walls, walls[k].plane);
            const double cost = static_cast<double>(4 * both + std::max(front, back)) - static_cast<double>(on);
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
                std::tie(sides[0].emplace_back(Wall{wall.plane}).polygon,
                         sides[1].emplace_back(Wall{wall.plane}).polygon) = split(wall.polygon, plane, tolerance_);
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
    /// The planes around the region that is being split.
    std::vector<Plane> region_;
    std::vector<Split> splits_;
    std::uint32_t cell_count_ = 0;
    std::uint32_t root_ = 0;
};

// Spreads from the places, nearest first, so that the way to a leak is a short one.
class Flood {
public:
    explicit Flood(std::uint32_t cell_count) : arrivals_(cell_count) {}

    void start_at(std::uint32_t cell, DVec3 point, std::uint32_t place) { arrive(cell, {point, none, place}, 0); }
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
            for (const Portal* portal : portals_of[cell])
                arrive(portal->cells[portal->cells[0] == cell ? 1 : 0], {portal->center, cell, here.place},
                       distance + length(portal->center - here.point));
        }
        return std::nullopt;
    }

private:
    struct Arrival {
        DVec3 point;
        std::uint32_t from_cell = none;
        std::uint32_t place = none;
    };
    using Step = std::pair<double, std::uint32_t>;

    void arrive(std::uint32_t cell, const Arrival& arrival, double distance) {
        if (has_reached(cell)) return;
        arrivals_[cell] = arrival;
        queue_.emplace(distance, cell);
    }

    Leak leak_to(std::uint32_t cell, const Box& sealed) const {
        Leak leak{arrivals_[cell].place};
        if (arrivals_[cell].from_cell == none || sealed.contains(Vec3(arrivals_[cell].point)))
            leak.way_out.emplace_back(sealed.min - Vec3{1, 1, 1});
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
    const Cells cells(std::move(walls), sealed.grown(32), tolerance);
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
        // An entity that stands on a floor has its origin in it.
        const DVec3 point = is_open(places[k]) ? places[k] : places[k] + DVec3{0, 0, 100 * tolerance};
        if (is_open(point)) flood.start_at(cells.cell_at(point), point, k);
    }
    if (!flood.has_started()) return std::nullopt;
    if (std::optional<Leak> leak =
            flood.run(cells.portals(is_open), sealed, cells.cell_at(DVec3(sealed.min - Vec3{1, 1, 1}))))
        return leak;
    for_each_index(solids.size(), 32, [&](std::uint32_t s) {
        for (SolidFace& face : solids[s].faces) {
            std::erase_if(face.fragments, [&](const Polygon& fragment) {
                bool is_seen = false;
                cells.for_cells_facing(
                    fragment, face.source->plane.normal,
                    [&](std::uint32_t cell, const Polygon& /*part*/) { is_seen |= flood.has_reached(cell); });
                return !is_seen;
            });
        }
    });
    return std::nullopt;
}

}  // namespace leafbin
