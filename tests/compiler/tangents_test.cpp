// The tangents that the compiler makes for normal maps.
#include <gmock/gmock.h>

#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

class Tangents : public testing::Test {
protected:
    Tangents() { scratch.write_png("flat.png", {128, 128, 255, 255}); }

    std::vector<Vertex> made_for(const std::string& call, const std::string& fields) const {
        return vertices_of(scratch.run_script(
            "add(" + call + " { material = material { normal_texture = 'flat.png' }, " + fields + " })"));
    }

    Scratch scratch;
};

// glTF's bitangent, cross(normal, tangent) * w, points up the image.
TEST_F(Tangents, FollowTheImageAndFlipWhereItIsMirrored) {
    for (const Vertex& vertex : made_for("quad", "")) EXPECT_EQ(vertex.tangent, (Vec4{1, 0, 0, 1}));
    for (const Vertex& vertex : made_for("quad", "scale = { -1, 1, 1 }"))
        EXPECT_EQ(vertex.tangent, (Vec4{-1, 0, 0, -1}));
}

TEST_F(Tangents, AreNotAveragedAcrossAMirrorSeam) {
    const std::vector<Vertex> vertices = made_for("mesh", R"(positions = { {-1,0,0}, {0,0,0}, {0,1,0}, {1,0,0} },
        uvs = { {0,1}, {1,1}, {1,0}, {0,1} }, faces = { {1,2,3}, {2,4,3} })");
    ASSERT_EQ(vertices.size(), 6U);
    EXPECT_EQ(std::ranges::count(vertices, Vec4{1, 0, 0, 1}, &Vertex::tangent) +
                  std::ranges::count(vertices, Vec4{1, 0, 0, -1}, &Vertex::tangent),
              3);
    for (const Vertex& vertex : vertices) EXPECT_EQ(std::abs(vertex.tangent.x), 1);
}

TEST_F(Tangents, RunAroundASphere) {
    for (const Vertex& vertex : made_for("sphere", "")) {
        if (std::abs(vertex.normal.y) > 0.9F) continue;
        EXPECT_GT(std::abs(dot(vertex.tangent.xyz(), normalize(cross({0, 1, 0}, vertex.normal)))), 0.99F);
    }
}

TEST_F(Tangents, AreStoredOnlyForANormalMap) {
    EXPECT_EQ(scratch.run_script("add(quad { material = material { texture = 'flat.png' } })").vertex_layout().tangent,
              none);
}

}  // namespace
}  // namespace leafbin::test
