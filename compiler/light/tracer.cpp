// Each group is an Embree scene, and each instance is an Embree instance in the scene of group 0. Masked and blended
// triangles are a geometry of their own, so that only they pay for a filter function.
#include "compiler/light/tracer.h"

#include <embree3/rtcore.h>

#include "compiler/light/sampling.h"
#include "compiler/support/failure.h"
#include "compiler/support/renumbering.h"

namespace leafbin {
namespace {

// Embree's numbers for a group's two geometries. Those of the instances follow.
constexpr std::uint32_t opaque_geometry = 0;
constexpr std::uint32_t see_through_geometry = 1;

// An Embree buffer of RTC_FORMAT_UINT3 or RTC_FORMAT_FLOAT3 has this many bytes for each entry.
constexpr std::size_t embree_stride = 12;
static_assert(sizeof(Vec3) == embree_stride, "positions are written straight into Embree's buffer");

std::uint32_t body_of(std::uint32_t instance_geometry) {
    return instance_geometry == RTC_INVALID_GEOMETRY_ID ? 0 : instance_geometry - see_through_geometry;
}

RTCRay ray_of(Vec3 from, Vec3 along, float reach) {
    return {.org_x = from.x,
            .org_y = from.y,
            .org_z = from.z,
            .tnear = 0,
            .dir_x = along.x,
            .dir_y = along.y,
            .dir_z = along.z,
            .time = 0,
            .tfar = reach,
            .mask = ~0U,
            .id = 0,
            .flags = 0};
}

void check(RTCDevice device) {
    const RTCError error = rtcGetDeviceError(device);
    if (error == RTC_ERROR_OUT_OF_MEMORY) throw std::bad_alloc();
    if (error != RTC_ERROR_NONE) fail("cannot trace rays: Embree's error {}", static_cast<int>(error));
}

}  // namespace

// The state of one ray. Embree passes it to filter_hit() for each hit on a masked or blended triangle.
struct Tracer::Query : RTCIntersectContext {
    /// What such a triangle does to the ray: nothing, stop it at random, or lower its transmittance.
    enum class Glass : std::uint8_t { ignore, by_chance, dim };

    Query(const Tracer& owner, Glass treatment, std::uint32_t own_seed = 0)
        : RTCIntersectContext(), tracer(owner), glass(treatment), seed(own_seed) {
        rtcInitIntersectContext(this);
    }

    static void filter_hit(const RTCFilterFunctionNArguments* arguments) {
        // Rays are cast one at a time. With packets, each ray would need a Query of its own.
        assert(arguments->N == 1);
        auto& query = *static_cast<Query*>(arguments->context);
        const RTCHit hit = rtcGetHitFromHitN(arguments->hit, arguments->N, 0);
        const std::uint32_t body = body_of(hit.instID[0]);
        const std::uint32_t triangle = query.tracer.triangle_of(body, hit.geomID, hit.primID);
        const float opacity = query.glass == Glass::ignore
                                  ? 0
                                  : query.tracer.materials_.opacity({triangle, {1 - hit.u - hit.v, hit.u, hit.v}});
        query.passing *= 1 - opacity;
        const bool stops = query.glass == Glass::by_chance
                               ? unit_of(hashed(query.seed ^ hashed(triangle + hashed(body)))) < opacity
                               : query.passing == 0;
        if (!stops) arguments->valid[0] = 0;
    }

    const Tracer& tracer;
    Glass glass;
    std::uint32_t seed;
    /// The transmittance of the surfaces that the ray has passed so far.
    float passing = 1;
};

Tracer::Tracer(const LevelDraft& draft, const Bodies& bodies, const MaterialSampler& materials)
    : draft_(draft), bodies_(bodies), materials_(materials) {
    RTCDevice device = rtcNewDevice(nullptr);
    if (device == nullptr) fail("cannot trace rays: Embree does not start on this processor");
    device_ = {device, rtcReleaseDevice};
    for (const TriangleGroup& group : bodies.groups) groups_.push_back(make_group(group.triangles));
    sky_ = make_group(bodies.groups[0].triangles, true);
    rtcCommitScene(sky_.scene.get());
    for (const Group& group : std::span(groups_).subspan(1)) rtcCommitScene(group.scene.get());
    for (std::uint32_t p = 1; p < bodies.all.size(); ++p) {
        RTCGeometry instance = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_INSTANCE);
        check(device);
        rtcSetGeometryInstancedScene(instance, groups_[bodies.all[p].group].scene.get());
        rtcSetGeometryTransform(instance, 0, RTC_FORMAT_FLOAT3X4_ROW_MAJOR,
                                instance_at(bodies.all[p].transform).rows.data());
        rtcCommitGeometry(instance);
        rtcAttachGeometryByID(groups_[0].scene.get(), instance, see_through_geometry + p);
        rtcReleaseGeometry(instance);
    }
    rtcCommitScene(groups_[0].scene.get());
    check(device);
}

Tracer::Group Tracer::make_group(Slice triangles, bool is_sky) const {
    const Soup& soup = draft_.soup;
    Group group{{rtcNewScene(device_.get()), rtcReleaseScene}};
    check(device_.get());
    // Without this, rays can slip between triangles that share an edge.
    rtcSetSceneFlags(group.scene.get(), RTC_SCENE_FLAG_ROBUST);
    for (std::uint32_t t = triangles.first; t < triangles.end(); ++t) {
        const Tag& tag = soup.tag_of(soup.triangles[t]);
        const bool belongs = is_sky ? draft_.source_materials[tag.material].is_sky : !tag.collision_only;
        if (!belongs) continue;
        const bool is_opaque = materials_.material_of(t).alpha == AlphaMode::opaque;
        group.triangles[is_opaque ? opaque_geometry : see_through_geometry].push_back(t);
    }
    for (const std::uint32_t id : {opaque_geometry, see_through_geometry}) {
        if (group.triangles[id].empty()) continue;
        const std::shared_ptr<RTCGeometryTy> geometry(rtcNewGeometry(device_.get(), RTC_GEOMETRY_TYPE_TRIANGLE),
                                                      rtcReleaseGeometry);
        auto* indices = static_cast<std::uint32_t*>(rtcSetNewGeometryBuffer(
            geometry.get(), RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, embree_stride, group.triangles[id].size()));
        check(device_.get());
        Renumbering points;
        points.reset(group.triangles[id].size() * 3);
        for (const std::uint32_t t : group.triangles[id]) {
            for (const std::uint32_t point : soup.points_of(soup.triangles[t])) *indices++ = points.number(point);
        }
        auto* positions = static_cast<Vec3*>(rtcSetNewGeometryBuffer(
            geometry.get(), RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, embree_stride, points.originals().size()));
        check(device_.get());
        for (const std::uint32_t point : points.originals()) *positions++ = soup.points[point];
        if (id == see_through_geometry) {
            rtcSetGeometryIntersectFilterFunction(geometry.get(), Query::filter_hit);
            rtcSetGeometryOccludedFilterFunction(geometry.get(), Query::filter_hit);
        }
        rtcCommitGeometry(geometry.get());
        rtcAttachGeometryByID(group.scene.get(), geometry.get(), id);
    }
    return group;
}

std::uint32_t Tracer::triangle_of(std::uint32_t body, std::uint32_t geometry, std::uint32_t primitive) const {
    // For a hit in an instance, Embree must report the geometry within the instanced scene.
    assert(body < bodies_.all.size() && geometry <= see_through_geometry);
    return groups_[bodies_.all[body].group].triangles[geometry][primitive];
}

float Tracer::reach_under_sky(Vec3 from, Vec3 along, float reach) const {
    if (reach < infinity || sky_.triangles[opaque_geometry].empty()) return reach;
    Query query(*this, Query::Glass::ignore);
    RTCRayHit cast{ray_of(from, along, reach), {}};
    rtcIntersect1(sky_.scene.get(), &query, &cast);
    return cast.ray.tfar;
}

std::optional<TracedHit> Tracer::intersect(Query& query, Vec3 from, Vec3 along, float reach) const {
    RTCRayHit cast{ray_of(from, along, reach_under_sky(from, along, reach)), {}};
    cast.hit.geomID = RTC_INVALID_GEOMETRY_ID;
    cast.hit.instID[0] = RTC_INVALID_GEOMETRY_ID;
    rtcIntersect1(groups_[0].scene.get(), &query, &cast);
    const RTCHit& hit = cast.hit;
    if (hit.geomID == RTC_INVALID_GEOMETRY_ID) return std::nullopt;
    const std::uint32_t body = body_of(hit.instID[0]);
    // Embree gives the geometric normal in the instance's own space.
    const Vec3 own{hit.Ng_x, hit.Ng_y, hit.Ng_z};
    const Vec3 front = body == 0 ? own : Vec3(bodies_.all[body].for_normals.direction(DVec3(own)));
    TracedHit traced;
    traced.triangle = triangle_of(body, hit.geomID, hit.primID);
    traced.weights = {1 - hit.u - hit.v, hit.u, hit.v};
    traced.body = body;
    traced.distance = cast.ray.tfar;
    traced.is_back = dot(front, along) > 0;
    return traced;
}

float Tracer::occlude(Query& query, Vec3 from, Vec3 along, float reach) const {
    RTCRay ray = ray_of(from, along, std::max(reach_under_sky(from, along, reach), 0.0F));
    rtcOccluded1(groups_[0].scene.get(), &query, &ray);
    // Embree marks a ray that was stopped by setting its far end to minus infinity.
    return ray.tfar < 0 ? 0 : query.passing;
}

std::optional<TracedHit> Tracer::nearest(Vec3 from, Vec3 along, std::uint32_t seed, float reach) const {
    Query query(*this, Query::Glass::by_chance, seed);
    return intersect(query, from, along, reach);
}

std::optional<TracedHit> Tracer::nearest_wall(Vec3 from, Vec3 along, float reach) const {
    Query query(*this, Query::Glass::ignore);
    return intersect(query, from, along, reach);
}

bool Tracer::has_wall_between(Vec3 from, Vec3 to) const {
    Query query(*this, Query::Glass::ignore);
    return from != to && occlude(query, from, normalize(to - from), length(to - from)) == 0;
}

float Tracer::transmittance(Vec3 from, Vec3 along, float reach) const {
    Query query(*this, Query::Glass::dim);
    return occlude(query, from, along, reach);
}

}  // namespace leafbin
