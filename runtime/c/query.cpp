// The C interface's queries. One struct, leafbin_query, describes both the shape and the filter.
#include "leafbin/query.h"

#include "runtime/c/boundary.h"

using namespace leafbin;
using namespace leafbin::c;

namespace {

// A leafbin_query in C++ terms. It cannot be copied, because its filter points back to it.
class Query {
public:
    Query(const leafbin_level& level, const leafbin_query* query) : level_(level), query_(read_struct(query)) {
        filter_ = {.drawn = !has(LEAFBIN_SKIP_DRAWN),
                   .collision_only = !has(LEAFBIN_SKIP_COLLISION_ONLY),
                   .non_solid = has(LEAFBIN_HIT_NON_SOLID),
                   .through_cut_outs = has(LEAFBIN_THROUGH_CUT_OUTS)};
        if (query_.accept != nullptr)
            filter_.accept = [this](const FoundTriangle& found) { return ask(query_.accept, found); };
    }
    Query(const Query&) = delete;
    Query& operator=(const Query&) = delete;

    bool has_shape() const { return query_.shape <= LEAFBIN_SHAPE_BOX; }

    leafbin_hit cast() const {
        const Ray ray{.origin = from_c(query_.origin), .direction = from_c(query_.direction), .max_t = limit()};
        const Level& level = level_.level;
        if (query_.shape == LEAFBIN_SHAPE_BOX) return describe(sweep_box(level, ray, box_at({}), filter_));
        if (query_.shape == LEAFBIN_SHAPE_CAPSULE) return describe(sweep_capsule(level, ray, capsule_at({}), filter_));
        if (query_.shape == LEAFBIN_SHAPE_SPHERE) return describe(sweep_sphere(level, ray, query_.radius, filter_));
        return describe(has(LEAFBIN_ANY_HIT) ? any_hit(level, ray, filter_) : nearest_hit(level, ray, filter_));
    }

    leafbin_hit nearest() const {
        return describe(nearest_point(level_.level, from_c(query_.origin), limit(), filter_));
    }

    void overlap(leafbin_surface_function visit) const {
        std::vector<FoundTriangle> found;
        const Vec3 center = from_c(query_.origin);
        if (query_.shape == LEAFBIN_SHAPE_BOX) {
            find_triangles(level_.level, box_at(center), found, filter_);
        } else {
            find_triangles(level_.level, capsule_at(center), found, filter_);
        }
        for (const FoundTriangle& triangle : found) {
            if (!ask(visit, triangle)) return;
        }
    }

private:
    bool has(std::uint32_t flag) const { return (query_.flags & flag) != 0; }
    float limit() const { return query_.max_t != 0 ? query_.max_t : infinity; }
    Box box_at(Vec3 center) const { return {center - from_c(query_.extent), center + from_c(query_.extent)}; }

    // A sphere and a point are capsules too, with no axis.
    Capsule capsule_at(Vec3 center) const {
        const Vec3 half_axis = query_.shape == LEAFBIN_SHAPE_CAPSULE ? from_c(query_.extent) : Vec3{};
        return {center - half_axis, center + half_axis, query_.shape == LEAFBIN_SHAPE_POINT ? 0 : query_.radius};
    }

    std::uint32_t object_of(const Batch& triangle, std::uint32_t instance) const {
        return level_.objects ? level_.objects->object_of(triangle, instance) : none;
    }

    bool ask(leafbin_surface_function function, const FoundTriangle& found) const {
        const auto& [a, b, c] = found.corners;
        const leafbin_surface surface{.triangle = to_c(found.triangle),
                                      .material = found.material,
                                      .instance = found.instance,
                                      .object = object_of(found.triangle, found.instance),
                                      .corners = {to_c(a), to_c(b), to_c(c)}};
        return function(query_.user, &surface) != 0;
    }

    leafbin_hit describe(const std::optional<Hit>& hit) const {
        if (!hit) return {};
        const Vertex surface = surface_at(level_.level, *hit);
        return {.found = 1,
                .t = hit->t,
                .position = to_c(hit->position),
                .normal = to_c(hit->normal),
                .shading_normal = to_c(surface.normal),
                .uv = {surface.uv0.x, surface.uv0.y},
                .front_face = hit->front_face,
                .triangle = to_c(hit->triangle),
                .material = hit->material,
                .instance = hit->instance,
                .object = object_of(hit->triangle, hit->instance)};
    }

    const leafbin_level& level_;
    leafbin_query query_;
    QueryFilter filter_;
};

template <class Answer>
leafbin_status with_query(const leafbin_level* level, const leafbin_query* query, Answer answer) {
    if (level == nullptr) return misused("the level is null");
    if (!is_sized(query)) return misused(unsized_struct);
    return guarded(level->allocator, [&] {
        const Query own(*level, query);
        return own.has_shape() ? answer(own) : misused("there is no such shape");
    });
}

}  // namespace

leafbin_status leafbin_cast(const leafbin_level* level, const leafbin_query* query, leafbin_hit* hit) {
    return with_query(level, query, [&](const Query& own) { return write_struct(own.cast(), hit); });
}

leafbin_status leafbin_nearest_point(const leafbin_level* level, const leafbin_query* query, leafbin_hit* hit) {
    return with_query(level, query, [&](const Query& own) { return write_struct(own.nearest(), hit); });
}

leafbin_status leafbin_overlap(const leafbin_level* level, const leafbin_query* query, leafbin_surface_function visit) {
    if (visit == nullptr) return misused("the function is null");
    return with_query(level, query, [&](const Query& own) -> leafbin_status {
        own.overlap(visit);
        return LEAFBIN_OK;
    });
}
