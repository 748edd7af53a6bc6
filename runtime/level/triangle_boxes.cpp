// Gives every triangle a box of six bytes, in 255ths of its leaf's box. Leaves are sized for drawing and hold dozens of
// triangles, and these boxes let a ray skip nearly all of them with a few SIMD tests.
#include <cassert>

#include "runtime/level/load_steps.h"

namespace leafbin {
namespace {

// Rounds down and clamps to a byte. NaN gives 0.
std::byte to_step(double steps) {
    return static_cast<std::byte>(steps > 0 ? static_cast<int>(std::min(steps, 255.0)) : 0);
}

}  // namespace

std::vector<std::byte> build_triangle_boxes(const LevelData& level) {
    const std::size_t triangles = level.leaves.empty() ? 0 : level.leaves.back().triangles.end();
    std::vector<std::byte> boxes(triangles * 6 + triangle_box_padding);
    for (const Leaf& leaf : level.leaves) {
        const std::size_t row = leaf.triangles.count;
        std::size_t at = std::size_t{leaf.triangles.first} * 6;
        const DVec3 corner(leaf.bounds.min);
        DVec3 scale = DVec3(leaf.bounds.max) - corner;
        for (std::size_t axis = 0; axis < 3; ++axis) scale[axis] = scale[axis] > 0 ? 255 / scale[axis] : 0;
        level.for_each_triangle(slice_of(level.batches, leaf.batches), [&](const Corners& corners, std::uint32_t) {
            const Box box = bounds_of(corners);
            const DVec3 low = DVec3(box.min) - corner;
            const DVec3 high = DVec3(box.max) - corner;
            for (std::size_t axis = 0; axis < 3; ++axis) {
                // The low face rounds down and the high face up, so that the stored box holds the triangle.
                boxes[at + row * axis] = to_step(low[axis] * scale[axis]);
                boxes[at + row * (axis + 3)] = to_step(high[axis] * scale[axis] + 1);
            }
            ++at;
        });
        assert(at == std::size_t{leaf.triangles.first} * 6 + row && "a leaf's batches hold just its triangles");
    }
    return boxes;
}

}  // namespace leafbin
