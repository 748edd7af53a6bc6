// Interpolates a triangle's vertices at the point that a query found, and tests whether a masked material has a hole
// there.
#include <cassert>

#include "runtime/level/texture_format.h"
#include "runtime/query/search.h"

namespace leafbin {
namespace {

void place(const MeshInstance& placement, std::array<Vertex, 3>& vertices) {
    for (Vertex& vertex : vertices) {
        vertex.position = placement.place(vertex.position);
        vertex.normal = normalize(placed_normal(placement, vertex.normal));
        const auto& [x, y, z] = placement.rows;
        const Vec3 tangent = vertex.tangent.xyz();
        vertex.tangent = with_w(normalize(Vec3{dot(x.xyz(), tangent), dot(y.xyz(), tangent), dot(z.xyz(), tangent)}),
                                placement.is_mirrored() ? -vertex.tangent.w : vertex.tangent.w);
        vertex.color = {vertex.color.x * placement.color.x, vertex.color.y * placement.color.y,
                        vertex.color.z * placement.color.z, vertex.color.w * placement.color.w};
    }
}

// Barycentric interpolation of every field. A Vertex must hold nothing but floats.
Vertex interpolated(const Vertex& a, const Vertex& b, const Vertex& c, Vec3 weights) {
    using Floats = std::array<float, sizeof(Vertex) / sizeof(float)>;
    const std::array values{std::bit_cast<Floats>(a), std::bit_cast<Floats>(b), std::bit_cast<Floats>(c)};
    Floats sum = values[0];
    // Measuring from one corner keeps a value that all three share exact.
    for (std::size_t k = 0; k < sum.size(); ++k)
        sum[k] += (values[1][k] - values[0][k]) * weights.y + (values[2][k] - values[0][k]) * weights.z;
    return std::bit_cast<Vertex>(sum);
}

}  // namespace

Vertex surface_at(QueryTarget target, const Hit& hit) {
    assert(hit.level != nullptr);
    const Level& level = *hit.level;
    assert(hit.instance == none || hit.instance < level.instances().size());
    std::array<Vertex, 3> vertices = level.triangle(hit.triangle, 0);
    if (hit.instance != none) place(level.instances()[hit.instance], vertices);
    if (const std::optional<Mat4> model = target.kind->matrix_of(target.object, hit.node, true))
        place(instance_with(*model), vertices);
    const auto& [a, b, c] = vertices;
    const ClosestPoint closest = closest_on_triangle(DVec3(hit.position), {a.position, b.position, c.position});
    Vertex vertex = interpolated(a, b, c, Vec3(closest.weights));
    // A level without render data stores no normals, so the hit's own normal stands in.
    const Vec3 front_normal = hit.normal * (hit.front_face ? 1.0F : -1.0F);
    vertex.normal = vertex.normal != Vec3{} ? normalize(vertex.normal) : front_normal;
    vertex.tangent = with_w(normalize(vertex.tangent.xyz()), a.tangent.w);
    if (hit.instance != none && !level.lightmaps().empty())
        vertex.lightmap = with_w(vertex.lightmap.xyz() + level.lightmap_offsets()[hit.instance], vertex.lightmap.w);
    return vertex;
}

bool is_in_cut_out(QueryTarget target, const Hit& hit) {
    const Material& material = hit.level->materials()[hit.material];
    if (material.alpha != AlphaMode::mask) return false;
    const Vertex vertex = surface_at(target, hit);
    float alpha = material.base_color.w * vertex.color.w;
    if (const TextureMap& map = material.maps[Material::base_color_map]; map.texture != none) {
        const Texture& texture = hit.level->textures()[map.texture];
        const Mip& mip = texture.mips[0];
        const auto [x, y] = texel_place(map, map.uv_set == 0 ? vertex.uv0 : vertex.uv1, std::cos(map.rotation),
                                        std::sin(map.rotation), mip.width, mip.height);
        alpha *= static_cast<float>(decode_texel(texture.format, mip, x, y)[3]) / 255;
    }
    return alpha < material.alpha_cutoff;
}

}  // namespace leafbin
