// Expresses a change of normal, texture coordinates or colour as a distance, so that it can be added to the geometric
// error of an edge collapse.
//
// A feature can be seen once it is about a pixel across. So a change of full contrast over a square counts about as
// much as moving the surface by the length of that square's side, and a fainter change counts for less.
#pragma once

#include "compiler/lod/simplifier/working_mesh.h"

namespace leafbin {

/// Returns those of the `stored` attributes that make a difference to how the material looks.
AttributeSet attributes_that_show(const Material& material, AttributeSet stored);

/// A place in the plane of a triangle, at which the triangle's attributes can be interpolated.
struct BarycentricPoint {
    std::array<const Vertex*, 3> corners;
    /// The barycentric weight of each corner. One is negative if the place is outside the triangle.
    Vec3 weights;
};

/// Returns the squared error of showing the attributes at `after` in place of those of `before`, over this area.
float squared_attribute_error(const Vertex& before, const BarycentricPoint& after, float area, AttributeSet attributes);

/// Returns the vertex with the texture coordinates that the triangle has at `place`. Its lightmap coordinates do not
/// change, because they could otherwise leave their chart.
Vertex with_texcoords_at(Vertex vertex, const BarycentricPoint& place);

/// True if the vertices agree in all of these attributes except the normal. A hard edge between such vertices is not
/// treated as a seam, because it does not stand out as a line in the way that a change of texture or colour does.
bool are_equal_but_for_normals(const Vertex& a, const Vertex& b, AttributeSet attributes);

}  // namespace leafbin
