// Every platform must find exactly the same in the frozen levels. Occlusion draws a register of triangles at a time, so
// what it hides differs a little with the number of lanes, and there is one file of results for each.
#include <bit>
#include <fstream>
#include <sstream>

#include "leafbin/mover.h"
#include "leafbin/render_queue.h"
#include "runtime/math/simd.h"
#include "tests/portable/portable.h"

namespace leafbin::test {
namespace {

// FNV-1a, a word at a time.
struct Digest {
    std::uint32_t hash = 2'166'136'261;

    void add(std::uint32_t word) { hash = (hash ^ word) * 16'777'619; }
    void add(std::span<const Batch> batches) {
        for (const Batch& batch : batches) {
            for (const std::uint32_t word : {batch.bin, batch.first_index, batch.index_count}) add(word);
        }
    }
};

// A scattered series of camera positions. Every eighth is far outside the level.
Vec3 eye_number(int k) {
    const Vec3 near_by{static_cast<float>(k * 7 % 23 - 11), static_cast<float>(k % 5) + 0.75F,
                       static_cast<float>(k * 5 % 19 - 9)};
    return near_by * (k % 8 == 7 ? 15.0F : 1.03F);
}

std::string describe(const Level& level, const CullOptions& options) {
    Scene scene(level.origin());
    EXPECT_TRUE(scene.add_level(level));
    scene.update();
    View view(level);
    RenderQueue queue;
    Digest of_view;
    Digest of_scene;
    Digest of_queries;
    std::uint64_t triangles = 0;
    for (int k = 0; k < 40; ++k) {
        const Camera camera = camera_from(eye_number(k), eye_number(k + 3) * 0.1F);
        view.cull(camera, options);
        triangles += view.triangle_count();
        for (const Draw& draw : view.draws()) of_view.add(draw.batches);
        for (const InstanceDraw& draw : view.instance_draws()) {
            of_view.add(draw.batches);
            for (const std::uint32_t instance : draw.instances) of_view.add(instance);
        }
        queue.build(scene, camera, options);
        for (const RenderItem& item : queue.items()) of_scene.add(item.batches);
        const Ray ray{eye_number(k), eye_number(k + 3) * 0.1F - eye_number(k)};
        for (const std::optional<Hit>& hit :
             {nearest_hit(scene, ray), sweep_capsule(scene, ray, {{}, {0, 1, 0}, 0.25F}),
              nearest_point(level, ray.origin)})
            of_queries.add(std::bit_cast<std::uint32_t>(hit ? hit->t : -1));
    }
    std::ostringstream text;
    text << triangles << " triangles, view " << of_view.hash << ", scene " << of_scene.hash << ", queries "
         << of_queries.hash << "\n";
    return text.str();
}

// A line for each level that this build can open.
std::vector<std::string> describe_all(const CullOptions& options) {
    std::vector<std::string> lines;
    for (const std::string name : {"v1", "v1-compressed", "v2", "v2-compressed", "v2-baked", "v2-baked-compressed"}) {
        const Result<Level> level = Level::open("frozen/" + name + ".lfb");
        if (name.ends_with("compressed") && LEAFBIN_OPENS_COMPRESSED == 0) {
            EXPECT_NE(level.error().message.find("without LEAFBIN_COMPRESSION"), std::string::npos);
        } else {
            lines.push_back(name + ": " + (level ? describe(*level, options) : level.error().message));
        }
    }
    return lines;
}

// Returns the lines that the golden file lacks. With LEAFBIN_ACCEPT set, it first rewrites that file if it may.
std::string differences(const std::vector<std::string>& lines, const std::string& name, bool may_accept = true) {
    const std::string golden = "golden/batches-" + name + ".txt";
    if (may_accept && std::getenv("LEAFBIN_ACCEPT") != nullptr) {
        std::ofstream file(golden, std::ios::binary);
        for (const std::string& line : lines) file << line;
    }
    std::ostringstream expected;
    expected << std::ifstream(golden).rdbuf();
    std::string lacking;
    for (const std::string& line : lines) lacking += expected.str().find(line) == std::string::npos ? line : "";
    return lacking;
}

TEST(Portable, FrozenLevelsCullToTheSameBatches) {
    const std::array lanes{"4-lanes", "4-lanes", "8-lanes", "16-lanes"};
    for (int kind = 0; kind <= static_cast<int>(detect_simd()); ++kind) {
        simd_in_use = static_cast<Simd>(kind);
        EXPECT_EQ(differences(describe_all({}), lanes[kind]), "") << kind;
        EXPECT_EQ(differences(describe_all({.occlusion = false}), "no-occlusion"), "") << kind;
    }
    EXPECT_NE(differences(describe_all({.occlusion = false, .lod_error = 2}), "no-occlusion", false), "");
}

TEST(Portable, AMoverLandsInAFrozenLevel) {
    const Level level = *Level::open("frozen/v2.lfb");
    Mover mover;
    mover.teleport({3, 8, 4});
    mover.move(level, {0, -20, 0});
    EXPECT_TRUE(mover.ground() && std::abs(mover.feet().y) < 0.01F);
}

}  // namespace
}  // namespace leafbin::test
