// Shows the probes around the camera as small white balls, each lit as a node in its place would be.
#pragma once

#include <unordered_map>

#include "viewer/debug_draw.h"

namespace leafbin {

class ProbeMarkers {
public:
    explicit ProbeMarkers(Level level);

    /// `model` places the level in the scene, where the eye is.
    void draw(DebugDraw& debug, const Camera& camera, const Mat4& model, float exposure);

private:
    Level level_;
    std::vector<Vec3> positions_;
    /// Looking up the light casts rays, so it is kept for each probe that has been shown.
    std::unordered_map<std::uint32_t, BakedLight> lights_;
};

}  // namespace leafbin
