// A 3DS file is a tree of *chunks*, each a type, a length, some values and then its own chunks. The *editor* chunk has
// each object as it stands in one frame. The optional *keyframer* chunk has a node for each, with tracks of keys.
#include "compiler/import/assimp/cameras_and_lights_3ds.h"

#include <bit>

#include "compiler/import/conventions.h"
#include "compiler/support/angles.h"
#include "compiler/support/bytes.h"
#include "compiler/support/text.h"

namespace leafbin {
namespace {

using Bytes = std::span<const std::byte>;

enum class ChunkType : std::uint16_t {
    null = 0x0000,
    float_color = 0x0010,
    byte_color = 0x0011,
    editor = 0x3D3D,
    object = 0x4000,
    light = 0x4600,
    spot = 0x4610,
    light_off = 0x4620,
    multiplier = 0x465B,
    camera = 0x4700,
    camera_ranges = 0x4720,
    keyframer = 0xB000,
    camera_node = 0xB003,
    light_node = 0xB005,
    spot_node = 0xB007,
    node_header = 0xB010,
    position_track = 0xB020,
    fov_track = 0xB023,
    roll_track = 0xB024,
    last_light_track = 0xB028,
};

// 3D Studio divides this by a lens's millimetres to get its horizontal field of view in degrees.
constexpr double lens_millimetres_times_degrees = 2400;
constexpr double usual_fov_degrees = 45;

struct Chunk {
    ChunkType type = ChunkType::null;
    Bytes body;
};

Bytes bytes_after(Bytes bytes, std::size_t count) {
    return bytes.subspan(std::min(count, bytes.size()));
}

// Assimp has accepted the file by now, so a length that overruns its parent is cut to fit, as Assimp cuts it.
std::vector<Chunk> chunks_in(Bytes bytes) {
    constexpr std::size_t header_size = 6;
    std::vector<Chunk> chunks;
    while (bytes.size() >= header_size) {
        const auto size = std::clamp<std::size_t>(load_at<std::uint32_t>(bytes, 2), header_size, bytes.size());
        chunks.push_back({load_at<ChunkType>(bytes, 0), bytes.subspan(header_size, size - header_size)});
        bytes = bytes.subspan(size);
    }
    return chunks;
}

std::optional<Bytes> find_chunk(Bytes bytes, ChunkType type) {
    for (const Chunk& chunk : chunks_in(bytes)) {
        if (chunk.type == type) return chunk.body;
    }
    return std::nullopt;
}

std::string_view name_at_start(Bytes body) {
    return as_text(body).substr(0, as_text(body).find('\0'));
}

double float_at(Bytes body, std::size_t index) {
    const auto value = load_at<float>(body, index * sizeof(float));
    if (!std::isfinite(value)) fail("a camera or light has a number that is not finite");
    return value;
}

DVec3 vector_at(Bytes body, std::size_t index) {
    return {float_at(body, index), float_at(body, index + 1), float_at(body, index + 2)};
}

// A track has ten bytes of flags, and then its count of keys.
std::uint32_t key_count(Bytes track) {
    return load_at<std::uint32_t>(track, 10);
}

// A key has a frame, flags, a float of spline settings for each flag that is set, and then its value.
double first_key(Bytes node, ChunkType type, double fallback) {
    constexpr std::size_t flags_at = 18;
    const Bytes track = find_chunk(node, type).value_or(Bytes());
    if (key_count(track) == 0) return fallback;
    const int setting_count = std::popcount(load_at<std::uint16_t>(track, flags_at));
    return float_at(bytes_after(track, flags_at + 2), static_cast<std::size_t>(setting_count));
}

// Z is up. A positive roll turns the camera clockwise as seen from behind it.
Affine pose_towards(DVec3 eye, DVec3 target, double roll_degrees) {
    const DVec3 forward = target - eye;
    const bool is_vertical = forward.x == 0 && forward.y == 0;
    const Affine upright = facing(forward, is_vertical ? DVec3{0, 1, 0} : DVec3{0, 0, 1});
    const DVec3 up = upright.axes[1] * cos_degrees(roll_degrees) + upright.axes[0] * sin_degrees(roll_degrees);
    return translation(eye) * facing(forward, up);
}

// The values are the eye, the target, the roll and the lens. The keyframer's tracks are more exact where it has them.
Camera3ds read_camera_chunk(std::string_view name, Bytes body, Bytes node, double metres_per_unit) {
    const double millimetres = float_at(body, 7);
    const double of_lens = millimetres > 0 ? lens_millimetres_times_degrees / millimetres : usual_fov_degrees;
    const double fov_degrees = first_key(node, ChunkType::fov_track, of_lens);
    const double roll_degrees = first_key(node, ChunkType::roll_track, float_at(body, 6));
    // The ranges are those of the fog, and 3ds Max draws beyond them, so they can only lengthen the view.
    const Bytes ranges = find_chunk(bytes_after(body, 8 * sizeof(float)), ChunkType::camera_ranges).value_or(Bytes());
    const float far_distance = std::max(static_cast<float>(float_at(ranges, 1) * metres_per_unit), Lens{}.far_distance);
    return {
        .name = std::string(name),
        .pose = pose_towards(vector_at(body, 0), vector_at(body, 3), roll_degrees),
        .lens = {.fov_y = vertical_fov(fov_degrees * radians_in_degree, usual_aspect), .far_distance = far_distance}};
}

// The values are the position. A spot's are its target, and the degrees across its bright cone and its whole cone.
Light3ds read_light_chunk(std::string_view name, Bytes body) {
    const DVec3 position = vector_at(body, 0);
    Light3ds found{.name = std::string(name), .pose = translation(position)};
    Light& light = found.light;
    const Bytes settings = bytes_after(body, sizeof(Vec3));
    if (const std::optional<Bytes> color = find_chunk(settings, ChunkType::float_color)) {
        light.color = Vec3(vector_at(*color, 0));
    } else if (const std::optional<Bytes> rgb = find_chunk(settings, ChunkType::byte_color)) {
        for (std::size_t k = 0; k < 3; ++k) light.color[k] = load_at<std::uint8_t>(*rgb, k) / 255.0F;
    }
    if (const std::optional<Bytes> multiplier = find_chunk(settings, ChunkType::multiplier))
        light.intensity = static_cast<float>(float_at(*multiplier, 0));
    if (find_chunk(settings, ChunkType::light_off)) light.intensity = 0;
    if (const std::optional<Bytes> spot = find_chunk(settings, ChunkType::spot)) {
        found.pose = pose_towards(position, vector_at(*spot, 0), 0);
        light.type = LightType::spot;
        set_cone(light, float_at(*spot, 3) * radians_in_degree, float_at(*spot, 4) * radians_in_degree);
    }
    return found;
}

// The nodes of cameras, lights and their targets have consecutive types, and so do their tracks. Of those tracks, only
// the position of a camera or light itself is kept.
std::size_t count_lost_tracks(const Chunk& node) {
    if (node.type < ChunkType::camera_node || node.type > ChunkType::spot_node) return 0;
    return std::ranges::count_if(chunks_in(node.body), [&](const Chunk& track) {
        if (track.type < ChunkType::position_track || track.type > ChunkType::last_light_track) return false;
        // A camera or spot that moves would also turn to go on facing its target.
        const bool is_kept = track.type == ChunkType::position_track && node.type == ChunkType::light_node;
        return key_count(track.body) > 1 && !is_kept;
    });
}

}  // namespace

CamerasAndLights3ds read_3ds_cameras_and_lights(Import& import, Bytes file) {
    const std::vector<Chunk> top = chunks_in(file);
    const Bytes sections = top.empty() ? Bytes() : top[0].body;
    std::map<std::string_view, Bytes> camera_nodes;
    for (const Chunk& node : chunks_in(find_chunk(sections, ChunkType::keyframer).value_or(Bytes()))) {
        import.drop("animated aims, lenses and colours of cameras and lights", count_lost_tracks(node));
        if (node.type != ChunkType::camera_node) continue;
        camera_nodes[name_at_start(find_chunk(node.body, ChunkType::node_header).value_or(Bytes()))] = node.body;
    }

    CamerasAndLights3ds found;
    for (const Chunk& object : chunks_in(find_chunk(sections, ChunkType::editor).value_or(Bytes()))) {
        if (object.type != ChunkType::object) continue;
        const std::string_view name = name_at_start(object.body);
        const Bytes contents = bytes_after(object.body, name.size() + 1);
        if (const std::optional<Bytes> camera = find_chunk(contents, ChunkType::camera))
            found.cameras.push_back(read_camera_chunk(name, *camera, camera_nodes[name], import.stated_scale));
        if (const std::optional<Bytes> light = find_chunk(contents, ChunkType::light))
            found.lights.push_back(read_light_chunk(name, *light));
    }
    return found;
}

}  // namespace leafbin
