// Queries. C describes the shape and the filter in one struct.
#include "leafbin/query.h"

#include "runtime/c/boundary.h"

using namespace leafbin;
using namespace leafbin::c;

namespace {

class Question {
public:
    Question(const leafbin_level& level, const leafbin_query* query) : level_(level), query_(read_struct(query)) {
        filter_ = {!has(LEAFBIN_SKIP_DRAWN), !has(LEAFBIN_SKIP_COLLISION_ONLY), has(LEAFBIN_HIT_NON_SOLID),
                   has(LEAFBIN_THROUGH_CUT_OUTS)};
        if (query_.accept != nullptr)
            filter_.accept = [this](const FoundTriangle& found) { return ask(query_.accept, found); };
    }
    Question(const Question&) = delete;
    Question& operator=(const Question&) = delete;

    bool has_shape() const { return query_.shape <= LEAFBIN_SHAPE_BOX; }

    leafbin_hit cast() const {
        const Ray ray{from_c(query_.origin), from_c(query_.direction), limit()};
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

    Capsule capsule_at(Vec3 center) const {
        const Vec3 half_axis = query_.shape == LEAFBIN_SHAPE_CAPSULE ? from_c(query_.extent) : Vec3{};
        return {center - half_axis, center + half_axis, query_.shape == LEAFBIN_SHAPE_POINT ? 0 : query_.radius};
    }

    std::uint32_t object_of(const Batch& triangle, std::uint32_t instance) const {
        return level_.objects ? level_.objects->object_of(triangle, instance) : none;
    }

    bool ask(leafbin_surface_function function, const FoundTriangle& found) const {
        const auto& [a, b, c] = found.corners;
        const leafbin_surface surface{to_c(found.triangle),
                                      found.material,
                                      found.instance,
                                      object_of(found.triangle, found.instance),
                                      {to_c(a), to_c(b), to_c(c)}};
        return function(query_.user, &surface) != 0;
    }

    leafbin_hit describe(const std::optional<Hit>& hit) const {
        if (!hit) return {};
        const Vertex surface = surface_at(level_.level, *hit);
        return {0,
                1,
                hit->t,
                to_c(hit->position),
                to_c(hit->normal),
                to_c(surface.normal),
                {surface.uv0.x, surface.uv0.y},
                hit->front_face,
                to_c(hit->triangle),
                hit->material,
                hit->instance,
                object_of(hit->triangle, hit->instance)};
    }

    const leafbin_level& level_;
    leafbin_query query_;
    QueryFilter filter_;
};

template <class Answer>
leafbin_status with_question(const leafbin_level* level, const leafbin_query* query, Answer answer) {
    if (level == nullptr) return misused("the level is null");
    if (!is_sized(query)) return misused(unsized_struct);
    return guarded(level->allocator, [&] {
        const Question question(*level, query);
        return question.has_shape() ? answer(question) : misused("there is no such shape");
    });
}

}  // namespace

leafbin_status leafbin_cast(const leafbin_level* level, const leafbin_query* query, leafbin_hit* hit) {
    return with_question(level, query, [&](const Question& question) { return write_struct(question.cast(), hit); });
}

leafbin_status leafbin_nearest_point(const leafbin_level* level, const leafbin_query* query, leafbin_hit* hit) {
    return with_question(level, query, [&](const Question& question) { return write_struct(question.nearest(), hit); });
}

leafbin_status leafbin_overlap(const leafbin_level* level, const leafbin_query* query, leafbin_surface_function visit) {
    if (visit == nullptr) return misused("the function is null");
    return with_question(level, query, [&](const Question& question) -> leafbin_status {
        question.overlap(visit);
        return LEAFBIN_OK;
    });
}
