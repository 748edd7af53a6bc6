// A .map file as it is written: entities, with their keys, brushes and patches.
#pragma once

#include "compiler/import/import.h"
#include "compiler/import/map/polygon.h"

namespace leafbin {

/// A texture coordinate at a point is dot(point, axis) + offset.
struct TextureAxis {
    DVec3 axis;
    double offset = 0;
};

struct MapFace {
    /// Its normal is zero if the face's three points are in a line.
    Plane plane;
    /// In lower case.
    std::string texture;
    std::array<TextureAxis, 2> axes;
    /// True if the axes count repeats of the texture, as a brushDef's do, and not its pixels.
    bool counts_repeats = false;
    /// Quake 2's contents, flags and value.
    std::array<std::uint32_t, 3> extras{};
};

struct MapBrush {
    std::uint32_t line = 0;
    /// One of the points of its first face, for messages.
    DVec3 place;
    std::vector<MapFace> faces;
};

struct PatchPoint {
    DVec3 position;
    /// The third number is not used.
    DVec3 uv;
};

struct MapPatch {
    std::string texture;
    /// Both are odd, and at least 3.
    std::uint32_t width = 0, height = 0;
    /// `width` lists of `height` points.
    std::vector<PatchPoint> points;
};

struct MapEntity {
    std::uint32_t line = 0;
    std::vector<Property> properties;
    std::vector<MapBrush> brushes;
    std::vector<MapPatch> patches;

    /// Keys match in any letter case. The text is empty if the key is missing.
    std::string_view text(std::string_view key) const;
    /// The numbers that the value starts with, as far as they are finite.
    std::vector<double> numbers(std::string_view key) const;
    double number(std::string_view key, double otherwise = 0) const;
    std::optional<DVec3> vector(std::string_view key) const;
    /// In lower case.
    std::string class_name() const;
};

struct MapFile {
    std::vector<MapEntity> entities;
    /// Quake 3's lights and flags mean other things than those of Quake 1 and 2.
    bool is_quake3 = false;
};

/// A brush or a patch that cannot be read is a warning. Anything else that cannot is a failure, with its line.
MapFile parse_map(Import& import, std::span<const std::byte> file);

/// For messages.
std::string spelled_place(DVec3 place);

}  // namespace leafbin
