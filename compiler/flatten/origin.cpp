// The origin is the centre of the scene, or of most of its vertices, and is zero wherever that is precise enough.
#include "compiler/flatten/origin.h"

#include "compiler/model/limits.h"
#include "compiler/support/failure.h"

namespace leafbin {
namespace {

// Floats resolve a quarter of a millimetre up to this many metres.
constexpr double precise_reach = 2048;
// A scene counts as tiny if it is further from zero than this many times its size.
constexpr double tiny_scene_ratio = 1024;
// The bulk of a scene is judged from a sample of about this many vertices.
constexpr std::size_t bulk_sample_size = 1024;

// The origin stays at zero unless floats would blur the scene. They would when it is more than 2 km out, or when it is
// tiny compared with its distance from zero.
DVec3 origin_for(const Extent& extent) {
    if (extent.empty()) return {};
    const DVec3 center = (extent.min + extent.max) / 2;
    const double size = length(extent.max - extent.min);
    const double reach = reach_of(extent.about({}));
    if (length(center) < size || (reach < precise_reach && reach < size * tiny_scene_ratio)) return {};
    return size < 1 ? center : DVec3{std::round(center.x), std::round(center.y), std::round(center.z)};
}

// The box that holds the middle 80% of the vertices along each axis, judged from a sample of them.
Extent bulk_of(std::span<const Placement> statics) {
    std::size_t total = 0;
    for (const Placement& placement : statics) total += placement.mesh->positions.size();
    std::vector<DVec3> sample;
    const std::size_t step = total / bulk_sample_size + 1;
    std::size_t at = 0;
    for (const Placement& placement : statics) {
        const std::vector<Vec3>& positions = placement.mesh->positions;
        for (; at < positions.size(); at += step) sample.push_back(placement.transform.point(DVec3(positions[at])));
        at -= positions.size();
    }
    Extent bulk;
    if (sample.empty()) return bulk;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        std::ranges::sort(sample, {}, [&](DVec3 point) { return point[axis]; });
        bulk.min[axis] = sample[sample.size() / 10][axis];
        bulk.max[axis] = sample[sample.size() - 1 - sample.size() / 10][axis];
    }
    return bulk;
}

}  // namespace

void Extent::add(const Affine& transform, const Box& box, const std::string& node_name) {
    if (box.empty()) return;
    for (unsigned k = 0; k < 8; ++k) {
        const DVec3 corner = transform.point(DVec3(box.corner(k)));
        if (!(length(corner) < max_coordinate))
            fail("node \"{}\" is not within {:.0f} m of the origin", node_name, max_coordinate);
        min = min_each(min, corner);
        max = max_each(max, corner);
    }
}

DVec3 choose_origin(const Extent& whole, std::span<const StaticUse> uses, const Assets& assets) {
    const DVec3 origin = origin_for(whole);
    if (reach_of(whole.about(origin)) < precise_reach) return origin;
    // A stray object, or a huge backdrop, must not pull the origin away from where most of the level is.
    std::vector<Placement> statics;
    for (const StaticUse& use : uses) add_placements(use, assets, statics);
    const Extent bulk = bulk_of(statics);
    const DVec3 of_bulk = origin_for(bulk);
    return 2 * reach_of(bulk.about(of_bulk)) < reach_of(bulk.about(origin)) ? of_bulk : origin;
}

}  // namespace leafbin
