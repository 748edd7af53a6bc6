// What the compiler does with each kind of vertex attribute. The attributes themselves are listed once, in
// runtime/level/attributes.h, because the runtime unpacks and uploads them from the same table.
#pragma once

#include <vector>

#include "compiler/model/affine.h"
#include "runtime/level/attributes.h"

namespace leafbin {

/// The vertex that lies `share` (0 to 1) of the way from `a` to `b`, in position and in every attribute.
Vertex mix(const Vertex& a, const Vertex& b, float share);
/// The vertex at a point of a triangle. The barycentric `weights` add up to 1.
Vertex mix(const std::array<Vertex, 3>& corners, DVec3 weights);

/// Takes the attributes of a mesh to the place where a node puts it, and tints its colours.
class AttributeTransform {
public:
    AttributeTransform(const Affine& transform, Vec4 tint)
        : transform_(transform),
          for_normals_(transform.for_normals()),
          tint_(tint),
          is_mirrored_(transform.determinant() < 0) {}

    Vec3 operator()(kind::Normal /*kind*/, Vec3 normal) const {
        return Vec3(normalize(for_normals_.direction(DVec3(normal))));
    }

    Vec4 operator()(kind::Tangent /*kind*/, Vec4 tangent) const {
        const Vec3 along(normalize(transform_.direction(DVec3(tangent.xyz()))));
        return along == Vec3{} ? Vec4{} : with_w(along, (tangent.w < 0) != is_mirrored_ ? -1.0F : 1.0F);
    }

    Vec2 operator()(kind::TexCoord /*kind*/, Vec2 uv) const { return uv; }

    Vec4 operator()(kind::LightmapCoord /*kind*/, Vec4 place) const { return place; }

    Vec4 operator()(kind::Color /*kind*/, Vec4 color) const {
        return {color.x * tint_.x, color.y * tint_.y, color.z * tint_.z, color.w * tint_.w};
    }

    /// Transforms every attribute of a vertex. The position stays as it is.
    Vertex operator()(Vertex vertex) const {
        for_each_attribute([&](auto row) { vertex.*row.member = (*this)(row.kind, vertex.*row.member); });
        return vertex;
    }

private:
    Affine transform_;
    Affine for_normals_;
    Vec4 tint_;
    bool is_mirrored_;
};

/// One array for each attribute. A scene's meshes are kept this way because most use only a few attributes, and an
/// empty array costs nothing.
using AttributeColumns = decltype(std::apply(
    [](auto... rows) { return std::tuple<std::vector<typename decltype(rows)::Value>...>(); }, vertex_attributes));

}  // namespace leafbin
