#include "compiler/lod/simplifier/attribute_error.h"

#include "runtime/level/material_maps.h"
#include "runtime/math/color.h"

namespace leafbin {
namespace {

// The error, for each metre of the changed area's side, of turning the normal by a radian or of going from black to
// white.
constexpr float normal_weight = 0.6F;
constexpr float color_weight = 2;
// The same for moving across a whole texture, and the most that any such move can count as.
constexpr float texture_weight = 16;
constexpr float most_for_texture = 1;
// The error for each metre that a texture slides along the surface.
constexpr float slide_weight = 1.5F;

// The error, for each metre of the changed area's side, of sliding a lightmap by one texel, and the most for any slide.
constexpr float light_weight = 0.25F;
constexpr float most_for_light = 0.25F;

template <class Read>
auto value_at(const BarycentricPoint& place, Read read) {
    return read(*place.corners[0]) * place.weights.x + read(*place.corners[1]) * place.weights.y +
           read(*place.corners[2]) * place.weights.z;
}

struct Change {
    const Vertex& was;
    const BarycentricPoint& now;
    float area;

    float of(kind::Normal /*kind*/, Vec3 Vertex::*normal) const {
        const Vec3 interpolated = normalize(value_at(now, [normal](const Vertex& v) { return v.*normal; }));
        return length_squared(was.*normal - interpolated) * normal_weight * normal_weight * area;
    }

    // Tangents follow from the normals and texture coordinates, which are measured already.
    static float of(kind::Tangent /*kind*/, Vec4 Vertex::* /*tangent*/) { return 0; }

    float of(kind::TexCoord /*kind*/, Vec2 Vertex::*set) const {
        const auto uv = [set](const Vertex& v) { return Vec3{(v.*set).x, (v.*set).y, 0}; };
        const float moved = length_squared(uv(was) - value_at(now, uv));
        float metres = 0;
        float units = 1e-24F;
        for (std::size_t k = 0; k < 3; ++k) {
            metres += length_squared(now.corners[k]->position - now.corners[(k + 1) % 3]->position);
            units += length_squared(uv(*now.corners[k]) - uv(*now.corners[(k + 1) % 3]));
        }
        // A palette has almost no gradient, so the slide in metres is huge though the colour hardly changes.
        return std::min({moved * metres / units * slide_weight * slide_weight,
                         moved * texture_weight * texture_weight * area, most_for_texture * most_for_texture * area});
    }

    // Light changes slowly, so it can slide further than a texture. But a triangle with corners in two charts would
    // show all that lies between them in the atlas.
    float of(kind::LightmapCoord /*kind*/, Vec4 Vertex::*place) const {
        const bool replaces_vertex = now.weights.x == 1;
        if (replaces_vertex) return was.*place == now.corners[0]->*place ? 0 : infinity;
        const auto texel = [place](const Vertex& v) { return Vec3{(v.*place).x, (v.*place).y, 0}; };
        const float moved = length_squared(texel(was) - value_at(now, texel));
        return std::min(moved * light_weight * light_weight, most_for_light) * area;
    }

    float of(kind::Color /*kind*/, Vec4 Vertex::*color) const {
        const auto rgb = [color](const Vertex& v) { return (v.*color).xyz(); };
        const auto alpha = [color](const Vertex& v) { return (v.*color).w; };
        const float change =
            std::max(seen_difference(rgb(was), value_at(now, rgb)), std::abs(alpha(was) - value_at(now, alpha)));
        return change * change * color_weight * color_weight * area;
    }
};

}  // namespace

AttributeSet attributes_that_show(const Material& material, AttributeSet stored) {
    AttributeSet hidden = attribute_bit<&Vertex::tangent> |
                          (material.unlit ? attribute_bit<&Vertex::normal> | attribute_bit<&Vertex::lightmap> : 0);
    // The second set is left in even if no map reads it, because an engine may use it for a lightmap.
    if (!reads_set(material, 0)) hidden |= attribute_bit<&Vertex::uv0>;
    return stored & ~hidden;
}

float squared_attribute_error(const Vertex& was, const BarycentricPoint& now, float area, AttributeSet attributes) {
    float sum = 0;
    for_each_attribute([&](auto row) {
        if ((attributes & bit_of(row)) != 0) sum += Change{was, now, area}.of(row.kind, row.member);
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
    bool alike = true;
    for_each_attribute([&]<class Kind, auto Member>(const Attribute<Kind, Member>& row) {
        if (!std::is_same_v<Kind, kind::Normal> && (attributes & bit_of(row)) != 0)
            alike = alike && a.*Member == b.*Member;
    });
    return alike;
}

}  // namespace leafbin
