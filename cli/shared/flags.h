// The command-line flags that both programs have.
#pragma once

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <map>

#include "cli/shared/camera.h"
#include "cli/shared/terminal.h"

namespace leafbin {

/// Unlike CLI::Range, it refuses NaN.
inline CLI::Validator between(double least, double most) {
    return {[=](const std::string& text) -> std::string {
                const auto number = parse_numbers(text, 1);
                return number && (*number)[0] >= least && (*number)[0] <= most
                           ? ""
                           : fmt::format("{} is not a number from {} to {}", text, least, most);
            },
            ""};
}

inline CLI::Option* add_view_flag(CLI::App& app, std::optional<Viewpoint>& viewpoint, const std::string& help) {
    const auto parse = [&viewpoint](const std::string& text) {
        viewpoint = parse_viewpoint(text);
        if (!viewpoint)
            throw CLI::ValidationError("--view", "give six numbers in quotes: an eye, and a different target");
    };
    return app.add_option_function<std::string>("--view", parse, help)->type_name("\"EX EY EZ TX TY TZ\"");
}

inline void add_camera_flags(CLI::App& app, CameraSettings& settings) {
    const auto number = [&](const char* flag, auto& value, double least, double most, const char* help) {
        app.add_option(flag, value, help)->check(between(least, most))->capture_default_str()->group("Camera");
    };
    const auto turn_off = [&](const char* flag, bool& value, const char* help) {
        app.add_flag_callback(
               flag, [&value] { value = false; }, help)
            ->group("Camera");
    };
    const auto parse_up = [&settings](const std::string& text) {
        const std::map<std::string, std::string> axes{{"x", "1 0 0"}, {"y", "0 1 0"}, {"z", "0 0 1"}};
        const auto up = parse_numbers(axes.contains(text) ? axes.at(text) : text, 3);
        if (up) settings.up = Vec3(normalize(DVec3{(*up)[0], (*up)[1], (*up)[2]}));
        if (!up || settings.up == Vec3{}) throw CLI::ValidationError("--up", "give x, y, z or three numbers in quotes");
    };
    number("--fov", settings.fov_degrees, 0.01, 179, "Vertical field of view, in degrees");
    number("--width", settings.width, 1, 16384, "Pixels");
    number("--height", settings.height, 1, 16384, "Pixels");
    number("--near", settings.near_distance, 1e-6, 1e9, "Metres");
    number("--far", settings.far_distance, 1e-6, 1e12, "Metres");
    app.add_option_function<std::string>("--up", parse_up, "The camera's up: x, y, z or \"X Y Z\"")
        ->default_str("y")
        ->group("Camera");
    number("--lod-error", settings.culling.lod_error, 0, 1e6, "Pixels that simplified geometry may stray");
    number("--small-feature", settings.culling.small_feature, 0, 1e6, "Drop lone things smaller than this many pixels");
    number("--join-gap", settings.culling.join_gap, 0, 1e9, "Join batches across this many hidden triangles");
    turn_off("--no-occlusion", settings.culling.occlusion, "Cull by the frustum alone");
    turn_off("--no-lod", settings.culling.lod, "Always use full detail");
    turn_off("--no-blend-sort", settings.culling.sort_blended, "Leave blended surfaces in material order");
    turn_off("--no-cull", settings.culling.cull, "Take everything, at full detail");
    app.add_option("--hide", settings.hide, "Instances that are not drawn and do not occlude")
        ->type_name("PATTERN")
        ->allow_extra_args(false)
        ->group("Camera");
    app.parse_complete_callback([&settings] {
        if (settings.far_distance <= settings.near_distance)
            throw CLI::ValidationError("--far", "it must be more than --near");
    });
}

/// Returns the exit code if the program should end now, having printed help or what is wrong.
inline std::optional<int> parse_command_line(CLI::App& app, const std::vector<std::string>& arguments) {
    try {
        // CLI11 wants them last first, and without the program's name.
        app.parse(std::vector(arguments.rbegin(), arguments.rend() - (arguments.empty() ? 0 : 1)));
        return std::nullopt;
    } catch (const CLI::Success& request) {
        return app.exit(request);
    } catch (const CLI::ParseError& error) {
        say(app.get_name() + ": ", std::string(error.what()) + " (see --help)");
        return exit_usage;
    }
}

}  // namespace leafbin
