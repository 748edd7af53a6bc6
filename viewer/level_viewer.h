// One open level, and how to show it.
#pragma once

#include <map>

#include "cli/shared/camera.h"
#include "leafbin/gl.h"
#include "viewer/debug_draw.h"
#include "viewer/offscreen.h"
#include "viewer/probe_markers.h"

namespace leafbin {

enum class Coloring : int { lit, leaf, buffer, detail, overdraw, lightmap, density };
inline constexpr std::array coloring_names{"lit", "leaf", "buffer", "detail", "overdraw", "lightmap", "density"};

struct Display {
    CameraSettings camera;
    Rgb8 background{132, 170, 214};
    Coloring coloring = Coloring::lit;
    bool wireframe = false;
    /// How far below the root to draw the tree's boxes; negative draws none.
    int box_depth = -1;
    bool occluders = false;
    bool depth_buffer = false;
    float exposure = 1;
    /// The time of the animations, in seconds.
    double seconds = 0;
    GpuOptions gpu;
    /// How many samples a pixel has. 1 turns multisampling off.
    int samples = 1;
    bool probes = false;
    /// A box to draw, in the scene's space, unless it is empty.
    Box outlined;
};

struct FrameReport {
    FrameStats stats;
    double cull_microseconds = 0;
    /// Linked levels that did not open.
    std::vector<Error> problems;
};

/// One open level with its scene, and all that is needed to draw it into a canvas. It needs a current OpenGL context
/// for as long as it lives.
class LevelViewer {
public:
    static Result<std::unique_ptr<LevelViewer>> open(const Result<Level>& level, const GpuOptions& gpu = {},
                                                     std::span<const std::string> hide = {});
    LevelViewer(Level opened, Scene placed, const GpuOptions& gpu);

    const Level level;
    Scene scene;
    RenderQueue queue;
    Canvas canvas;

    /// Returns the nodes in depth-first order.
    std::vector<NodeId> nodes_of_kind(NodeKind kind) const;
    std::vector<NodeId> cameras() const { return nodes_of_kind(NodeKind::camera); }
    /// Poses the scene, and opens the linked levels in sight of the eye, which is relative to the level's origin.
    void advance(const Display& display, Vec3 eye);
    /// Draws into the canvas what `culling` selects, as `camera` sees it.
    Result<FrameReport> draw(const Display& display, const Camera& camera, const Camera& culling);

private:
    Result<FrameStats> draw_colored(const Display& display, const Camera& camera);
    void draw_debug(const Display& display, const Camera& camera);

    void draw_probes(const Display& display, const Camera& camera);

    Renderer renderer_;
    /// For each level that was in view in the last frame, while probes are shown.
    std::map<const LevelData*, ProbeMarkers> probe_markers_;
    DebugDraw debug_;
    std::vector<Error> problems_;
    /// The exposure for baked light at the eye of the last advance(), or 0 for the levels' own.
    float adapted_exposure_ = 0;
};

}  // namespace leafbin
