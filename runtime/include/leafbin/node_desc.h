// A scene node as a level stores it, and as leafbin::scene creates it.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "leafbin/content.h"

namespace leafbin {

/// A node of a Scene. An id stays safe to use after its node is destroyed. Calls with it then change nothing, and
/// return false or an empty value. A default id is null.
struct NodeId {
    std::uint32_t slot = none;
    std::uint32_t generation = 0;

    explicit operator bool() const { return slot != none; }
    friend bool operator==(const NodeId&, const NodeId&) = default;
};

enum class NodeKind : std::uint8_t {
    group,
    transform,  ///< A group that is placed. Without children, a marker.
    mesh,
    switcher,   ///< Shows one child.
    lod,        ///< Shows one child, by distance.
    billboard,  ///< Turns its children's +Z to the camera.
    camera,     ///< Looks down its -Z.
    light,      ///< Shines down its -Z.
    keyframed,
    level,
    custom,
};

/// Opaque things are drawn pass by pass in this order.
enum class Pass : std::uint8_t { scene, statics, dynamics, terrain, background };

struct Lens {
    float fov_y = 1.0471976F;  ///< Radians.
    float near_distance = 0.1F;
    float far_distance = 1000;
    float ortho_height = 0;  ///< Above zero, the camera is orthographic.
    friend bool operator==(const Lens&, const Lens&) = default;
};

enum class LightType : std::uint8_t { directional, point, spot };

struct Light {
    LightType type = LightType::point;
    Vec3 color{1, 1, 1};
    float intensity = 1;             ///< Lux if directional, otherwise candela.
    float range = 0;                 ///< Metres; 0 is unlimited.
    float inner_angle = 0;           ///< Radians from a spot's axis to where its light starts to fade.
    float outer_angle = 0.7853982F;  ///< Radians from a spot's axis to where its light ends.
    /// True if the light is baked into its level's lightmaps and probes. Do not add it again to what those light.
    bool is_baked = false;
    /// Metres. The light falls off as 1 / (distance² + softness²), so that it does not glare on a wall beside it.
    float softness = 0;
    friend bool operator==(const Light&, const Light&) = default;
};

enum class Channel : std::uint8_t { position, rotation, scale };

struct Key {
    float time = 0;  ///< Seconds, ascending.
    Vec4 value;
    friend bool operator==(const Key&, const Key&) = default;
};

struct Track {
    Channel channel = Channel::position;
    bool step = false;  ///< Hold each key until the next, in place of interpolating.
    std::vector<Key> keys;
    friend bool operator==(const Track&, const Track&) = default;
};

/// Another level: a file beside this one, or one of Level::embedded_levels().
struct LevelLink {
    std::string path;
    std::uint32_t embedded = none;
    Box bounds;
    friend bool operator==(const LevelLink&, const LevelLink&) = default;
};

/// The points that are behind all of the planes, where dot(normal, point) + offset is at most 0.
struct ConvexVolume {
    Box bounds;
    std::vector<Vec4> planes;
    friend bool operator==(const ConvexVolume&, const ConvexVolume&) = default;
};

/// Everything about one node. Lengths are in metres, and the transform is relative to the parent.
struct NodeDesc {
    std::string name;
    NodeKind kind = NodeKind::group;
    std::uint32_t parent = none;  ///< An earlier entry of Level::nodes().
    Transform transform;
    Vec3 model_scale{1, 1, 1};  ///< Scales what this node draws; children don't inherit it.
    Vec4 color{1, 1, 1, 1};     ///< Multiplies the base colour of what this node draws.
    Pass pass = Pass::dynamics;
    std::vector<Property> properties;

    // Each field from here on is used by just one kind of node.
    std::uint32_t mesh = none;         ///< mesh: an index into Level::meshes().
    std::uint32_t active_child = 0;    ///< switcher; `none` shows nothing.
    std::vector<float> lod_distances;  ///< lod: child i shows up to entry i, and one more child beyond the last.
    bool upright = false;              ///< billboard: turn about Y only.
    Lens lens;
    Light light;
    std::vector<Track> tracks;
    float loop_seconds = 0;  ///< keyframed; 0 plays once.
    LevelLink level;
    std::string custom_kind;
    /// A trigger's shape, in the node's own space. Scene::touches() tests it.
    std::vector<ConvexVolume> volumes;
    friend bool operator==(const NodeDesc&, const NodeDesc&) = default;
};

}  // namespace leafbin
