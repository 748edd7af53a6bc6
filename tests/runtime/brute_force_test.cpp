// Culling, queries and moving boxes against the slow, obvious answer.
#include "tests/support/brute_force.h"
#include "leafbin/objects.h"
#include "runtime/math/geometry.h"
#include "tests/support/properties.h"

namespace leafbin::test {
namespace {

// How far inside the frustum's worst plane the box's best corner is, in clip units.
double depth_in_frustum(const Camera& camera, const Box& box) {
    const std::array<float, 16>& m = camera.view_projection.m;
    double worst = infinity;
    for (std::size_t plane = 0; plane < 6; ++plane) {
        double best = -infinity;
        for (unsigned k = 0; k < 8; ++k) {
            const DVec3 p(box.corner(k));
            const auto row = [&](std::size_t r) { return m[r] * p.x + m[4 + r] * p.y + m[8 + r] * p.z + m[12 + r]; };
            best = std::max(best, row(3) + (plane % 2 == 0 ? 1 : -1) * row(plane / 2));
        }
        worst = std::min(worst, best);
    }
    return worst;
}

Level any_level() {
    const std::uint32_t seed = any_in(0, 9999);
    const std::uint32_t triangles = any_in(1, 120);
    return level_of(random_soup(seed, triangles), any_options());
}

TEST(BruteForce, TheFrustumKeepsJustTheLeavesThatTouchIt) {
    check_property(30, [] {
        View view(any_level());
        Random random(any_in(0, 9999));
        for (int trial = 0; trial < 10; ++trial) {
            const Vec3 eye = random.point(15);
            view.cull(camera_at(eye, random.point(5)), {.occlusion = false, .lod = false, .join_gap = 0});
            std::uint64_t indices = 0;
            for (std::uint32_t leaf = 0; leaf < view.level().leaf_count(); ++leaf) {
                const bool kept = std::ranges::any_of(view.leaves(),
                                                      [&](Slice run) { return leaf >= run.first && leaf < run.end(); });
                const double depth = depth_in_frustum(view.camera(), view.level().leaf_bounds(leaf));
                RC_ASSERT((kept ? depth > -1e-3 : depth < 0));
                for (const Batch& batch : view.level().leaf_batches(leaf)) indices += kept ? batch.index_count : 0;
            }
            RC_ASSERT(view.triangle_count() * 3 == indices);
        }
    });
}

TEST(BruteForce, RaysAndSweptSpheresStopAtTheFirstSurface) {
    check_property(30, [] {
        const Level level = any_level();
        const std::vector<FoundTriangle> all = triangles_of(level);
        Random random(any_in(0, 9999));
        for (int trial = 0; trial < 30; ++trial) {
            const Ray ray{random.point(12), random.point(3), trial % 2 == 0 ? infinity : 4};
            double nearest = infinity;
            for (const FoundTriangle& triangle : all) nearest = std::min(nearest, crossing(ray, triangle.corners));
            const std::optional<Hit> hit = nearest_hit(level, ray);
            RC_ASSERT(hit.has_value() == (nearest < infinity));
            RC_ASSERT(any_hit(level, ray).has_value() == hit.has_value());
            if (hit) RC_ASSERT((std::abs(hit->t - nearest) < 1e-3 && dot(hit->normal, ray.direction) <= 0));

            if (trial % 5 != 0 || distance_to(all, ray.origin) < 0.51) continue;
            const std::optional<Hit> touch = sweep_sphere(level, {ray.origin, ray.direction, 4}, 0.5F);
            const float end = touch ? touch->t : 4;
            if (touch) RC_ASSERT(std::abs(distance_to(all, ray.origin + ray.direction * end) - 0.5) < 1e-3);
            for (int step = 0; step < 20; ++step)
                RC_ASSERT(distance_to(all, ray.origin + ray.direction * (end * static_cast<float>(step) / 20)) > 0.499);
        }
    });
}

TEST(BruteForce, OverlapsFindJustWhatTouches) {
    check_property(30, [] {
        const Level level = any_level();
        const std::vector<FoundTriangle> all = triangles_of(level);
        Random random(any_in(0, 9999));
        std::vector<FoundTriangle> triangles;
        std::vector<std::uint32_t> leaves;
        for (int trial = 0; trial < 10; ++trial) {
            const Sphere sphere{random.point(10), random.between(0, 6)};
            const Box box = Box{sphere.center, sphere.center}.grown(sphere.radius);
            find_triangles(level, sphere, triangles);
            RC_ASSERT(std::ssize(triangles) == std::ranges::count_if(all, [&](const FoundTriangle& t) {
                          return distance_to({&t, 1}, sphere.center) <= sphere.radius;
                      }));
            const std::size_t in_sphere = triangles.size();
            find_triangles(level, box, triangles);
            RC_ASSERT(triangles.size() >= in_sphere);
            RC_ASSERT(std::ssize(triangles) == std::ranges::count_if(all, [&](const FoundTriangle& t) {
                          return survives_clipping(t.corners, box);
                      }));

            const auto leaves_where = [&](auto touches) {
                std::vector<std::uint32_t> expected;
                for (std::uint32_t leaf = 0; leaf < level.leaf_count(); ++leaf) {
                    if (touches(level.leaf_bounds(leaf))) expected.push_back(leaf);
                }
                return expected;
            };
            find_leaves(level, box, leaves);
            RC_ASSERT(leaves == leaves_where([&](const Box& leaf) { return leaf.touches(box); }));
            find_leaves(level, sphere.center, leaves);
            RC_ASSERT(leaves == leaves_where([&](const Box& leaf) { return leaf.contains(sphere.center); }));
            find_leaves(level, sphere, leaves);
            RC_ASSERT(leaves == leaves_where([&](const Box& leaf) {
                          return leaf.distance_squared(sphere.center) <= sphere.radius * sphere.radius;
                      }));
        }
    });
}

TEST(Rays, NeverLeakThroughSharedEdgesOrCorners) {
    const auto leaks = [](const Level& level) {
        int count = 0;
        for (const FoundTriangle& triangle : triangles_of(level)) {
            for (const Vec3 target : {triangle.corners[0], (triangle.corners[0] + triangle.corners[1]) / 2})
                count += any_hit(level, {{1, 2, 3}, target - Vec3{1, 2, 3}}) ? 0 : 1;
        }
        return count;
    };
    EXPECT_EQ(leaks(level_of(cracked_room(1, 100))), 0);
    EXPECT_EQ(leaks(level_of(cracked_room(1, 100), {.tree = TreeKind::octree, .clip = true})), 0);
    EXPECT_GT(leaks(level_of(cracked_room(1, 100), {.repair = false})), 0);
}

TEST(Objects, TheVisibleOnesAreThoseInTheFrustum) {
    View view(level_of(rooms(2)));
    Random random(5);
    ObjectSet set;
    std::map<std::uint64_t, Object> expected;
    std::vector<ObjectId> stale;
    std::vector<Object> found;
    for (std::uint64_t step = 0; step < 2000; ++step) {
        const Vec3 corner = random.point(60);
        const Box box{corner, corner + Vec3{1, 2, 1}};
        const auto some = expected.lower_bound(random.below(static_cast<std::uint32_t>(step) + 1));
        if (some == expected.end() || step % 3 == 0) {
            expected[step] = {set.insert(box, step), box, step};
        } else if (step % 6 == 1) {
            stale.push_back(some->second.id);
            ASSERT_TRUE(set.remove(some->second.id));
            expected.erase(some);
        } else {
            some->second.bounds = box;
            ASSERT_TRUE(set.update(some->second.id, box));
        }
        if (step % 50 != 0) continue;
        view.cull(camera_at(random.point(30), {}), {.occlusion = false, .lod = false});
        set.find_visible(view, found);
        for (const auto& entry : expected) {
            const bool is_in_view = depth_in_frustum(view.camera(), entry.second.bounds) >= 0;
            ASSERT_EQ(std::ranges::count(found, entry.first, &Object::value), is_in_view ? 1 : 0);
            ASSERT_EQ(set.is_visible(view, entry.second.id), is_in_view);
        }
    }
    EXPECT_EQ(set.size(), expected.size());
    for (const ObjectId id : stale)
        EXPECT_FALSE(set.update(id, {}) || set.remove(id) || set.get(id) || set.is_visible(view, id));
}

TEST(Objects, WallsHideThemAndSpecksAreDropped) {
    View view(level_of({quad({}, {5, 0, 0}, {0, 5, 0})}));
    ObjectSet set;
    const ObjectId hidden = set.insert({{0, 0, -3}, {1, 1, -2}}, 1);
    const ObjectId touching = set.insert({{0, 0, -1}, {1, 1, 1}}, 2);
    const ObjectId speck = set.insert({{0, 0, 1}, {0.001F, 0.001F, 1.001F}}, 3);
    view.cull(camera_at({0, 0, 5}, {}));
    EXPECT_FALSE(set.is_visible(view, hidden));
    EXPECT_TRUE(set.is_visible(view, touching));
    EXPECT_FALSE(set.is_visible(view, speck));
    view.cull(view.camera(), {.occlusion = false, .lod = false});
    EXPECT_TRUE(set.is_visible(view, hidden) && set.is_visible(view, speck));

    std::vector<std::uint32_t> leaves;
    std::vector<Object> objects;
    set.find_leaves(view.level(), touching, leaves);
    set.find_in_leaf(view.level(), leaves.at(0), objects);
    ASSERT_EQ(objects.size(), 1U);
    EXPECT_EQ(objects[0].id, touching);
}

}  // namespace
}  // namespace leafbin::test
