#include "viewer/controls.h"

namespace leafbin {

void Controls::carry_over(const LevelViewer& old_viewer, const LevelViewer& new_viewer) {
    const Vec3 shift(old_viewer.level.origin() - new_viewer.level.origin());
    // A new pilot forgets the ground that it stood on, which was part of the old level.
    Pilot moved(pilot.eye + shift, pilot.forward());
    moved.speed = pilot.speed;
    moved.walks = pilot.walks;
    pilot = moved;
    const NodeDesc* camera = old_viewer.scene.desc(camera_node);
    const NodeId namesake = camera != nullptr ? new_viewer.scene.find(camera->name) : NodeId{};
    camera_node = namesake && new_viewer.scene.desc(namesake)->kind == NodeKind::camera ? namesake : NodeId{};
    if (frozen) frozen->view_projection = frozen->view_projection * to_matrix({-shift});
    problem.clear();
    picked = {};
}

}  // namespace leafbin
