#include "viewer/window.h"

#if __has_include(<backends/imgui_impl_glfw.h>)
#include <backends/imgui_impl_glfw.h>
#include <backends/imgui_impl_opengl3.h>
#else
#include <imgui_impl_glfw.h>
#include <imgui_impl_opengl3.h>
#endif
#include <imgui.h>

#include <utility>

#include "cli/shared/terminal.h"
#include "viewer/background_loader.h"
#include "viewer/glfw_window.h"
#include "viewer/live_level.h"
#include "viewer/overlay.h"

namespace leafbin {
namespace {

// How far dragging the mouse turns the view.
constexpr float radians_per_pixel = 0.004F;
// One notch of the mouse wheel multiplies the speed by this.
constexpr float speed_per_notch = 1.3F;
// After a stall, nothing moves further than it would in this many seconds.
constexpr float longest_step = 0.25F;

// While a number is being typed into the overlay, the keys belong to it.
bool is_typing() {
    return ImGui::GetIO().WantTextInput;
}

class Window {
public:
    Window(GLFWwindow* window, const Display& display) : window_(window), controls_{display} {
        glfwSetWindowUserPointer(window, this);
        glfwSetKeyCallback(window, [](GLFWwindow* from, int key, int /*scan_code*/, int action, int /*modifiers*/) {
            if (action == GLFW_PRESS && !is_typing()) static_cast<Window*>(glfwGetWindowUserPointer(from))->press(key);
        });
        glfwSetDropCallback(window, [](GLFWwindow* from, int count, const char** paths) {
            Window& self = *static_cast<Window*>(glfwGetWindowUserPointer(from));
            if (const std::optional<Error> error = count > 0 ? self.open({paths[0]}) : std::nullopt)
                self.complain(*error);
        });
        ImGui::CreateContext();
        ImGui::GetIO().IniFilename = nullptr;
        ImGui_ImplGlfw_InitForOpenGL(window, true);
        ImGui_ImplOpenGL3_Init("#version 330 core");
    }
    Window(const Window&) = delete;
    Window& operator=(const Window&) = delete;
    ~Window() {
        ImGui_ImplOpenGL3_Shutdown();
        ImGui_ImplGlfw_Shutdown();
        ImGui::DestroyContext();
    }

    /// A failure leaves the open level as it is.
    std::optional<Error> open(const Opening& opening) {
        LiveLevel file(opening.level);
        Result<std::unique_ptr<LevelViewer>> viewer = open_viewer(file);
        if (!viewer) return viewer.error();
        const Result<Start> start = choose_start(**viewer, opening, controls_.display);
        if (!start) return start.error();
        show(*std::move(viewer));
        file_ = std::move(file);
        controls_ = {controls_.display,
                     {Vec3(start->view.eye - viewer_->level.origin()), Vec3(start->view.target - start->view.eye)},
                     start->camera_node};
        glfwSetWindowTitle(window_, ("Leafbin: " + printable(opening.level.filename().string())).c_str());
        return std::nullopt;
    }

    std::optional<Error> run() {
        while (glfwWindowShouldClose(window_) == GLFW_FALSE) {
            glfwPollEvents();
            reload_if_changed();
            if (std::optional<Error> error = frame()) return error;
        }
        return std::nullopt;
    }

private:
    void complain(const Error& error) {
        say("leafbin-view: ", error.message);
        controls_.problem = error.message;
    }

    void press(int key) {
        Display& display = controls_.display;
        CullOptions& culling = display.camera.culling;
        for (const auto& [own_key, value] : {std::pair(GLFW_KEY_1, &culling.cull),
                                             {GLFW_KEY_2, &culling.occlusion},
                                             {GLFW_KEY_3, &culling.lod},
                                             {GLFW_KEY_4, &display.wireframe},
                                             {GLFW_KEY_5, &display.occluders},
                                             {GLFW_KEY_6, &display.depth_buffer},
                                             {GLFW_KEY_7, &display.probes},
                                             {GLFW_KEY_F, &controls_.wants_frozen},
                                             {GLFW_KEY_G, &controls_.pilot.walks},
                                             {GLFW_KEY_P, &controls_.plays},
                                             {GLFW_KEY_TAB, &controls_.shows_overlay}}) {
            if (key == own_key) *value = !*value;
        }
        if (key == GLFW_KEY_V)
            display.coloring =
                static_cast<Coloring>((static_cast<std::size_t>(display.coloring) + 1) % coloring_names.size());
        if (key == GLFW_KEY_B) display.box_depth = display.box_depth < 0 ? 8 : -1;
        if (key == GLFW_KEY_ESCAPE) glfwSetWindowShouldClose(window_, GLFW_TRUE);
        if (key == GLFW_KEY_C) {
            // The free camera comes after the last.
            std::vector<NodeId> cycle = viewer_->cameras();
            cycle.emplace_back();
            controls_.camera_node =
                cycle[(std::ranges::find(cycle, controls_.camera_node) - cycle.begin() + 1) % cycle.size()];
        }
    }

    void steer(float seconds) {
        const ImGuiIO& io = ImGui::GetIO();
        const auto held = [&](int key) { return glfwGetKey(window_, key) == GLFW_PRESS && !is_typing() ? 1.0F : 0.0F; };
        const Vec3 wish{held(GLFW_KEY_D) - held(GLFW_KEY_A),
                        std::max(held(GLFW_KEY_E), held(GLFW_KEY_SPACE)) - held(GLFW_KEY_Q),
                        held(GLFW_KEY_W) - held(GLFW_KEY_S)};
        const auto drags_with = [&](ImGuiMouseButton button) {
            return ImGui::IsMouseDown(button) && !ImGui::IsMouseClicked(button);
        };
        const bool drags =
            !io.WantCaptureMouse && (drags_with(ImGuiMouseButton_Left) || drags_with(ImGuiMouseButton_Right));
        Pilot& pilot = controls_.pilot;
        if (viewer_->scene.desc(controls_.camera_node) != nullptr) {
            // The free camera follows, so that it takes over from here.
            const Mat4 world = viewer_->scene.world(controls_.camera_node);
            pilot.look(world.column(3), -world.column(2));
            if (wish == Vec3{} && !drags) return;
        }
        controls_.camera_node = {};
        if (drags) pilot.turn(io.MouseDelta.x * radians_per_pixel, -io.MouseDelta.y * radians_per_pixel);
        if (!io.WantCaptureMouse) pilot.speed *= std::pow(speed_per_notch, io.MouseWheel);
        const float hurry = 1 + 3 * held(GLFW_KEY_LEFT_SHIFT);
        pilot.move(wish * hurry, seconds, viewer_->scene);
    }

    std::optional<Hit> under_cursor(const Camera& camera) const {
        const ImGuiIO& io = ImGui::GetIO();
        if (!ImGui::IsMousePosValid() || io.WantCaptureMouse) return std::nullopt;
        return hit_under(viewer_->scene, camera,
                         {2 * io.MousePos.x / io.DisplaySize.x - 1, 1 - 2 * io.MousePos.y / io.DisplaySize.y});
    }

    // A press and release of the left button that did not drag the view.
    static bool has_clicked() {
        const ImGuiIO& io = ImGui::GetIO();
        return ImGui::IsMouseReleased(ImGuiMouseButton_Left) && !io.WantCaptureMouse &&
               io.MouseDragMaxDistanceSqr[ImGuiMouseButton_Left] < io.MouseDragThreshold * io.MouseDragThreshold;
    }

    void pick(const std::optional<Hit>& hit) {
        controls_.picked = {};
        if (!hit) return;
        const Result<Picked> picked = describe(viewer_->scene, *hit);
        if (!picked) return complain(picked.error());
        controls_.picked = *picked;
        for (const std::string& line : picked->lines) say(&line == picked->lines.data() ? "" : "    ", line);
    }

    void reload_if_changed() {
        const auto now = std::chrono::steady_clock::now();
        if (now < next_look_at_file_) return;
        next_look_at_file_ = now + FileWatch::interval;
        if (!file_.has_changed()) return;
        Result<std::unique_ptr<LevelViewer>> viewer = open_viewer(file_);
        if (!viewer) return complain(viewer.error());
        controls_.carry_over(*viewer_, **viewer);
        show(*std::move(viewer));
        say("reloaded ", file_.path().string());
    }

    Result<std::unique_ptr<LevelViewer>> open_viewer(LiveLevel& file) const {
        return LevelViewer::open(file.open(), controls_.display.gpu, controls_.display.camera.hide);
    }

    void show(std::unique_ptr<LevelViewer> viewer) {
        viewer_ = std::move(viewer);
        viewer_->scene.set_loader(loader_.hooks());
    }

    // The window may have been dragged to a screen with another density. On macOS and Wayland the framebuffer has more
    // pixels than the window has units, and elsewhere the window itself grows.
    void fit_overlay_to_screen(int framebuffer_width) {
        float scale = 1;
        int window_width = 0;
        glfwGetWindowContentScale(window_, &scale, nullptr);
        glfwGetWindowSize(window_, &window_width, nullptr);
        if (window_width == 0 || framebuffer_width == 0 || scale == screen_scale_) return;
        screen_scale_ = scale;
        ImGui_ImplOpenGL3_DestroyDeviceObjects();
        scale_overlay(scale, static_cast<float>(framebuffer_width) / static_cast<float>(window_width));
        ImGui_ImplOpenGL3_CreateDeviceObjects();
    }

    std::optional<Error> frame() {
        int width = 0;
        int height = 0;
        glfwGetFramebufferSize(window_, &width, &height);
        CameraSettings& settings = controls_.display.camera;
        settings.width = std::max(width, 1);
        settings.height = std::max(height, 1);
        fit_overlay_to_screen(width);
        ImGui_ImplOpenGL3_NewFrame();
        ImGui_ImplGlfw_NewFrame();
        ImGui::NewFrame();
        const float seconds = ImGui::GetIO().DeltaTime;
        steer(std::min(seconds, longest_step));
        if (controls_.plays) controls_.display.seconds += std::min(seconds, longest_step);
        viewer_->advance(controls_.display, controls_.pilot.eye);

        const DVec3 eye(controls_.pilot.eye);
        const Camera camera = controls_.camera_node
                                  ? viewer_->scene.camera(controls_.camera_node, settings.width, settings.height)
                                  : settings.camera({eye, eye + DVec3(controls_.pilot.forward())}, {});
        controls_.frozen = controls_.wants_frozen ? std::optional(controls_.frozen.value_or(camera)) : std::nullopt;
        const std::optional<Hit> pointed = under_cursor(camera);
        if (has_clicked()) pick(pointed);
        controls_.display.outlined = controls_.picked.bounds;
        const Result<FrameReport> report = viewer_->draw(controls_.display, camera, controls_.frozen.value_or(camera));
        if (!report) return report.error();
        for (const Error& problem : report->problems) complain(problem);
        for (const PlacedView& placed : viewer_->queue.views()) file_.include(placed.view->level());
        viewer_->canvas.present();
        draw_overlay(controls_, *viewer_, *report, seconds, pointed);
        ImGui::Render();
        ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData());
        glfwSwapBuffers(window_);
        return std::nullopt;
    }

    GLFWwindow* window_;
    Controls controls_;
    LiveLevel file_{{}};
    std::chrono::steady_clock::time_point next_look_at_file_;
    float screen_scale_ = 0;
    BackgroundLoader loader_;
    std::unique_ptr<LevelViewer> viewer_;
};

Error window_error() {
    const char* reason = nullptr;
    glfwGetError(&reason);
    return {ErrorCode::graphics, std::string("cannot open a window (--screenshot needs none): ") +
                                     (reason != nullptr ? reason : "GLFW gives no reason")};
}

}  // namespace

std::optional<Error> run_window(const Opening& opening, const Display& display) {
    if (glfwInit() == GLFW_FALSE) return window_error();
    const std::shared_ptr<void> terminate(nullptr, [](void* /*nothing*/) { glfwTerminate(); });
    glfwWindowHint(GLFW_SCALE_TO_MONITOR, GLFW_TRUE);
    GLFWwindow* handle =
        open_gl_window(static_cast<int>(display.camera.width), static_cast<int>(display.camera.height));
    if (handle == nullptr) return window_error();
    glfwSwapInterval(1);
    Window window(handle, display);
    if (std::optional<Error> error = window.open(opening)) return error;
    return window.run();
}

}  // namespace leafbin
