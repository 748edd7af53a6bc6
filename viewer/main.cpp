// leafbin-view's arguments, and its screenshots.
#include "cli/shared/flags.h"
#include "compiler/support/os.h"
#include "viewer/window.h"

namespace leafbin {
namespace {

constexpr const char* examples = R"(Examples:
  leafbin-view castle.lfb
  leafbin-view castle.lfb --view "0 1.7 0 10 1.7 0" --screenshot hall.png --background 255,0,255
  leafbin-view castle.lfb --color leaf --occluders --screenshot leaves.png)";

std::optional<Error> take_screenshot(const Opening& opening, const Display& display, const std::filesystem::path& png) {
    std::error_code ignored;
    if (std::filesystem::equivalent(png, opening.level, ignored))
        return Error{ErrorCode::io, png.string() + ": it is the level, and is not overwritten"};
    if (std::optional<Error> error = start_headless_gl()) return error;
    const Result<std::unique_ptr<LevelViewer>> opened =
        LevelViewer::open(Level::open(opening.level), display.gpu, display.camera.hide);
    if (!opened) return opened.error();
    LevelViewer& viewer = **opened;
    const Result<Start> start = choose_start(viewer, opening, display);
    if (!start) return start.error();
    viewer.advance(display, Vec3(start->view.eye - viewer.level.origin()));
    const Camera camera = start->camera_node
                              ? viewer.scene.camera(start->camera_node, display.camera.width, display.camera.height)
                              : display.camera.camera(start->view, viewer.level.origin());
    const Result<FrameReport> report = viewer.draw(display, camera, camera);
    if (!report) return report.error();
    if (!report->problems.empty()) return report->problems[0];
    if (report->stats.over_budget)
        say("warning: ", fmt::format("this view needs {:.1f} MB, which is over the budget",
                                     static_cast<double>(report->stats.needed_bytes) / 1e6));
    return viewer.canvas.save_png(png);
}

void add_display_flags(CLI::App& app, Display& display) {
    const auto set_background = [&](const std::string& text) {
        const auto rgb = parse_numbers(text, 3);
        if (!rgb || std::ranges::any_of(*rgb, [](double n) { return n < 0 || n > 255 || n != std::floor(n); })) {
            throw CLI::ValidationError("--background", "give three whole numbers from 0 to 255");
        }
        for (std::size_t k = 0; k < 3; ++k) display.background[k] = static_cast<std::uint8_t>((*rgb)[k]);
    };
    const auto set_coloring = [&](const std::string& name) {
        display.coloring = static_cast<Coloring>(std::ranges::find(coloring_names, name) - coloring_names.begin());
    };
    const auto set_budget = [&](double megabytes) {
        display.gpu.budget = static_cast<std::uint64_t>(std::ceil(megabytes * 1e6));
    };
    app.add_option_function<std::string>("--background", set_background, "From 0 to 255")->type_name("R,G,B");
    app.add_option("--time", display.seconds, "Seconds into the animations")->check(between(0, 1e12));
    app.add_option("--exposure", display.exposure, "Multiplies the level's own lights")->check(between(0, 1e6));
    app.add_option_function<double>("--budget", set_budget, "Megabytes of GPU memory to stream within")
        ->check(between(0, 1e9));
    app.add_option_function<std::string>("--color", set_coloring, "What to colour by")
        ->check(CLI::IsMember(std::vector<std::string>(coloring_names.begin(), coloring_names.end())));
    app.add_option("--boxes", display.box_depth, "Draw the tree's boxes at this depth")->check(between(0, 128));
    app.add_flag("--wireframe", display.wireframe, "Draw only edges");
    app.add_flag("--occluders", display.occluders, "Outline the occluders in use");
    app.add_flag("--probes", display.probes, "Show the probes of baked light");
    app.add_option("--samples", display.samples, "Samples a pixel: 4 in a window, and 1 in a screenshot")
        ->check(between(1, 64));
    app.add_option("--anisotropy", display.gpu.anisotropy,
                   "Anisotropic filtering: 16 in a window, and 1 in a screenshot")
        ->check(between(1, 64));
    app.add_flag("--depth-buffer", display.depth_buffer, "Show the occlusion buffer");
}

int run(int argc, char** argv) {
    Opening opening;
    Display display;
    std::filesystem::path screenshot;
    CLI::App app(
        "Shows a compiled level, and opens it again whenever it changes. Drop another on the window to open it.",
        "leafbin-view");
    app.footer(examples)->set_version_flag("--version", "leafbin-view " LEAFBIN_VERSION);
    app.add_option("level", opening.level, "A compiled level")->required();
    app.add_option("--screenshot", screenshot, "Write a PNG and exit; it needs no display");
    CLI::Option* view = add_view_flag(app, opening.view, "Where to look from");
    app.add_option("--camera", opening.camera, "Look through this camera node")->excludes(view);
    add_display_flags(app, display);
    add_camera_flags(app, display.camera);
    if (const std::optional<int> code = parse_command_line(app, start_program(argc, argv))) return *code;

    // Scripts compare screenshots pixel by pixel, so only a window is smoothed unasked.
    if (screenshot.empty() && app.count("--samples") == 0) display.samples = 4;
    if (screenshot.empty() && app.count("--anisotropy") == 0) display.gpu.anisotropy = 16;
    const std::optional<Error> error =
        screenshot.empty() ? run_window(opening, display) : take_screenshot(opening, display, screenshot);
    if (error) say("leafbin-view: ", error->message);
    return error ? exit_failed : exit_done;
}

}  // namespace
}  // namespace leafbin

int main(int argc, char** argv) {
    try {
        return leafbin::run(argc, argv);
    } catch (const std::exception& error) {
        leafbin::say("leafbin-view: ", error.what());
        return leafbin::exit_failed;
    }
}
