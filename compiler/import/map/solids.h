// Brushes as convex solids, and the cutting away of the faces that are inside other brushes.
#pragma once

#include "compiler/import/map/textures.h"
#include "compiler/support/box_tree.h"

namespace leafbin {

/// What a brush is filled with. The first two are opaque, and only the first seals a map.
enum class Contents : std::uint8_t { sealing, detail, see_through, liquid, clip, trigger, origin, nothing };

struct SolidFace {
    const MapFace* source = nullptr;
    const MapTexture* texture = nullptr;
    Polygon polygon;
    /// What is left of the polygon. It starts as the whole.
    std::vector<Polygon> fragments;
};

struct Solid {
    std::vector<SolidFace> faces;
    Box bounds;
    Contents contents = Contents::sealing;
    /// False if things pass through it.
    bool is_solid = true;
    /// Its faces are smoothed with those that lean from them by less than this many degrees.
    float smoothing = 0;

    bool holds(DVec3 point, double tolerance) const;
};

/// Warns and returns nothing if the brush is not a closed solid. The result points into the brush and the textures.
std::optional<Solid> make_solid(const MapBrush& brush, ClassMeaning owner, MapTextures& textures, Import& import);

/// The solids with these contents, for searching.
BoxTree tree_of(std::span<const Solid> solids, Contents least, Contents most);

/// Removes the fragments that solids with the contents from `least` to `most` hide. Of two faces in one place, a drawn
/// one beats one that is not, an opaque one beats the rest, and otherwise the later solid's wins.
void remove_buried_faces(std::span<Solid> solids, Contents least, Contents most, double tolerance);

}  // namespace leafbin
