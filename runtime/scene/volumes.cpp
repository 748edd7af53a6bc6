// Tests a box against a node's convex volumes, such as those of a brush map's trigger.
#include "runtime/scene/scene_state.h"

namespace leafbin {

bool Scene::touches(NodeId node, const Box& box) const {
    const NodeDesc* own = desc(node);
    if (own == nullptr || box.empty()) return false;
    const Mat4 to_own = inverse(world(node));
    const Vec3 center = transform_point(to_own, box.center());
    const Vec3 half = box.size() / 2;
    // The box is outside a plane if its centre is further out than the box reaches along the plane's normal.
    const auto reaches_behind = [&](Vec4 plane) {
        const Vec3 along{dot(plane.xyz(), to_own.column(0)), dot(plane.xyz(), to_own.column(1)),
                         dot(plane.xyz(), to_own.column(2))};
        return signed_distance(plane, center) <= dot(abs_each(along), half);
    };
    const Box around = transform_box(to_own, box);
    return std::ranges::any_of(own->volumes, [&](const ConvexVolume& volume) {
        return volume.bounds.touches(around) && std::ranges::all_of(volume.planes, reaches_behind);
    });
}

}  // namespace leafbin
