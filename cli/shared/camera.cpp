#include "cli/shared/camera.h"

#include <charconv>
#include <numbers>

#include "cli/shared/hiding.h"

namespace leafbin {

Camera CameraSettings::camera(const Viewpoint& viewpoint, DVec3 origin) const {
    const Mat4 projection =
        perspective(fov_degrees * std::numbers::pi_v<float> / 180,
                    static_cast<float>(width) / static_cast<float>(height), near_distance, far_distance);
    const Mat4 turn = look_at({}, Vec3(normalize(viewpoint.target - viewpoint.eye)), up);
    return {projection * turn * to_matrix({Vec3(origin - viewpoint.eye)}), width, height};
}

std::optional<std::vector<double>> parse_numbers(std::string_view text, std::size_t count) {
    constexpr std::string_view separators = " ,\t\r";
    // This is far beyond any level, and its square still fits a float.
    constexpr double largest = 1e15;
    std::vector<double> numbers;
    for (std::size_t at = text.find_first_not_of(separators); at != std::string_view::npos;
         at = text.find_first_not_of(separators, at)) {
        const std::size_t end = std::min(text.find_first_of(separators, at), text.size());
        // from_chars() takes no plus sign.
        const std::size_t start = text[at] == '+' && !text.substr(at).starts_with("+-") ? at + 1 : at;
        double number = 0;
        const auto parsed = std::from_chars(text.data() + start, text.data() + end, number);
        if (parsed.ec != std::errc{} || parsed.ptr != text.data() + end || !(std::abs(number) < largest))
            return std::nullopt;
        numbers.push_back(number);
        at = end;
    }
    return numbers.size() == count ? std::optional(numbers) : std::nullopt;
}

std::optional<Viewpoint> parse_viewpoint(std::string_view text) {
    const std::optional<std::vector<double>> n = parse_numbers(text, 6);
    if (!n) return std::nullopt;
    const Viewpoint viewpoint{{(*n)[0], (*n)[1], (*n)[2]}, {(*n)[3], (*n)[4], (*n)[5]}};
    return viewpoint.eye != viewpoint.target ? std::optional(viewpoint) : std::nullopt;
}

Result<Scene> scene_of(const Level& level, std::span<const std::string> hide) {
    const Result<std::vector<std::uint32_t>> hidden = instances_to_hide(level, hide);
    if (!hidden) return hidden.error();
    Scene scene(level.origin());
    const Result<NodeId> node = scene.add_level(level);
    if (!node) return Error{ErrorCode::corrupt, level.path().string() + ": " + node.error().message};
    for (const std::uint32_t instance : *hidden) scene.set_hidden(*node, instance, true);
    scene.update();
    return scene;
}

}  // namespace leafbin
