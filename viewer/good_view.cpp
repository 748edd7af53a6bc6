// Tries places where a person could stand, and places from which the whole level is in view. Each is judged by a very
// small picture that is made of rays. A good picture shows many surfaces, reaches far, has nothing right in front of
// the eye, and shows no surface from behind, as it would from inside a wall or under the ground.
#include "viewer/good_view.h"

#include <numbers>

#include "leafbin/query.h"

namespace leafbin {
namespace {

constexpr float pi = std::numbers::pi_v<float>;
// Places to stand are looked for under a grid of this many points along each side of the level's plan.
constexpr int grid_size = 16;
// At most this many floors are tried under each point.
constexpr int max_storeys = 12;
// At most this many of the places to stand are judged.
constexpr std::size_t max_spots = 160;
// A panorama has this many columns of rays.
constexpr std::size_t panorama_columns = 48;
// A picture is a quarter of a panorama.
constexpr std::size_t picture_columns = 12;
constexpr std::size_t rows = 8;
// The height of a standing person's eyes, in metres.
constexpr float usual_eye_height = 1.7F;
// A level that is taller than this many units was probably modelled in centimetres.
constexpr float tallest_in_metres = 500;
// The cosine of the steepest slope that counts as a floor, about 37 degrees.
constexpr float least_floor_cosine = 0.8F;

// The weights of the scores were chosen by looking at the pictures that they pick.
// A view is worthless once one ray in this many meets a back face that is not drawn.
constexpr float missing_face_penalty = 6;
// The share of its score that a view loses if it sees only the backs of two-sided surfaces.
constexpr float reversed_face_penalty = 0.7F;
// Something is in the way if it is within this many eye heights, or within the next many in the picture's middle.
constexpr float near_heights = 1.5F;
constexpr float near_heights_in_middle = 2.5F;
// A picture's score is halved when one ray in this many meets something that is in the way.
constexpr float blocked_penalty = 12;
// A surface that is more than this many eye heights away gives the picture depth.
constexpr float far_heights = 5;
// The worth of a place that is wholly enclosed, and what is added once so large a share is enclosed that it is a room.
constexpr float enclosure_worth = 2;
constexpr float room_worth = 4;
constexpr float least_share_of_room = 0.9F;
// The tangent of half a panorama's height.
constexpr float panorama_half_height = 0.55F;
// A panorama is turned by this share of a column, so that its rays do not run along walls that follow the axes.
constexpr float panorama_turn = 0.2F;

// From outside, the camera stands this far to one side, and this far up, for each unit that it stands back.
constexpr float sideways = 0.35F;
constexpr float upwards = 0.4F;
// Another side is shown in place of the front only if it scores this many times as much.
constexpr float front_preference = 1.5F;
// The share of the picture's width or height that the level fills.
constexpr float filled_share = 0.9F;
// The level's middle is kept within this share of the far distance.
constexpr float farthest_share = 0.7F;
// Places to stand are tried this many metres from the middle of a leaf, which is itself often inside a wall.
constexpr float leaf_clearance = 2;
// A place to stand needs this many eye heights of room above its floor.
constexpr float least_headroom = 1.2F;
// Two rays have met different surfaces if the cosine between their normals is below this, about 18 degrees.
constexpr float same_surface_cosine = 0.95F;
// The grid's points lie this far into their cells. They avoid the very middle, where walls and seams tend to be.
constexpr float place_in_cell = 0.47F;
// A ray tests the box of every node, so the search ignores the nodes of a level that has more than this many.
constexpr std::size_t max_nodes_searched = 500;

struct Sample {
    float distance = infinity;
    Vec3 normal;
    std::uint32_t material = none;
    bool is_back = false;
    bool is_two_sided = false;
};
/// From the bottom of the picture to its top.
using Column = std::array<Sample, rows>;

struct Candidate {
    float score = 0;
    Vec3 eye;
    Vec3 target;
};

template <class Test>
float share_of(std::span<const Column> columns, Test test) {
    std::ptrdiff_t count = 0;
    for (const Column& column : columns) count += std::ranges::count_if(column, test);
    return static_cast<float>(count) / static_cast<float>(columns.size() * rows);
}

// How often neighbouring rays meet different surfaces. Unlike a count of triangles, it does not depend on how finely
// the artist has cut them up.
float variety_of(std::span<const Column> picture) {
    const auto differ = [](const Sample& a, const Sample& b) {
        if (a.material == none || b.material == none) return a.material == b.material ? 0.0F : 0.5F;
        return a.material != b.material || dot(a.normal, b.normal) < same_surface_cosine ? 1.0F : 0.0F;
    };
    float sum = 1;
    for (std::size_t x = 1; x < picture.size(); ++x) {
        for (std::size_t y = 1; y < rows; ++y)
            sum += differ(picture[x][y], picture[x - 1][y]) + differ(picture[x][y], picture[x][y - 1]);
    }
    return sum;
}

// Scores from 0 to 1 how few back faces the rays met. The back of a two-sided surface is drawn, but it is still a sign
// of being on the wrong side.
float soundness_of(std::span<const Column> columns) {
    const float missing = share_of(columns, [](const Sample& s) { return s.is_back && !s.is_two_sided; });
    const float reversed = share_of(columns, [](const Sample& s) { return s.is_back && s.is_two_sided; });
    return std::max(1 - missing_face_penalty * missing, 0.0F) * (1 - reversed_face_penalty * reversed);
}

class Search {
public:
    Search(QueryTarget target, const Box& bounds)
        : target_(target),
          bounds_(bounds),
          eye_height_(bounds.size().y > tallest_in_metres ? 100 * usual_eye_height : usual_eye_height) {}

    /// Adds a place to stand on each floor below a point of the plan.
    void add_spots_under(float x, float z) {
        Vec3 top{x, bounds_.max.y + 2 * eye_height_, z};
        bool is_under_water = false;
        for (int storey = 0; storey < max_storeys; ++storey) {
            const std::optional<Hit> floor = nearest_hit(target_, {top, {0, -1, 0}}, is_drawn_);
            if (!floor) break;
            const Material& material = floor->level->materials()[floor->material];
            if ((floor->front_face || material.two_sided) && material.is_solid && !is_under_water &&
                floor->normal.y > least_floor_cosine && floor->t > eye_height_ * least_headroom)
                spots_.push_back(floor->position + Vec3{0, eye_height_, 0});
            is_under_water = !material.is_solid;
            top = floor->position - Vec3{0, eye_height_ / 100, 0};
        }
    }

    Candidate best_from_the_ground() const {
        Candidate best;
        const std::size_t count = std::min(spots_.size(), max_spots);
        for (std::size_t k = 0; k < count; ++k)
            best = std::ranges::max(best, look_around(spots_[k * spots_.size() / count]), {}, &Candidate::score);
        return best;
    }

    Candidate best_from_outside(const CameraSettings& settings) const {
        // The first is a little to the right of the front, and is taken unless another is much better.
        Candidate best = look_on(normalize(Vec3{sideways, upwards, 1}), settings);
        const float to_beat = front_preference * best.score;
        for (const Vec3 side :
             {Vec3{1, upwards, -sideways}, Vec3{-sideways, upwards, -1}, Vec3{-1, upwards, sideways}}) {
            const Candidate other = look_on(normalize(side), settings);
            if (other.score > std::max(to_beat, best.score)) best = other;
        }
        return best;
    }

private:
    Column column_of(Vec3 eye, Vec3 forward, Vec3 half_height) const {
        Column column;
        for (std::size_t y = 0; y < rows; ++y) {
            const Vec3 direction = normalize(forward + half_height * ((2 * static_cast<float>(y) + 1) / rows - 1));
            if (const std::optional<Hit> hit = nearest_hit(target_, {eye, direction}, is_drawn_))
                column[y] = {.distance = hit->t,
                             .normal = hit->normal,
                             .material = hit->material,
                             .is_back = !hit->front_face,
                             .is_two_sided = hit->level->materials()[hit->material].two_sided};
        }
        return column;
    }

    static Vec3 heading(float column) {
        const float turn = (column + panorama_turn) * 2 * pi / panorama_columns;
        return {std::sin(turn), 0, std::cos(turn)};
    }

    // Scores from 0 to 1 how free the picture is of things close to the eye, above all in its middle.
    float clearness_of(std::span<const Column> picture) const {
        const auto is_within = [&](float heights) {
            return [=, this](const Sample& s) { return s.distance < heights * eye_height_; };
        };
        const float blocked =
            share_of(picture, is_within(near_heights)) +
            share_of(picture.subspan(picture_columns / 4, picture_columns / 2), is_within(near_heights_in_middle)) / 2;
        return 1 / (1 + blocked_penalty * blocked);
    }

    Candidate look_around(Vec3 eye) const {
        // The first columns come again at the end, so that every picture is one span of columns.
        std::array<Column, panorama_columns + picture_columns> panorama;
        for (std::size_t x = 0; x < panorama.size(); ++x)
            panorama[x] = x < panorama_columns
                              ? column_of(eye, heading(static_cast<float>(x)), {0, panorama_half_height, 0})
                              : panorama[x - panorama_columns];
        const std::span<const Column> around = std::span(panorama).first(panorama_columns);
        if (share_of(around, [&](const Sample& s) { return s.distance < eye_height_ / 4; }) > 0) return {};
        // A room is worth more than a rooftop. Someone who stands on a prop sees almost nothing of it.
        const float enclosed = share_of(around, [](const Sample& s) { return s.material != none; });
        const float as_room = enclosed > least_share_of_room ? room_worth : 0;
        const float worth = soundness_of(around) * (enclosure_worth * enclosed * enclosed + as_room);
        Candidate best;
        for (std::size_t x = 0; x < panorama_columns; ++x) {
            const std::span<const Column> picture = std::span(panorama).subspan(x, picture_columns);
            const float far_away = share_of(
                picture, [&](const Sample& s) { return s.material != none && s.distance > far_heights * eye_height_; });
            const float score = worth * variety_of(picture) * clearness_of(picture) * (1 + far_away);
            if (score > best.score)
                best = {score, eye, eye + heading(static_cast<float>(x) + (picture_columns - 1) / 2.0F)};
        }
        return best;
    }

    // Stands back in a direction until the whole box is in the picture.
    Candidate look_on(Vec3 back, const CameraSettings& settings) const {
        const Vec3 right = normalize(cross(Vec3{0, 1, 0}, back));
        const Vec3 up = cross(back, right);
        const float tall = filled_share * std::tan(settings.fov_degrees * pi / 360);
        const float wide = tall * static_cast<float>(settings.width) / static_cast<float>(settings.height);
        float distance = 0;
        for (unsigned k = 0; k < 8; ++k) {
            const Vec3 corner = bounds_.corner(k) - bounds_.center();
            distance = std::max(
                distance, dot(corner, back) + std::max({std::abs(dot(corner, right)) / wide,
                                                        std::abs(dot(corner, up)) / tall, 2 * settings.near_distance}));
        }
        const Vec3 eye = bounds_.center() + back * std::min(distance, settings.far_distance * farthest_share);
        std::array<Column, picture_columns> picture;
        for (std::size_t x = 0; x < picture_columns; ++x)
            picture[x] = column_of(eye, right * (tall * ((2 * static_cast<float>(x) + 1) / picture_columns - 1)) - back,
                                   up * tall);
        return {soundness_of(picture) * variety_of(picture), eye, bounds_.center()};
    }

    const QueryFilter is_drawn_{.collision_only = false, .non_solid = true};
    QueryTarget target_;
    Box bounds_;
    float eye_height_;
    std::vector<Vec3> spots_;
};

// A world has nothing of its own to look at, so the linked level nearest to its middle is opened and searched.
Box bounds_to_search(LevelViewer& viewer, Display display) {
    const Box whole = viewer.scene.bounds(viewer.scene.root());
    Box nearest;
    Box own;
    for (const NodeId node : viewer.nodes_of_kind(NodeKind::mesh)) own.add(viewer.scene.bounds(node));
    if (viewer.level.leaf_count() > 0) own.add(viewer.level.bounds());
    for (const NodeId node : viewer.nodes_of_kind(NodeKind::level)) {
        const Box box = viewer.scene.bounds(node);
        const LevelLink& link = viewer.scene.desc(node)->level;
        if (link.embedded != none) own.add(box);
        if (link.path.empty()) continue;
        if (nearest.empty() || box.distance_squared(whole.center()) < nearest.distance_squared(whole.center()))
            nearest = box;
    }
    if (!own.empty()) return own;
    if (nearest.empty()) return Box{{}, {}}.grown(1);
    display.camera.far_distance = 1;
    viewer.advance(display, nearest.center());
    return nearest;
}

}  // namespace

Viewpoint find_good_view(LevelViewer& viewer, const Display& display) {
    const Level& level = viewer.level;
    const Box bounds = bounds_to_search(viewer, display);
    const bool skips_nodes = level.nodes().size() > max_nodes_searched && level.leaf_count() > 0;
    Search search(skips_nodes ? QueryTarget(level) : QueryTarget(viewer.scene), bounds);
    const auto share = [](int index) { return (static_cast<float>(index) + place_in_cell) / grid_size; };
    constexpr int cells = grid_size * grid_size;
    for (int cell = 0; cell < cells; ++cell) {
        search.add_spots_under(bounds.min.x + bounds.size().x * share(cell % grid_size),
                               bounds.min.z + bounds.size().z * share(cell / grid_size));
        if (level.leaf_count() == 0) continue;
        // A grid can miss a small building on a wide plain, so as many places are tried beside the level's leaves.
        const Vec3 middle =
            level.leaf_bounds(static_cast<std::uint32_t>(std::uint64_t{level.leaf_count()} * cell / cells)).center();
        search.add_spots_under(middle.x + leaf_clearance * std::sin(static_cast<float>(cell)),
                               middle.z + leaf_clearance * std::cos(static_cast<float>(cell)));
    }
    const Candidate best = std::ranges::max(search.best_from_outside(display.camera), search.best_from_the_ground(), {},
                                            &Candidate::score);
    return {DVec3(best.eye) + level.origin(), DVec3(best.target) + level.origin()};
}

}  // namespace leafbin
