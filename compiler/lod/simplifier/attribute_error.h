// Measures how much a change of attributes shows. A change that is as plain as can be, over an area of one square
// metre, counts the same as moving the surface by about a metre: both matter once a metre is a pixel.
#pragma once

#include "compiler/lod/simplifier/working_mesh.h"

namespace leafbin {

/// The attributes that make a difference to how a material looks.
AttributeSet attributes_that_show(const Material& material, AttributeSet stored);

/// A point on a triangle, or in its plane.
struct BarycentricPoint {
    std::array<const Vertex*, 3> corners;
    Vec3 weights;
};

/// The squared error of showing the place's attributes in place of those of `was`, over this area.
float squared_attribute_error(const Vertex& was, const BarycentricPoint& now, float area, AttributeSet attributes);

/// The vertex, with its textures carried on to the place. Its place in the lightmap stays, because it could otherwise
/// leave its chart.
Vertex with_texcoords_at(Vertex vertex, const BarycentricPoint& place);

/// True if there is no seam between the two that stands out as a line. A change of normal alone does not.
bool are_equal_but_for_normals(const Vertex& a, const Vertex& b, AttributeSet attributes);

}  // namespace leafbin
