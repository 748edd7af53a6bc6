// Draws the plans for the report. The floors are rasterised from above into a height map, and the cost of a view is
// then measured by culling from one place in each small cell of that map.
#include "cli/inspect/plans.h"

#include "cli/shared/camera.h"
#include "cli/shared/palette.h"
#include "compiler/support/parallel.h"
#include "compiler/support/raster.h"
#include "runtime/level/level_data.h"

namespace leafbin {
namespace {

// The longer side of a plan has this many pixels.
constexpr float longest_side = 768;
// The cost of a view is measured once in each square of this many pixels a side.
constexpr std::uint32_t cell_pixels = 12;
// The eye is this many metres above the floor.
constexpr float eye_height = 1.7F;

struct Floor {
    float height = -infinity;
    std::uint32_t leaf = none;
};

class FloorMap {
public:
    explicit FloorMap(const LevelData& level)
        : bounds(level.bounds),
          scale(longest_side / std::max({bounds.size().x, bounds.size().z, 1e-9F})),
          width(pixels_over(bounds.size().x)),
          height(pixels_over(bounds.size().z)),
          floors(std::size_t{width} * height) {
        for (std::uint32_t leaf = 0; leaf < level.leaf_count(); ++leaf) {
            const bool is_instance = level.instance_at(leaf) != none;
            const MeshInstance placed = is_instance ? level.instances[level.instance_at(leaf)] : MeshInstance{};
            const auto batches = is_instance ? level.meshes[placed.mesh].levels[0].batches
                                             : slice_of(level.batches, level.leaves[leaf].batches);
            level.for_each_triangle(batches, [&](const Corners& corners, std::uint32_t material) {
                if (!level.materials[material].collision_only) draw(placed_corners(placed, corners), leaf);
            });
        }
    }

    Vec3 position_of(std::uint32_t x, std::uint32_t y) const {
        return {bounds.min.x + (static_cast<float>(x) + 0.5F) / scale, floors[std::size_t{y} * width + x].height,
                bounds.min.z + (static_cast<float>(y) + 0.5F) / scale};
    }

    Box bounds;
    /// Pixels in a metre.
    float scale;
    std::uint32_t width;
    std::uint32_t height;
    std::vector<Floor> floors;

private:
    std::uint32_t pixels_over(float metres) const {
        return metres * scale > 1 ? static_cast<std::uint32_t>(std::min(std::ceil(metres * scale), longest_side)) : 1;
    }

    // Ceilings face down, so they leave the rooms below them open to view.
    void draw(const Corners& c, std::uint32_t leaf) {
        if (!(doubled_normal(c).y > 0)) return;
        const auto on_map = [&](Vec3 p) {
            return Vec3{(p.x - bounds.min.x) * scale, (p.z - bounds.min.z) * scale, p.y};
        };
        const Corners pixels{on_map(c[0]), on_map(c[1]), on_map(c[2])};
        rasterise(pixels, width, height, [&](std::uint32_t x, std::uint32_t y, DVec3 weights) {
            Floor& floor = floors[std::size_t{y} * width + x];
            if (const float up = depth_at(pixels, weights); up > floor.height) floor = {up, leaf};
        });
    }
};

// The eye goes above the lowest floor in the cell. Where a cell also holds the top of a wall, that is the floor of the
// room.
std::uint64_t cost_in_cell(const FloorMap& map, std::uint32_t column, std::uint32_t row, View& view) {
    Vec3 feet{0, infinity, 0};
    for (std::uint32_t y = row * cell_pixels; y < std::min((row + 1) * cell_pixels, map.height); ++y) {
        for (std::uint32_t x = column * cell_pixels; x < std::min((column + 1) * cell_pixels, map.width); ++x) {
            if (const Vec3 here = map.position_of(x, y); here.y > -infinity && here.y < feet.y) feet = here;
        }
    }
    if (feet.y == infinity) return 0;
    std::uint64_t most = 0;
    const DVec3 eye(feet + Vec3{0, eye_height, 0});
    for (const DVec3 direction : {DVec3{1, 0, 0}, DVec3{-1, 0, 0}, DVec3{0, 0, 1}, DVec3{0, 0, -1}}) {
        view.cull(CameraSettings().camera({eye, eye + direction}, {}));
        most = std::max(most, view.triangle_count());
    }
    return most;
}

}  // namespace

Rgba8 heat_color(float share) {
    constexpr std::array<Vec3, 4> stops{
        {{0.16F, 0.14F, 0.42F}, {0.13F, 0.53F, 0.56F}, {0.48F, 0.8F, 0.33F}, {0.99F, 0.9F, 0.15F}}};
    const float along = std::clamp(share, 0.0F, 0.999F) * 3;
    const auto stop = static_cast<std::size_t>(along);
    const Vec3 color = stops[stop] + (stops[stop + 1] - stops[stop]) * (along - std::floor(along));
    return {to_byte(color.x), to_byte(color.y), to_byte(color.z), 255};
}

Plans draw_plans(const Level& level) {
    const FloorMap map(level.data());
    const std::uint32_t columns = (map.width + cell_pixels - 1) / cell_pixels;
    const std::uint32_t rows = (map.height + cell_pixels - 1) / cell_pixels;
    std::vector<std::uint64_t> costs(std::size_t{columns} * rows);
    for_each_index(rows, 1, [&](std::uint32_t row) {
        View view(level);
        for (std::uint32_t column = 0; column < columns; ++column)
            costs[std::size_t{row} * columns + column] = cost_in_cell(map, column, row, view);
    });

    Plans plans{map.bounds, {map.width, map.height}, {map.width, map.height}, std::ranges::max(costs)};
    plans.bounds.max =
        map.bounds.min + Vec3{static_cast<float>(map.width), 0, static_cast<float>(map.height)} / map.scale;
    for (std::size_t at = 0; at < map.floors.size(); ++at) {
        const std::uint32_t leaf = map.floors[at].leaf;
        const std::uint64_t cost = costs[at / map.width / cell_pixels * columns + at % map.width / cell_pixels];
        const Vec3 color = distinct_color(leaf);
        plans.leaves.pixels.push_back(leaf == none ? Rgba8{} : encode_color({color.x, color.y, color.z, 1}));
        plans.cost.pixels.push_back(
            leaf == none ? Rgba8{} : heat_color(static_cast<float>(cost) / static_cast<float>(plans.highest_cost + 1)));
    }
    return plans;
}

}  // namespace leafbin
