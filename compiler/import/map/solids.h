// Brushes as convex solids, and the cutting away of the faces that are inside other brushes.
#pragma once

#include "compiler/import/map/textures.h"
#include "compiler/support/box_tree.h"

namespace leafbin {

/// What a brush is filled with. Code compares these by their order, and a brush with mixed faces takes the latest.
enum class Contents : std::uint8_t {
    sealing,      ///< Opaque, and part of the hull that keeps the outside out.
    detail,       ///< Opaque, but not part of the hull.
    see_through,  ///< Drawn, and hides no face.
    liquid,       ///< Hides only the faces of other liquids.
    clip,         ///< Not drawn, but found by queries.
    trigger,      ///< A volume, with no triangles.
    origin,       ///< Marks an entity's pivot.
    nothing,      ///< Ignored.
};

struct SolidFace {
    const MapFace* source = nullptr;
    const MapTexture* texture = nullptr;
    Polygon polygon;
    /// What is left of the polygon once its hidden areas are cut away. At first it is the whole polygon.
    std::vector<Polygon> fragments;
};

struct Solid {
    std::vector<SolidFace> faces;
    Box bounds;
    Contents contents = Contents::sealing;
    /// False if queries pass through the brush.
    bool is_solid = true;
    /// Degrees. Faces whose normals differ by up to this angle are shaded smoothly, and 0 keeps every face flat.
    float smoothing = 0;

    bool holds(DVec3 point, double tolerance) const;
};

/// Warns and returns nothing if the brush is not a closed solid. The result points into the brush and the textures.
std::optional<Solid> make_solid(const MapBrush& brush, ClassMeaning owner, MapTextures& textures, Import& import);

/// A search tree of the solids whose contents are from `least` to `most`. Its ids are indices into `solids`.
BoxTree tree_of(std::span<const Solid> solids, Contents least, Contents most);

/// Removes the fragments that solids with the contents from `least` to `most` hide. Of two faces in one place, a drawn
/// one beats one that is not, an opaque one beats the rest, and otherwise the later solid's wins.
void remove_buried_faces(std::span<Solid> solids, Contents least, Contents most, double tolerance);

}  // namespace leafbin
