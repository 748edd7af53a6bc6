// Normal maps under a texture transform, on meshes that have tangents of their own.
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "compiler/support/text.h"
#include "tests/support/camera_rig.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

// Draws a triangle whose normal map leans towards +u, under a light from +X, and returns its brightness. The mesh has u
// running along X times `mesh_sign`, and the material's texture transform scales u by `material_sign`.
int brightness_of_leaning_normals(float mesh_sign, float material_sign) {
    std::vector<float> vertices;
    for (const Vec2 at : {Vec2{-2, -1}, Vec2{2, -1}, Vec2{0, 2}})
        vertices.insert(vertices.end(), {at.x, at.y, 0, 0, 0, 1, mesh_sign, 0, 0, mesh_sign, at.x * mesh_sign, -at.y});
    nlohmann::json gltf = nlohmann::json::parse(R"({
        "asset": {"version": "2.0"},
        "extensionsUsed": ["KHR_texture_transform"],
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [
            {"attributes": {"POSITION": 0, "NORMAL": 1, "TANGENT": 2, "TEXCOORD_0": 3}, "material": 0}]}],
        "materials": [{"pbrMetallicRoughness": {"metallicFactor": 0}, "normalTexture": {"index": 0}}],
        "textures": [{"source": 0}],
        "images": [{"uri": "lean.png"}],
        "buffers": [{"uri": "wall.bin", "byteLength": 144}],
        "bufferViews": [{"buffer": 0, "byteLength": 144, "byteStride": 48}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"},
                      {"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3", "byteOffset": 12},
                      {"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC4", "byteOffset": 24},
                      {"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC2", "byteOffset": 40}]})");
    gltf["materials"][0]["normalTexture"]["extensions"]["KHR_texture_transform"]["scale"] = {material_sign, 1};
    const Scratch scratch;
    scratch.write_png("lean.png", {204, 128, 230, 255});
    scratch.write("wall.bin", as_text(std::as_bytes(std::span(vertices))));
    scratch.write("wall.gltf", gltf.dump());
    CameraRig rig(scratch.run_script(R"(add(model { file = 'wall.gltf' },
        light { type = 'directional', intensity = 2, position = { 3, 0, 2 }, target = { 0, 0, 0 } }))"));
    constexpr std::uint32_t side = 33;
    return rig.shoot(camera_at({0, 0, 3}, {}, side, side))[side * side / 2][1];
}

TEST(NormalMap, MirroredByTheMaterialIsLitAsIfTheMeshMirroredIt) {
    const int plain = brightness_of_leaning_normals(1, 1);
    const int mirrored_in_mesh = brightness_of_leaning_normals(-1, 1);
    EXPECT_GT(plain, mirrored_in_mesh + 40);
    EXPECT_NEAR(brightness_of_leaning_normals(1, -1), mirrored_in_mesh, 2);
    EXPECT_NEAR(brightness_of_leaning_normals(-1, -1), plain, 2);
}

}  // namespace
}  // namespace leafbin::test
