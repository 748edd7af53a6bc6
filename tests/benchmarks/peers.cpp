// Loading beside Assimp, and rays beside Embree.
#include <embree3/rtcore.h>

#include <assimp/Importer.hpp>

#include "cli/inspect/expect.h"
#include "tests/benchmarks/subject.h"
#include "tests/support/levels.h"

namespace leafbin::bench {
namespace {

constexpr std::size_t ray_count = 200'000;

// From the views' eyes, in all directions.
std::vector<Ray> rays_for(const Subject& subject) {
    test::Random random(1);
    std::vector<Ray> rays;
    while (rays.size() < ray_count)
        rays.push_back({Vec3(subject.views[rays.size() % subject.views.size()].eye - subject.level.origin()),
                        normalize(random.point(1))});
    return rays;
}

template <class Cast>
void cast_rays(benchmark::State& state, const Subject& subject, Cast hits) {
    const std::vector<Ray> rays = rays_for(subject);
    while (state.KeepRunning()) state.counters["hits"] = static_cast<double>(std::ranges::count_if(rays, hits));
    report_time_per_item(state, rays.size());
}

RTCScene embree_scene_of(const Level& level) {
    const std::vector<FoundTriangle> triangles = test::triangles_of(level);
    RTCDevice device = rtcNewDevice(nullptr);
    RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
    auto* corners = static_cast<Vec3*>(rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                                                               sizeof(Vec3), triangles.size() * 3));
    auto* indices = static_cast<unsigned*>(
        rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, 12, triangles.size()));
    for (unsigned at = 0; at < triangles.size() * 3; ++at) {
        corners[at] = triangles[at / 3].corners[at % 3];
        indices[at] = at;
    }
    rtcCommitGeometry(geometry);
    RTCScene scene = rtcNewScene(device);
    rtcAttachGeometry(scene, geometry);
    rtcCommitScene(scene);
    return scene;
}

void cast_with_embree(benchmark::State& state, const Subject& subject) {
    static RTCScene scene = embree_scene_of(subject.level);
    cast_rays(state, subject, [](const Ray& ray) {
        RTCIntersectContext context;
        rtcInitIntersectContext(&context);
        RTCRayHit query{{ray.origin.x, ray.origin.y, ray.origin.z, 0, ray.direction.x, ray.direction.y, ray.direction.z,
                         0, infinity, none}};
        query.hit.geomID = RTC_INVALID_GEOMETRY_ID;
        rtcIntersect1(scene, &context, &query);
        return query.hit.geomID != RTC_INVALID_GEOMETRY_ID;
    });
}

}  // namespace

void add_peers(const Subject& subject) {
    for (const Trust trust : {Trust::verify, Trust::trusted}) {
        add(trust == Trust::verify ? "load/verified" : "load/trusted", [=, &subject](benchmark::State& state) {
            while (state.KeepRunning())
                benchmark::DoNotOptimize(View(expect(Level::open(subject.level.path(), trust))));
            report_time_per_item(state, 1);
        });
    }
    add("load/assimp", [&](benchmark::State& state) {
        while (state.KeepRunning()) {
            if (Assimp::Importer().ReadFile(subject.source.string(), 0) == nullptr)
                state.SkipWithError("Assimp cannot read the source");
        }
        report_time_per_item(state, 1);
    });
    add("rays/leafbin", [&](benchmark::State& state) {
        cast_rays(state, subject, [&](const Ray& ray) { return nearest_hit(subject.level, ray).has_value(); });
    });
    add("rays/embree", [&](benchmark::State& state) { cast_with_embree(state, subject); });
}

}  // namespace leafbin::bench
