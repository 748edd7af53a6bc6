#include "viewer/controls.h"

namespace leafbin {

void Controls::carry_over(const Stage& old_stage, const Stage& new_stage) {
    const Vec3 shift(old_stage.level.origin() - new_stage.level.origin());
    // A new pilot forgets the ground that it stood on, which was part of the old level.
    Pilot moved(pilot.eye + shift, pilot.forward());
    moved.speed = pilot.speed;
    moved.walks = pilot.walks;
    pilot = moved;
    const NodeDesc* camera = old_stage.scene.desc(camera_node);
    const NodeId namesake = camera != nullptr ? new_stage.scene.find(camera->name) : NodeId{};
    camera_node = namesake && new_stage.scene.desc(namesake)->kind == NodeKind::camera ? namesake : NodeId{};
    if (frozen) frozen->view_projection = frozen->view_projection * to_matrix({-shift});
    problem.clear();
    picked = {};
}

}  // namespace leafbin
