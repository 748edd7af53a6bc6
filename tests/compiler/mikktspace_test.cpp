// Compares the tangents that the compiler makes with MikkTSpace's own, which test_data/tangents holds for a small mesh
// with curvature, uneven triangles, hard edges, a texture seam and a mirrored half.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <sstream>

#include "compiler/surface/snap.h"
#include "compiler/surface/tangents.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

// Each three are one triangle. As in the file, v runs up the image.
std::vector<Vertex> mikktspace_corners() {
    std::istringstream file(read_file(test_data("tangents/corners.txt")));
    std::vector<Vertex> corners;
    std::string line;
    while (std::getline(file, line)) {
        if (line.starts_with('#')) continue;
        Vertex& v = corners.emplace_back();
        std::istringstream(line) >> v.position.x >> v.position.y >> v.position.z >> v.normal.x >> v.normal.y >>
            v.normal.z >> v.uv0.x >> v.uv0.y >> v.tangent.x >> v.tangent.y >> v.tangent.z >> v.tangent.w;
    }
    return corners;
}

// A tangent that is missing, or of the wrong handedness, is as far off as can be.
double degrees_between_tangents(Vec4 a, Vec4 b) {
    if (a.w != b.w) return 180;
    const DVec3 first(a.xyz());
    const DVec3 second(b.xyz());
    return std::atan2(length(cross(first, second)), dot(first, second)) * 180 / std::numbers::pi;
}

// With `is_smooth` false, each triangle has points of its own, so that nothing is averaged.
double worst_tangent_error(const std::vector<Vertex>& reference, bool is_smooth) {
    Soup soup{.tags = {Tag{}}};
    for (std::uint32_t k = 0; k < reference.size(); ++k) {
        const Vertex& corner = reference[k];
        const std::uint32_t triangle = k / 3;
        const Vec3 shift{is_smooth ? 0 : static_cast<float>(triangle), 0, 0};
        soup.vertices.push_back(
            {.position = corner.position + shift, .normal = corner.normal, .uv0 = {corner.uv0.x, 1 - corner.uv0.y}});
        if (k % 3 == 2) soup.triangles.push_back({{k - 2, k - 1, k}});
    }
    find_points(soup);
    std::vector<Material> materials(1);
    materials[0].maps[Material::normal_map].texture = 0;
    make_missing_tangents(soup, materials);
    double worst = 0;
    for (std::uint32_t k = 0; k < reference.size(); ++k) {
        const Vec4 made = soup.vertices[soup.vertex_at(k)].tangent;
        worst = std::max(worst, degrees_between_tangents(made, reference[k].tangent));
    }
    return worst;
}

TEST(MikkTSpace, GivesTheSameTangentAtEveryCorner) {
    const std::vector<Vertex> reference = mikktspace_corners();
    ASSERT_EQ(reference.size(), 147U);
    EXPECT_LT(worst_tangent_error(reference, true), 0.01);
    EXPECT_GT(worst_tangent_error(reference, false), 10);
}

TEST(MikkTSpace, AgreesWithACompiledLevelToThePrecisionThatItStores) {
    const std::vector<Vertex> reference = mikktspace_corners();
    std::string obj = "mtllib vase.mtl\nusemtl glaze\n";
    for (std::size_t k = 0; k < reference.size(); ++k) {
        const Vertex& v = reference[k];
        obj += fmt::format("v {} {} {}\nvn {} {} {}\nvt {} {}\n", v.position.x, v.position.y, v.position.z, v.normal.x,
                           v.normal.y, v.normal.z, v.uv0.x, v.uv0.y);
        if (k % 3 == 2) obj += "f -3/-3/-3 -2/-2/-2 -1/-1/-1\n";
    }
    const Scratch scratch;
    scratch.write_png("flat.png", {128, 128, 255, 255});
    scratch.write("vase.mtl", "newmtl glaze\nnorm flat.png\n");
    const std::vector<Vertex> stored = vertices_of(level_from(scratch.write("vase.obj", obj), {.strict = true}));
    ASSERT_EQ(stored.size(), reference.size());

    // The level has the triangles in another order, so a corner is known by the edge that leaves it.
    for (std::uint32_t k = 0; k < reference.size(); ++k) {
        double error = 180;
        for (std::uint32_t s = 0; s < stored.size(); ++s) {
            if (stored[s].position == reference[k].position &&
                stored[next_corner(s)].position == reference[next_corner(k)].position)
                error = degrees_between_tangents(stored[s].tangent, reference[k].tangent);
        }
        // Rounding each coordinate to 10 bits can turn a direction by a tenth of a degree.
        EXPECT_LT(error, 0.11) << "corner " << k;
    }
}

}  // namespace
}  // namespace leafbin::test
