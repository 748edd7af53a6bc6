#include "viewer/overlay.h"

#include <fmt/core.h>
#include <imgui.h>

#include "cli/shared/names.h"
#include "cli/shared/terminal.h"

namespace leafbin {
namespace {

// The list of nodes is drawn by recursion, so it stops at this depth.
constexpr int max_tree_depth_shown = 64;
constexpr int depths_open_at_first = 2;

// Names come from files, so they are never a format string or a label, where % and ## would mean something.
void text(const std::string& line) {
    ImGui::TextUnformatted(printable(line).c_str());
}

// The width follows the size of the letters, so that the overlay has the same shape on every screen.
float column_width() {
    return 12.5F * ImGui::GetFontSize();
}

void list_nodes(const Scene& scene, NodeId parent, int depth) {
    for (const NodeId node : scene.children(parent)) {
        const NodeDesc& desc = *scene.desc(node);
        ImGuiTreeNodeFlags flags = depth < depths_open_at_first ? ImGuiTreeNodeFlags_DefaultOpen : 0;
        if (scene.children(node).empty()) flags = ImGuiTreeNodeFlags_Leaf;
        const std::string line = fmt::format("{} ({})", printable(desc.name), name_of(desc.kind));
        if (!ImGui::TreeNodeEx(std::to_string(node.slot).c_str(), flags, "%s", line.c_str())) continue;
        if (depth < max_tree_depth_shown) list_nodes(scene, node, depth + 1);
        ImGui::TreePop();
    }
}

void show_figures(const Controls& controls, const LevelViewer& viewer, const FrameReport& report, float frame_seconds) {
    const FrameStats& stats = report.stats;
    const DVec3 eye = DVec3(controls.pilot.eye) + viewer.level.origin();
    const std::uint64_t budget = controls.display.gpu.budget;
    text(fmt::format("frame {:.1f} ms, cull {:.0f} us", frame_seconds * 1000, report.cull_microseconds));
    text(fmt::format("{} triangles, {} batches, {} draws", stats.triangles, stats.batches, stats.draw_calls));
    text(fmt::format("resident {:.1f} MB{}{}", static_cast<double>(stats.resident_bytes) / 1e6,
                     budget > 0 ? fmt::format(" of {:.1f}", static_cast<double>(budget) / 1e6) : "",
                     stats.over_budget ? ": this view is over budget" : ""));
    const NodeDesc* camera = viewer.scene.desc(controls.camera_node);
    text(camera != nullptr ? fmt::format("camera \"{}\" (C for the next)", camera->name)
                           : fmt::format("eye {:.2f} {:.2f} {:.2f}", eye.x, eye.y, eye.z));
}

void show_pointed(const std::optional<Hit>& hit) {
    if (!hit) return text("under the cursor: nothing");
    text(fmt::format("under the cursor: {}, \"{}\"", hit->leaf != none ? fmt::format("leaf {}", hit->leaf) : "a node",
                     hit->level->materials()[hit->material].name));
}

void show_toggles(Controls& controls) {
    Display& display = controls.display;
    CullOptions& culling = display.camera.culling;
    int column = 0;
    for (const auto& [label, value] : {std::pair("1 culling", &culling.cull),
                                       {"2 occlusion", &culling.occlusion},
                                       {"3 detail levels", &culling.lod},
                                       {"4 wireframe", &display.wireframe},
                                       {"5 occluders", &display.occluders},
                                       {"6 depth buffer", &display.depth_buffer},
                                       {"7 probes", &display.probes},
                                       {"F freeze culling", &controls.wants_frozen},
                                       {"G walk", &controls.pilot.walks},
                                       {"P play", &controls.plays}}) {
        if (column % 2 == 1) ImGui::SameLine(column_width());
        ++column;
        ImGui::Checkbox(label, value);
    }
    int coloring = static_cast<int>(display.coloring);
    ImGui::PushItemWidth(column_width());
    ImGui::Combo("V colour by", &coloring, coloring_names.data(), coloring_names.size());
    display.coloring = static_cast<Coloring>(coloring);
    if (display.coloring == Coloring::density)
        text("A square is a texel: red 2.5 cm, yellow 5, green 10, cyan 20, blue 40.");
    ImGui::SliderInt("B tree boxes", &display.box_depth, -1, 8, display.box_depth < 0 ? "off" : "depth %d");
    // Without the clamp, any number could be typed in.
    constexpr ImGuiSliderFlags flags = ImGuiSliderFlags_Logarithmic | ImGuiSliderFlags_AlwaysClamp;
    ImGui::SliderFloat("detail error", &culling.lod_error, 0.25F, 32, "%.2f px", flags);
    ImGui::SliderFloat("exposure", &display.exposure, 0.001F, 10, "%.3f", flags);
    ImGui::PopItemWidth();
}

}  // namespace

void scale_overlay(float screen_scale, float pixels_per_unit) {
    ImGuiIO& io = ImGui::GetIO();
    ImFontConfig font;
    font.SizePixels = std::round(13 * screen_scale);
    io.Fonts->Clear();
    io.Fonts->AddFontDefault(&font);
    io.FontGlobalScale = 1 / pixels_per_unit;
    ImGui::GetStyle() = ImGuiStyle();
    ImGui::GetStyle().ScaleAllSizes(screen_scale / pixels_per_unit);
}

void draw_overlay(Controls& controls, const LevelViewer& viewer, const FrameReport& report, float frame_seconds,
                  const std::optional<Hit>& pointed) {
    if (!controls.shows_overlay) return;
    ImGui::SetNextWindowPos({10, 10}, ImGuiCond_Once);
    const float width = 26 * ImGui::GetIO().Fonts->Fonts[0]->FontSize * ImGui::GetIO().FontGlobalScale;
    ImGui::SetNextWindowSizeConstraints({width, 0}, {width, ImGui::GetIO().DisplaySize.y - 20});
    if (ImGui::Begin("Leafbin (Tab hides this)", nullptr, ImGuiWindowFlags_AlwaysAutoResize)) {
        ImGui::PushTextWrapPos(0);
        show_figures(controls, viewer, report, frame_seconds);
        show_pointed(pointed);
        for (const std::string& line : controls.picked.lines) text(line);
        if (!controls.problem.empty()) text(controls.problem);
        ImGui::Separator();
        show_toggles(controls);
        ImGui::Separator();
        text(
            "Drag to look, WASD to move, E and Q for up and down, Shift to hurry, wheel for speed. Click on an object "
            "for its name.");
        ImGui::PopTextWrapPos();
        if (!viewer.level.nodes().empty() && ImGui::CollapsingHeader("Nodes"))
            list_nodes(viewer.scene, viewer.scene.root(), 0);
    }
    ImGui::End();
}

}  // namespace leafbin
