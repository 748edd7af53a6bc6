#include "compiler/lod/simplifier/attribute_error.h"

#include "runtime/level/material_maps.h"
#include "runtime/math/color.h"

namespace leafbin {
namespace {

// Each weight in this group turns a change into an error, as a multiple of the side of the changed area.
// The weight of turning the normal by one radian.
constexpr float normal_weight = 0.6F;
// The weight of a change from black to white.
constexpr float color_weight = 2;
// The weight of shifting texture coordinates by the whole width of the texture.
constexpr float texture_weight = 16;
// The most that any shift of texture coordinates can weigh. A wrong texel looks no worse for being further away.
constexpr float max_texture_weight = 1;
// The weight of shifting lightmap coordinates by one texel.
constexpr float lightmap_weight = 0.25F;
// The square of the most that any shift of lightmap coordinates can weigh.
constexpr float max_squared_lightmap_weight = 0.25F;

// The error, in metres, for each metre that a texture slides along the surface.
constexpr float slide_weight = 1.5F;
// This is added to a triangle's squared size in texture space, which can be zero, before dividing by that size.
constexpr float least_squared_uv_size = 1e-24F;

template <class Read>
auto value_at(const BarycentricPoint& place, Read read) {
    return read(*place.corners[0]) * place.weights.x + read(*place.corners[1]) * place.weights.y +
           read(*place.corners[2]) * place.weights.z;
}

// Has one overload for each kind of attribute, which returns that attribute's squared error.
struct AttributeError {
    const Vertex& before;
    const BarycentricPoint& after;
    float area;

    float of(kind::Normal /*kind*/, Vec3 Vertex::*normal) const {
        const Vec3 interpolated = normalize(value_at(after, [normal](const Vertex& v) { return v.*normal; }));
        return length_squared(before.*normal - interpolated) * normal_weight * normal_weight * area;
    }

    // Tangents follow from the normals and texture coordinates, which are measured already.
    static float of(kind::Tangent /*kind*/, Vec4 Vertex::* /*tangent*/) { return 0; }

    float of(kind::TexCoord /*kind*/, Vec2 Vertex::*set) const {
        const auto uv = [set](const Vertex& v) { return Vec3{(v.*set).x, (v.*set).y, 0}; };
        const float moved = length_squared(uv(before) - value_at(after, uv));
        float squared_size = 0;
        float squared_uv_size = least_squared_uv_size;
        for (std::size_t k = 0; k < 3; ++k) {
            squared_size += length_squared(after.corners[k]->position - after.corners[(k + 1) % 3]->position);
            squared_uv_size += length_squared(uv(*after.corners[k]) - uv(*after.corners[(k + 1) % 3]));
        }
        const float as_slide = moved * squared_size / squared_uv_size * slide_weight * slide_weight;
        // Where the texture is a palette, the coordinates hardly vary across a triangle. The slide in metres is then
        // huge although the colour hardly changes, so the shift is also measured in texture space.
        const float as_shift = moved * texture_weight * texture_weight * area;
        return std::min({as_slide, as_shift, max_texture_weight * max_texture_weight * area});
    }

    // Baked light varies slowly, so it may slide further than a texture. But a vertex may not be replaced by one with
    // other lightmap coordinates: a triangle with corners in two charts would show all of the atlas between them.
    float of(kind::LightmapCoord /*kind*/, Vec4 Vertex::*place) const {
        const bool replaces_vertex = after.weights.x == 1;
        if (replaces_vertex) return before.*place == after.corners[0]->*place ? 0 : infinity;
        const auto texel = [place](const Vertex& v) { return Vec3{(v.*place).x, (v.*place).y, 0}; };
        const float moved = length_squared(texel(before) - value_at(after, texel));
        return std::min(moved * lightmap_weight * lightmap_weight, max_squared_lightmap_weight) * area;
    }

    float of(kind::Color /*kind*/, Vec4 Vertex::*color) const {
        const auto rgb = [color](const Vertex& v) { return (v.*color).xyz(); };
        const auto alpha = [color](const Vertex& v) { return (v.*color).w; };
        const float change = std::max(seen_difference(rgb(before), value_at(after, rgb)),
                                      std::abs(alpha(before) - value_at(after, alpha)));
        return change * change * color_weight * color_weight * area;
    }
};

}  // namespace

AttributeSet attributes_that_show(const Material& material, AttributeSet stored) {
    AttributeSet hidden = attribute_bit<&Vertex::tangent>;
    if (material.unlit) hidden |= attribute_bit<&Vertex::normal> | attribute_bit<&Vertex::lightmap>;
    // The second set of texture coordinates counts even if no map reads it, because an engine may use it for a
    // lightmap.
    if (!reads_set(material, 0)) hidden |= attribute_bit<&Vertex::uv0>;
    return stored & ~hidden;
}

float squared_attribute_error(const Vertex& before, const BarycentricPoint& after, float area,
                              AttributeSet attributes) {
    float sum = 0;
    for_each_attribute([&](auto row) {
        if ((attributes & bit_of(row)) != 0) sum += AttributeError{before, after, area}.of(row.kind, row.member);
    });
    return sum;
}

Vertex with_texcoords_at(Vertex vertex, const BarycentricPoint& place) {
    for_each_attribute([&]<class Kind, auto Member>(const Attribute<Kind, Member>& /*row*/) {
        if constexpr (std::is_same_v<Kind, kind::TexCoord>) {
            const Vec3 uv = value_at(place, [](const Vertex& v) { return Vec3{(v.*Member).x, (v.*Member).y, 0}; });
            vertex.*Member = {uv.x, uv.y};
        }
    });
    return vertex;
}

bool are_equal_but_for_normals(const Vertex& a, const Vertex& b, AttributeSet attributes) {
    bool are_equal = true;
    for_each_attribute([&]<class Kind, auto Member>(const Attribute<Kind, Member>& row) {
        if (!std::is_same_v<Kind, kind::Normal> && (attributes & bit_of(row)) != 0)
            are_equal = are_equal && a.*Member == b.*Member;
    });
    return are_equal;
}

}  // namespace leafbin
