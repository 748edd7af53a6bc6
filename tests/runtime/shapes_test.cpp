// Every query, shape and filter, on levels and on scenes, against brute force.
#include <set>

#include <gmock/gmock.h>

#include "leafbin/scene.h"
#include "leafbin/source_objects.h"
#include "runtime/math/placement.h"
#include "tests/support/brute_force.h"
#include "tests/support/properties.h"

namespace leafbin::test {
namespace {

// A box, or else a capsule, about a point. A sphere is a capsule whose ends coincide.
struct Shape {
    std::optional<Vec3> half_size;
    Vec3 half_axis;
    float radius = 0;

    Box box(Vec3 at, float grown = 0) const { return Box{at - *half_size, at + *half_size}.grown(grown); }

    bool touches(const Corners& corners, Vec3 at, float grown) const {
        if (half_size) return survives_clipping(corners, box(at, grown));
        return distance_to(corners, DVec3(at)) <= length(half_axis) + radius + grown &&
               distance_to(corners, DVec3(at - half_axis), DVec3(at + half_axis)) <= radius + grown;
    }

    std::optional<Hit> sweep(QueryTarget target, const Ray& ray, const QueryFilter& filter = {}) const {
        if (half_size) return sweep_box(target, ray, box({}), filter);
        return half_axis == Vec3{} ? sweep_sphere(target, ray, radius, filter)
                                   : sweep_capsule(target, ray, {-half_axis, half_axis, radius}, filter);
    }

    std::ptrdiff_t count_found(QueryTarget target, Vec3 at, const QueryFilter& filter) const {
        std::vector<FoundTriangle> found(1);
        if (half_size) find_triangles(target, box(at), found, filter);
        if (!half_size && half_axis == Vec3{}) find_triangles(target, Sphere{at, radius}, found, filter);
        if (half_axis != Vec3{}) find_triangles(target, Capsule{at - half_axis, at + half_axis, radius}, found, filter);
        return std::ssize(found);
    }
};

Shape any_shape(Random& random, int kind) {
    if (kind % 3 == 0) return {abs_each(random.point(0.7F)) + Vec3{0.05F, 0.05F, 0.05F}};
    return {{}, kind % 3 == 1 ? random.point(0.8F) : Vec3{}, random.between(0.05F, 0.6F)};
}

// A level with a plain, a collision-only and a non-solid material, instances, and a mesh that moves.
Level mixed_level(std::uint32_t seed) {
    const Scratch scratch;
    CompileInput input{{scratch.write("props.lua", R"(for k = 1, 4 do
            add(box { name = 'crate', size = 2, position = { 3 * k - 7, k, 1 }, rotation = { 20 * k, 9, 0 }, scale = { 1.5 - k % 2 * 2, 1, 1 } })
        end
        add(sphere { name = 'ball', radius = 3, segments = 16, position = { 1, -2, -3 }, dynamic = true }))")}};
    Random random(seed);
    for (int material = 0; material < 3; ++material) {
        InputMesh& mesh = input.meshes.emplace_back(InputMesh{.material = {.name = std::to_string(material),
                                                                           .collision_only = material == 1,
                                                                           .is_solid = material != 2}});
        for (int k = 0; k < 25; ++k) {
            const Vec3 center = random.point(7);
            add_triangle(mesh, center + random.point(3), center + random.point(3), center + random.point(3));
        }
    }
    return *Level::adopt(bytes_of(input, {.leaf_triangles = 8, .lod = false, .hideable = {"crate"}}));
}

void add_placed(std::vector<FoundTriangle> triangles, const Mat4& matrix, std::vector<FoundTriangle>& all) {
    for (FoundTriangle& triangle : triangles)
        triangle.corners = placed_corners(instance_with(matrix), triangle.corners);
    all.insert(all.end(), triangles.begin(), triangles.end());
}

std::vector<FoundTriangle> triangles_of_ball(const Level& level) {
    std::vector<FoundTriangle> triangles;
    for (const Batch& batch :
         level.meshes()[std::ranges::find(level.nodes(), "ball", &NodeDesc::name)->mesh].levels[0].batches) {
        for (std::uint32_t t = 0; t < batch.index_count / 3; ++t) {
            const auto [a, b, c] = level.triangle(batch, t);
            triangles.push_back({{a.position, b.position, c.position}, level.bins()[batch.bin].material});
        }
    }
    return triangles;
}

void check_rays_and_points(QueryTarget target, std::span<const FoundTriangle> all, const QueryFilter& filter,
                           const Ray& ray) {
    double first = infinity;
    for (const FoundTriangle& triangle : all) first = std::min(first, crossing(ray, triangle.corners));
    const std::optional<Hit> hit = nearest_hit(target, ray, filter);
    RC_ASSERT(hit.has_value() == (first < infinity) && any_hit(target, ray, filter).has_value() == hit.has_value());
    if (hit)
        RC_ASSERT(std::abs(hit->t - first) < 1e-3 && length(surface_at(target, *hit).position - hit->position) < 1e-3);
    const double nearest = distance_to(all, ray.origin);
    const Hit point = nearest_point(target, ray.origin, infinity, filter).value();
    RC_ASSERT(std::abs(point.t - nearest) < 1e-4 && distance_to(all, point.position) < 1e-4);
    RC_ASSERT(!nearest_point(target, ray.origin, static_cast<float>(nearest) - 1e-3F, filter));
}

// Returns true if the sweep hit something.
bool check_shape(QueryTarget target, std::span<const FoundTriangle> all, const QueryFilter& filter, const Ray& ray,
                 const Shape& shape) {
    constexpr float hair = 1e-3F;
    const auto touching = [&](float t, float grown) {
        return std::ranges::count_if(all, [&](const FoundTriangle& f) {
            return shape.touches(f.corners, ray.origin + ray.direction * t, grown);
        });
    };
    const std::ptrdiff_t found = shape.count_found(target, ray.origin, filter);
    RC_ASSERT(found >= touching(0, -hair) && found <= touching(0, hair));
    if (found > 0) return false;
    const std::optional<Hit> hit = shape.sweep(target, ray, filter);
    const float end = hit ? hit->t : ray.max_t;
    for (int step = 1; step <= 12; ++step) RC_ASSERT(touching(end * static_cast<float>(step) / 12, -hair) == 0);
    if (!hit) return false;
    RC_ASSERT(touching(end, hair) > 0 && distance_to(all, hit->position) < hair &&
              dot(hit->normal, ray.direction) <= 0);
    const Corners speck{hit->position, hit->position + Vec3{1e-4F, 0, 0}, hit->position + Vec3{0, 1e-4F, 0}};
    RC_ASSERT(shape.touches(speck, ray.origin + ray.direction * end, hair));
    return true;
}

TEST(BruteForce, EveryShapeAndFilterAgreesOnLevelsAndScenes) {
    int hits = 0;
    check_property(4, [&] {
        const std::uint32_t seed = any_in(0, 1000);
        Random random(seed);
        const Level level = mixed_level(seed);
        Scene scene;
        const NodeId placed = *scene.add_level(level);
        scene.set_transform(placed, {random.point(2), with_w(random.point(1), 1), {-0.8F, 1.2F, 1}});
        scene.set_transform(scene.find("ball"), {random.point(4), with_w(random.point(1), 1)});
        scene.update();
        std::vector<FoundTriangle> of_scene;
        add_placed(triangles_of(level), scene.world(placed), of_scene);
        add_placed(triangles_of_ball(level), scene.world(scene.find("ball")), of_scene);

        const auto name_of = [&](const FoundTriangle& found) { return level.materials()[found.material].name; };
        const std::vector<std::pair<QueryFilter, std::set<std::string>>> filters_and_unseen{
            {{}, {"2"}},
            {{.drawn = false}, {"0", "2", "default"}},
            {{.collision_only = false, .non_solid = true}, {"1"}},
            {{.accept = [&](const FoundTriangle& found) { return name_of(found) != "0"; }}, {"0", "2"}}};
        for (const auto& entry : filters_and_unseen) {
            for (auto [target, all] : {std::pair(QueryTarget(level), triangles_of(level)), {scene, of_scene}}) {
                std::erase_if(all, [&](const FoundTriangle& found) { return entry.second.contains(name_of(found)); });
                for (int k = 0; k < 6; ++k) {
                    const Ray ray{random.point(7), random.point(1), 12};
                    check_rays_and_points(target, all, entry.first, ray);
                    hits += check_shape(target, all, entry.first, ray, any_shape(random, k)) ? 1 : 0;
                }
            }
        }
    });
    EXPECT_GT(hits, 30);
}

TEST(Sweep, NoShapeCatchesOnATiledSlopeOrTunnelsThroughIt) {
    Random random(1);
    for (const Vec3 normal : {Vec3{0, 1, 0}, normalize(Vec3{0.3F, 1, 0.2F})}) {
        const Vec3 u = normalize(cross(normal, {0, 0, 1}));
        const Vec3 v = cross(u, normal);
        InputMesh tiles;
        for (int k = 0; k < 400; ++k)
            add_quad(tiles, u * static_cast<float>(k % 20 - 10) + v * std::floor(static_cast<float>(k) / 20 - 10),
                     v / 2, u / 2);
        const Level level = level_of({tiles}, {.lod = false});
        for (int k = 0; k < 90; ++k) {
            const Shape shape = any_shape(random, k);
            // Every other drop is straight onto a corner that several tiles share.
            const Vec3 above =
                (k % 2 == 0 ? (u + v) / 2 : u * random.between(-3, 3) + v * random.between(-3, 3)) + normal * 3;
            const float speed = k % 5 == 0 ? 1e7F : 9;
            const std::optional<Hit> drop = shape.sweep(level, {above, normal * -speed, 1});
            ASSERT_TRUE(drop && dot(drop->normal, normal) > 0.9999F) << k;
            for (const float sunk : {0.0F, 0.002F}) {
                const Vec3 resting = above - normal * (speed * drop->t + sunk);
                EXPECT_FALSE(shape.sweep(level, {resting, u * random.between(-4, 4) + v * random.between(-4, 4), 1}))
                    << k;
                EXPECT_TRUE(shape.sweep(level, {resting, u - normal * 0.1F, 1})) << k;
            }
        }
    }
}

TEST(Hit, LeadsToItsObjectAndSurfaceAndCanPassThroughACutOut) {
    const Scratch scratch;
    scratch.write_png("net.png", {9, 9, 9, 255}, 64, {{0, 0, 0, 0}});
    for (const bool lossless : {false, true}) {
        const Level level = scratch.run_script(R"(
            add(quad { name = 'net', size = 2, position = { 0, 0, 3 }, material = material { texture = 'net.png' } })
            add(sphere { name = 'ball', radius = 2, segments = 12 }))",
                                               {.lossless_textures = lossless});
        const SourceObjects objects = *SourceObjects::read(level);
        const auto object_at = [&](float x, const QueryFilter& filter) {
            const Hit hit = nearest_hit(level, {{x, 0.5F, 9}, {0, 0, -1}}, filter).value();
            return objects.all()[objects.object_of(hit.triangle, hit.instance)].name;
        };
        const QueryFilter by_object{.accept = [&](const FoundTriangle& f) {
            return objects.object_of(f.triangle, f.instance) != objects.find("net");
        }};
        EXPECT_THAT((std::array{object_at(-0.5F, {}), object_at(-0.5F, {.through_cut_outs = true}),
                                object_at(0.5F, {.through_cut_outs = true}), object_at(0.5F, by_object)}),
                    testing::ElementsAre("net", "ball", "net", "ball"));
        EXPECT_EQ(surface_at(level, *nearest_hit(level, {{0.5F, 0.5F, 9}, {0, 0, -1}})).uv0, (Vec2{0.75F, 0.25F}));
        const Hit ball = *nearest_hit(level, {{0.9F, 1.1F, -9}, {0, 0, 1}});
        EXPECT_GT(dot(surface_at(level, ball).normal, normalize(ball.position)), 0.9999F);
        EXPECT_LT(dot(ball.normal, normalize(ball.position)), 0.999F);
    }
}

TEST(Hit, ADoorStopsARayWhereItIsNowAndHiddenThingsDoNot) {
    Scene scene;
    const NodeId level = *scene.add_level(Scratch().run_script(R"(
        add(box { name = 'door', position = { 0, 0, -2 }, dynamic = true }, box { name = 'crate', position = { 0, 0, -4 } })
        add(switch { name = 'pick', box { position = { 0, 0, -6 } }, box { position = { 0, 0, -8 } } }))",
                                                               {.hideable = {"crate"}}));
    const auto distance = [&] {
        scene.update();
        return nearest_hit(scene, {{}, {0, 0, -1}}).value_or(Hit{}).t;
    };
    EXPECT_EQ(distance(), 1.5F);
    EXPECT_EQ(nearest_hit(scene, {{}, {0, 0, -1}})->node, scene.find("door"));
    scene.set_transform(scene.find("door"), {{2, 0, -2}});
    EXPECT_EQ(distance(), 3.5F);
    scene.set_hidden(level, 0, true);
    EXPECT_EQ(distance(), 5.5F);
    scene.set_active_child(scene.find("pick"), 1);
    scene.destroy(scene.find("door"));
    EXPECT_EQ(distance(), 7.5F);
}

TEST(Queries, FindNothingWithNumbersThatAreNotFinite) {
    const Level level = level_of(rooms(1));
    const float nan = std::nanf("");
    std::vector<FoundTriangle> found(1);
    find_triangles(level, Capsule{{4, 0, 4}, {nan, 0, 0}, 1}, found);
    EXPECT_TRUE(found.empty());
    EXPECT_FALSE(nearest_point(level, {nan, 0, 0}) ||
                 sweep_box(level, {{4, 1, 4}, {0, -1, 0}}, {{}, {infinity, 1, 1}}) ||
                 sweep_capsule(level, {{4, 1, 4}, {0, -1, 0}}, {{}, {}, nan}));
    EXPECT_TRUE(sweep_capsule(level, {{4, 1, 4}, {0, -1, 0}}, {}) &&
                sweep_box(level, {{4, 1, 4}, {0, -1, 0}}, {{}, {}}));
}

}  // namespace
}  // namespace leafbin::test
