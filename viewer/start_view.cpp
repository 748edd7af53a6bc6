#include "viewer/start_view.h"

#include "viewer/good_view.h"

namespace leafbin {

Result<Start> choose_start(LevelViewer& viewer, const Opening& opening, const Display& display) {
    if (opening.view) return Start{*opening.view};
    Scene& scene = viewer.scene;
    scene.animate(display.seconds);
    scene.update();
    for (const NodeId camera : viewer.cameras()) {
        // An animated camera is the child of the node that moves it, and is named after that.
        const std::string& name = scene.desc(camera)->name;
        if (!opening.camera.empty() && name != opening.camera && name != opening.camera + " camera") continue;
        const DVec3 eye = DVec3(scene.world(camera).column(3)) + viewer.level.origin();
        return Start{{eye, eye - DVec3(normalize(scene.world(camera).column(2)))}, camera};
    }
    if (!opening.camera.empty())
        return Error{ErrorCode::bad_input,
                     opening.level.string() + ": it has no camera named \"" + opening.camera + "\""};
    return Start{find_good_view(viewer, display)};
}

}  // namespace leafbin
