#include "viewer/start_view.h"

#include <numbers>

#include "leafbin/query.h"

namespace leafbin {
namespace {

constexpr int grid_size = 24;
constexpr int directions = 16;
constexpr int max_storeys = 12;
constexpr float eye_height = 1.7F;
// Anything smaller is a prop, to be looked at and not walked in.
constexpr float min_level_size = 12;

struct Spot {
    float score = 0;
    Vec3 eye;
    Vec3 direction;
};

// The score is 0 unless there are walls nearly all around, and all of them face the eye.
Spot judge(const Level& level, Vec3 eye) {
    Spot spot{0, eye};
    float nearest = infinity;
    float farthest = 0;
    int walls = 0;
    for (int k = 0; k < directions; ++k) {
        const float turn = (static_cast<float>(k) + 0.2F) * 2 * std::numbers::pi_v<float> / directions;
        const Vec3 direction{std::sin(turn), 0, std::cos(turn)};
        const std::optional<Hit> hit = nearest_hit(level, {eye, direction});
        if (!hit) continue;
        if (!hit->front_face && !level.materials()[hit->material].two_sided) return {};
        ++walls;
        nearest = std::min(nearest, hit->t);
        if (hit->t > farthest) std::tie(farthest, spot.direction) = std::pair(hit->t, direction);
    }
    if (walls >= directions - 2) spot.score = std::min(nearest, 3.0F) * farthest;
    return spot;
}

Spot best_in_column(const Level& level, Vec3 top) {
    Spot best;
    for (int storey = 0; storey < max_storeys; ++storey) {
        const std::optional<Hit> floor = nearest_hit(level, {top, {0, -1, 0}});
        if (!floor) break;
        const bool can_stand = floor->front_face && floor->normal.y > 0.8F && floor->t > eye_height + 0.3F;
        const Spot spot = can_stand ? judge(level, floor->position + Vec3{0, eye_height, 0}) : Spot{};
        if (spot.score > best.score) best = spot;
        top = floor->position - Vec3{0, 0.01F, 0};
    }
    return best;
}

// A roomy place to stand, with a long view, if the level has rooms. Otherwise a view of it all from outside.
Viewpoint find_start_view(const Level& level, const Box& bounds, const CameraSettings& settings) {
    const Box box = bounds.empty() ? Box{{}, {}}.grown(1) : bounds;
    const Vec3 size = box.size();
    Spot best;
    for (int cell = 0; cell < grid_size * grid_size && length(size) > min_level_size; ++cell) {
        const auto share = [](int index) { return (static_cast<float>(index) + 0.5F) / grid_size; };
        const Spot spot = best_in_column(
            level, box.min + Vec3{size.x * share(cell % grid_size), size.y + 3, size.z * share(cell / grid_size)});
        if (spot.score > best.score) best = spot;
    }
    if (best.score > 0) return {DVec3(best.eye) + level.origin(), DVec3(best.eye + best.direction) + level.origin()};

    const double radius = length(size) / 2;
    const double distance = std::max(radius / std::sin(settings.fov_degrees * std::numbers::pi / 360),
                                     radius + 2.0 * settings.near_distance);
    const DVec3 center = DVec3(box.center()) + level.origin();
    return {center + normalize(DVec3{0.35, 0.4, 1}) * std::min(distance, settings.far_distance / 2.0), center};
}

}  // namespace

Result<Start> choose_start(Stage& stage, const Opening& opening, const Display& display) {
    if (opening.view) return Start{*opening.view};
    Scene& scene = stage.scene;
    scene.animate(display.seconds);
    scene.update();
    for (const NodeId camera : stage.cameras()) {
        if (!opening.camera.empty() && scene.desc(camera)->name != opening.camera) continue;
        const DVec3 eye = DVec3(scene.world(camera).column(3)) + stage.level.origin();
        return Start{{eye, eye - DVec3(normalize(scene.world(camera).column(2)))}, camera};
    }
    if (!opening.camera.empty())
        return Error{ErrorCode::bad_input,
                     opening.level.string() + ": it has no camera named \"" + opening.camera + "\""};
    return Start{find_start_view(stage.level, scene.bounds(scene.root()), display.camera)};
}

}  // namespace leafbin
