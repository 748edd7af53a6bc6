#include "viewer/start_view.h"

#include <numbers>

#include "leafbin/query.h"

namespace leafbin {
namespace {

constexpr int grid_size = 24;
constexpr int directions = 16;
constexpr int max_storeys = 12;
constexpr std::size_t spots_compared = 48;

struct Spot {
    float score = 0;
    Vec3 eye;
    Vec3 direction;
};

// Scores a place by the rays that it casts around itself. The score is 0 unless there are walls nearly all around, and
// all of them face the eye.
Spot judge(const Level& level, Vec3 eye, float eye_height) {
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
    if (walls >= directions - 2) spot.score = std::min(nearest, eye_height) * farthest;
    return spot;
}

void add_spots_in_column(const Level& level, Vec3 top, float eye_height, std::vector<Spot>& spots) {
    for (int storey = 0; storey < max_storeys; ++storey) {
        const std::optional<Hit> floor = nearest_hit(level, {top, {0, -1, 0}});
        if (!floor) break;
        const bool can_stand = floor->front_face && floor->normal.y > 0.8F && floor->t > eye_height * 1.2F;
        const Spot spot = can_stand ? judge(level, floor->position + Vec3{0, eye_height, 0}, eye_height) : Spot{};
        if (spot.score > 0) spots.push_back(spot);
        top = floor->position - Vec3{0, eye_height / 100, 0};
    }
}

// Finds the places with the most room to stand in, and returns the one with the most to see.
std::optional<Viewpoint> view_from_inside(const Level& level, const Box& box, const CameraSettings& settings) {
    const Vec3 size = box.size();
    // A building that is this tall was probably modelled in centimetres.
    const float eye_height = size.y > 500 ? 170 : 1.7F;
    std::vector<Spot> spots;
    const auto share = [](int index) { return (static_cast<float>(index) + 0.5F) / grid_size; };
    for (int cell = 0; cell < grid_size * grid_size; ++cell) {
        add_spots_in_column(
            level,
            box.min + Vec3{size.x * share(cell % grid_size), size.y + 2 * eye_height, size.z * share(cell / grid_size)},
            eye_height, spots);
    }
    std::ranges::stable_sort(spots, std::greater(), &Spot::score);
    spots.resize(std::min(spots.size(), spots_compared));
    View view(level);
    std::optional<Viewpoint> best;
    std::uint64_t most = 0;
    for (const Spot& spot : spots) {
        const Viewpoint viewpoint{DVec3(spot.eye) + level.origin(), DVec3(spot.eye + spot.direction) + level.origin()};
        view.cull(settings.camera(viewpoint, level.origin()));
        if (view.triangle_count() > most) std::tie(most, best) = std::pair(view.triangle_count(), viewpoint);
    }
    return best;
}

Viewpoint find_start_view(const Level& level, const Box& bounds, const CameraSettings& settings) {
    const Box box = bounds.empty() ? Box{{}, {}}.grown(1) : bounds;
    const Vec3 size = box.size();
    // A model that is small, or about as tall as it is wide, is an object to look at and not a place to walk in.
    const bool is_prop = length(size) < 12 || size.y > 0.7F * std::max(size.x, size.z);
    if (const std::optional<Viewpoint> inside = is_prop ? std::nullopt : view_from_inside(level, box, settings))
        return *inside;

    const double radius = length(size) / 2;
    const double distance = std::max(radius / std::sin(settings.fov_degrees * std::numbers::pi / 360),
                                     radius + 2.0 * settings.near_distance);
    const DVec3 center = DVec3(box.center()) + level.origin();
    return {center + normalize(DVec3{0.35, 0.4, 1}) * std::min(distance, settings.far_distance * 0.7), center};
}

}  // namespace

Result<Start> choose_start(Stage& stage, const Opening& opening, const Display& display) {
    if (opening.view) return Start{*opening.view};
    Scene& scene = stage.scene;
    scene.animate(display.seconds);
    scene.update();
    for (const NodeId camera : stage.cameras()) {
        // An animated camera is the child of the node that moves it, and is named after that.
        const std::string& name = scene.desc(camera)->name;
        if (!opening.camera.empty() && name != opening.camera && name != opening.camera + " camera") continue;
        const DVec3 eye = DVec3(scene.world(camera).column(3)) + stage.level.origin();
        return Start{{eye, eye - DVec3(normalize(scene.world(camera).column(2)))}, camera};
    }
    if (!opening.camera.empty())
        return Error{ErrorCode::bad_input,
                     opening.level.string() + ": it has no camera named \"" + opening.camera + "\""};
    return Start{find_start_view(stage.level, scene.bounds(scene.root()), display.camera)};
}

}  // namespace leafbin
