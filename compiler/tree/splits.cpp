// Chooses splitting planes by the surface area heuristic: the best plane has the least sum, over its two sides, of box
// area times item count. Only the planes between 16 bins on each axis are tried, as in Wald, "On fast Construction of
// SAH-based Bounding Volume Hierarchies".
#include "compiler/tree/splits.h"

namespace leafbin {
namespace {

constexpr std::size_t bin_count = 16;
// A large tree node chooses its plane from about this many of its items.
constexpr std::size_t sample_size = 1024;
// A cell that has been cut this many times is too small for floats to divide again.
constexpr std::uint32_t max_cuts = 72;
// Each box is grown by this share of its longest side, so that a row of items along a line still has some area.
constexpr float area_margin = 1.0F / 1024;
// A range that is narrower than this many metres gets one bin, because dividing by its size could overflow.
constexpr float least_binned_size = 1e-20F;

float half_area(const Box& box) {
    if (box.empty()) return 0;
    const Vec3 size = box.grown(largest(box.size()) * area_margin).size();
    return size.x * size.y + size.y * size.z + size.z * size.x;
}

template <class Visit>
void for_sample(std::span<const TreeItem> items, Visit visit) {
    const std::size_t step = items.size() / sample_size + 1;
    for (std::size_t at = 0; at < items.size(); at += step) visit(items[at].bounds);
}

class Binning {
public:
    explicit Binning(const Box& range) : range_(range) {
        for (std::size_t axis = 0; axis < 3; ++axis) {
            scale_[axis] = range.size()[axis] > least_binned_size ? bin_count / range.size()[axis] : 0;
        }
    }

    std::size_t bin(Vec3 point, std::size_t axis) const {
        return static_cast<int>(std::clamp((point[axis] - range_.min[axis]) * scale_[axis], 0.0F, bin_count - 1.0F));
    }

    /// The plane below a bin.
    AxisPlane plane(std::uint32_t axis, std::size_t bin) const {
        return {axis, range_.min[axis] + range_.size()[axis] * static_cast<float>(bin) / bin_count};
    }

private:
    Box range_;
    std::array<float, 3> scale_{};
};

// In a kd-tree, an item that the plane passes through counts on both sides.
std::optional<AxisPlane> kd_plane(const Cell& cell, std::span<const TreeItem> items) {
    const Box contents = bounds_of(items);
    const Cell used{{max_each(contents.min, cell.bounds.min), min_each(contents.max, cell.bounds.max)}};
    if (used.bounds.empty()) return std::nullopt;
    const Binning binning(used.bounds);
    std::optional<AxisPlane> best;
    float best_cost = infinity;
    for (std::uint32_t axis = 0; axis < 3; ++axis) {
        std::array<float, bin_count> starts{};
        std::array<float, bin_count> ends{};
        float below = 0;
        float above = 0;
        for_sample(items, [&](const Box& box) {
            ++starts[binning.bin(box.min, axis)];
            ++ends[binning.bin(box.max, axis)];
            ++above;
        });
        for (std::size_t bin = 1; bin < bin_count; ++bin) {
            below += starts[bin - 1];
            above -= ends[bin - 1];
            const AxisPlane plane = binning.plane(axis, bin);
            const float cost =
                below * half_area(used.side(plane, false).bounds) + above * half_area(used.side(plane, true).bounds);
            if (cost < best_cost && plane.at > used.bounds.min[axis] && plane.at < used.bounds.max[axis]) {
                best_cost = cost;
                best = plane;
            }
        }
    }
    return best;
}

}  // namespace

Box bounds_of(std::span<const TreeItem> items) {
    Box bounds;
    for (const TreeItem& item : items) bounds.add(item.bounds);
    return bounds;
}

Cell root_cell(TreeKind kind, const Box& contents) {
    if (cuts_per_subdivision(kind) == 0) return {contents};
    const Vec3 size = contents.size();
    const float side = kind == TreeKind::octree ? largest(size) : std::max(size.x, size.z);
    return {{contents.min, max_each(contents.max, contents.min + Vec3{side, side, side})}};
}

std::uint32_t cuts_per_subdivision(TreeKind kind) {
    if (kind == TreeKind::octree) return 3;
    return kind == TreeKind::quadtree || kind == TreeKind::quadtree_y ? 2 : 0;
}

bool fits_leaf(std::span<const TreeItem> items, const CompileOptions& options) {
    if (items.size() <= 1) return true;
    if (items.size() > std::size_t{options.leaf_triangles} + options.leaf_areas) return false;
    const auto areas = static_cast<std::size_t>(std::ranges::count_if(items, &TreeItem::is_area));
    return areas <= options.leaf_areas && items.size() - areas <= options.leaf_triangles &&
           (options.leaf_size == 0 || largest(bounds_of(items).size()) <= options.leaf_size);
}

std::optional<AxisPlane> cell_plane(TreeKind kind, const Cell& cell, std::span<const TreeItem> items) {
    if (kind == TreeKind::bvh || cell.cuts >= max_cuts) return std::nullopt;
    if (kind == TreeKind::kd) return kd_plane(cell, items);
    // An octree takes X, Y and Z in turn, and a quadtree X and Z.
    const std::uint32_t axis = kind == TreeKind::octree ? cell.cuts % 3 : cell.cuts % 2 * 2;
    return AxisPlane{axis, cell.bounds.center()[axis]};
}

std::optional<AxisPlane> surface_area_plane(std::span<const TreeItem> items) {
    struct Tally {
        Box bounds;
        float count = 0;

        /// Adds another bin, and returns the cost of all that has been added so far.
        float add_for_cost(const Tally& more) {
            bounds.add(more.bounds);
            count += more.count;
            return count > 0 ? count * half_area(bounds) : infinity;
        }
    };
    Box centers;
    for_sample(items, [&](const Box& box) { centers.add(box.center()); });
    const Binning binning(centers);
    std::array<std::array<Tally, bin_count>, 3> bins;
    for_sample(items, [&](const Box& box) {
        for (std::size_t axis = 0; axis < 3; ++axis) {
            Tally& tally = bins[axis][binning.bin(box.center(), axis)];
            tally.bounds.add(box);
            ++tally.count;
        }
    });

    std::optional<AxisPlane> best;
    float best_cost = infinity;
    for (std::uint32_t axis = 0; axis < 3; ++axis) {
        std::array<float, bin_count> cost_above{};
        Tally above;
        for (std::size_t bin = bin_count - 1; bin > 0; --bin) cost_above[bin] = above.add_for_cost(bins[axis][bin]);
        Tally below;
        for (std::size_t bin = 1; bin < bin_count; ++bin) {
            const float cost = below.add_for_cost(bins[axis][bin - 1]) + cost_above[bin];
            if (cost < best_cost) {
                best_cost = cost;
                best = binning.plane(axis, bin);
            }
        }
    }
    return best;
}

}  // namespace leafbin
