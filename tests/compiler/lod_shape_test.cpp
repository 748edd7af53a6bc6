// Level of detail: how far the simplified versions are from the surfaces that they stand for.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "compiler/support/box_tree.h"
#include "compiler/support/raster.h"
#include "runtime/level/level_data.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

std::vector<Corners> lod_corners_in(const LevelData& level, Slice batches) {
    std::vector<Corners> triangles;
    level.for_each_triangle(slice_of(level.batches, batches),
                            [&](const Corners& corners, std::uint32_t) { triangles.push_back(corners); });
    return triangles;
}

// Distances from the points of one surface to another, in multiples of a version's stored error.
struct LodDeviation {
    std::size_t samples = 0;
    std::size_t past_error = 0;
    double largest = 0;

    // Samples a corner, the middle of an edge and the centre of each triangle of `from`.
    void measure(std::span<const Corners> from, std::span<const Corners> to, float error) {
        std::vector<BoxTree::Item> items;
        items.reserve(to.size());
        for (const Corners& triangle : to) items.push_back({bounds_of(triangle), count_of(items)});
        const BoxTree tree(std::move(items));
        for (const Corners& c : from) {
            for (const Vec3 point : {c[0], (c[1] + c[2]) / 2, (c[0] + c[1] + c[2]) / 3}) {
                // The search reaches further than any test allows.
                const Box around = Box{point, point}.grown(4 * error);
                double distance = infinity;
                tree.search([&](const Box& box) { return box.touches(around); },
                            [&](std::uint32_t t) {
                                const DVec3 nearest = closest_on_triangle(DVec3(point), to[t]).position;
                                distance = std::min(distance, length(nearest - DVec3(point)));
                            });
                ++samples;
                if (distance > error) ++past_error;
                largest = std::max(largest, distance / error);
            }
        }
    }
};

// The error is an estimate and not a bound, so a few points may be further away than it says, though not by much.
TEST(Lod, TheStoredErrorEstimatesHowFarTheSurfaceMoved) {
    InputMesh rough = terrain(16, 100, 2);
    Random random(3);
    for (Vertex& vertex : rough.vertices) vertex.position = vertex.position + random.point(1.5F);
    InputMesh terraces = terrain(16, 100, 6);
    for (Vertex& vertex : terraces.vertices) vertex.position.y = 4 * std::round(vertex.position.y / 4);
    const std::map<std::string, Meshes> scenes{
        {"hills", {terrain(20, 100, 1)}}, {"rough ground", {rough}}, {"terraces", {terraces}}, {"cave", cave(7, 20)}};
    for (const auto& [name, meshes] : scenes) {
        SCOPED_TRACE(name);
        // Small leaves make a deep tree, in which versions are made from versions.
        const Level level = level_of(meshes, {.leaf_triangles = 16});
        LodDeviation to_version;
        LodDeviation from_version;
        for (const Node& node : level.data().tree_nodes) {
            if (node.lod_batches.count == 0) continue;
            const std::vector<Corners> full = lod_corners_in(level.data(), node.batches);
            const std::vector<Corners> version = lod_corners_in(level.data(), node.lod_batches);
            to_version.measure(full, version, node.lod_error);
            from_version.measure(version, full, node.lod_error);
        }
        for (const LodDeviation& deviation : {to_version, from_version}) {
            EXPECT_GT(deviation.samples, 500U);
            EXPECT_LE(deviation.past_error * 100, deviation.samples);
            EXPECT_LT(deviation.largest, 1.25);
            // An error that was far too large would keep full detail on the screen for no gain.
            EXPECT_GT(deviation.largest, 0.4);
        }
    }
}

constexpr float layer_scene_size = 100;

View layer_view(const Level& level, Vec3 eye) {
    View view(level);
    view.cull(camera_at(eye, {}, 640, 360), {.occlusion = false});
    return view;
}

// Returns the heights of one material as it is drawn from `eye`, on a grid over the scene. A height is
// minus infinity where the material is absent.
std::vector<float> layer_heights_drawn(const Level& level, const std::string& material, Vec3 eye) {
    constexpr std::uint32_t side = 64;
    const View view = layer_view(level, eye);
    std::vector<float> heights(std::size_t{side} * side, -infinity);
    level.data().for_each_triangle(view.batches(), [&](Corners corners, std::uint32_t own) {
        if (level.materials()[own].name != material) return;
        for (Vec3& p : corners)
            p = {(p.x / layer_scene_size + 0.5F) * side, (p.z / layer_scene_size + 0.5F) * side, p.y};
        rasterise(corners, side, side, [&](std::uint32_t x, std::uint32_t y, DVec3 weights) {
            heights[y * side + x] = depth_at(corners, weights);
        });
    });
    return heights;
}

// Returns the share of the road that is drawn at or below the ground.
double share_of_road_buried(const Level& with_ground, const Level& with_road, Vec3 eye) {
    const std::vector<float> ground = layer_heights_drawn(with_ground, "grass", eye);
    const std::vector<float> road = layer_heights_drawn(with_road, "road", eye);
    std::size_t samples = 0;
    std::size_t buried = 0;
    for (std::size_t at = 0; at < road.size(); ++at) {
        if (road[at] == -infinity) continue;
        ++samples;
        if (road[at] <= ground[at]) ++buried;
    }
    EXPECT_GT(samples, road.size() / 5);
    return static_cast<double>(buried) / static_cast<double>(samples);
}

TEST(Lod, ALayerDoesNotSinkThroughTheSurfaceBelowIt) {
    const InputMesh ground = terrain(40, layer_scene_size, 0.5F);
    // The road is a copy of a band of the ground, 2 cm higher.
    InputMesh road{.material = paint("road")};
    for (std::size_t at = 0; at < ground.indices.size(); at += 3) {
        const auto lifted = [&](std::size_t k) {
            return ground.vertices[ground.indices[at + k]].position + Vec3{0, 0.02F, 0};
        };
        if (std::abs(lifted(0).x) < 13) add_triangle(road, lifted(0), lifted(1), lifted(2));
    }
    const Level both = level_of({ground, road});
    // As a control, each is also compiled by itself, so that the simplifier cannot know of the other.
    const Level ground_alone = level_of({ground});
    const Level road_alone = level_of({road});
    // Sinking is costly and not forbidden, so from further away, where a triangle is about a pixel, some road may sink.
    for (const float height : {100.0F, 500.0F}) {
        const Vec3 eye{0, height, 1};
        EXPECT_LT(layer_view(both, eye).triangle_count() * 5, triangles_of(both).size() * 4) << height;
        EXPECT_EQ(share_of_road_buried(both, both, eye), 0) << height;
        EXPECT_GT(share_of_road_buried(ground_alone, road_alone, eye), 0.1) << height;
    }
}

}  // namespace
}  // namespace leafbin::test
