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

/// The three numbers that follow the texture's placement in a face of Quake 2 or 3. They are zero in other maps.
struct Quake2Surface {
    /// Bits that say what the brush is filled with.
    std::uint32_t contents = 0;
    /// Bits that say how the face looks.
    std::uint32_t flags = 0;
    /// The brightness of a face whose flags make it a light.
    std::uint32_t value = 0;
};

struct MapFace {
    /// The plane's normal is zero if the face's three points are in a line.
    Plane plane;
    /// The texture's name, in lower case.
    std::string texture;
    std::array<TextureAxis, 2> axes;
    /// True if the axes count repeats of the texture, as a brushDef's do, and not its pixels.
    bool counts_repeats = false;
    Quake2Surface surface;
};

struct MapBrush {
    std::uint32_t line = 0;
    /// One of the points of its first face, for messages.
    DVec3 place;
    std::vector<MapFace> faces;
};

struct PatchPoint {
    DVec3 position;
    /// The texture coordinates are x and y. A DVec3 lets them share the arithmetic of positions.
    DVec3 uv;
};

/// A grid of the control points of a Bézier patch or, after tessellate(), of points on its surface.
struct MapPatch {
    std::string texture;
    /// The numbers of columns and of rows. For control points, both are odd and at least 3.
    std::uint32_t width = 0, height = 0;
    /// Column by column: `width` columns of `height` points.
    std::vector<PatchPoint> points;
};

struct MapEntity {
    std::uint32_t line = 0;
    std::vector<Property> properties;
    std::vector<MapBrush> brushes;
    std::vector<MapPatch> patches;

    /// Keys match in any letter case. The text is empty if the key is missing.
    std::string_view text(std::string_view key) const;
    /// The numbers that the key's value starts with, up to the first word that is not a number of a usable size.
    std::vector<double> numbers(std::string_view key) const;
    double number(std::string_view key, double otherwise = 0) const;
    std::optional<DVec3> vector(std::string_view key) const;
    /// The value of `classname`, in lower case.
    std::string class_name() const;
};

struct MapFile {
    std::vector<MapEntity> entities;
    /// Quake 3's lights and flags mean other things than those of Quake 1 and 2.
    bool is_quake3 = false;
};

/// A brush or a patch that cannot be read is a warning. Anything else that cannot is a failure, with its line.
MapFile parse_map(Import& import, std::span<const std::byte> file);

/// Spells a position in whole map units, for messages.
std::string spelled_place(DVec3 place);

}  // namespace leafbin
