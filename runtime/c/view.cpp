// The C interface to View.
#include "leafbin/view.h"

#include "runtime/c/boundary.h"
#include "runtime/math/geometry.h"

using namespace leafbin;
using namespace leafbin::c;

struct leafbin_view {
    Allocator allocator;
    View view;
    /// The view's draw list. It is empty after a cull that failed, which may have left the view half updated.
    std::span<const ViewDraw> draws;
};

leafbin_status leafbin_view_create(const leafbin_level* level, leafbin_view** view) {
    if (view != nullptr) *view = nullptr;
    if (level == nullptr || view == nullptr) return misused("a pointer is null");
    return guarded(level->allocator, [&]() -> leafbin_status {
        *view = new leafbin_view{level->allocator, View(level->level)};
        return LEAFBIN_OK;
    });
}

void leafbin_view_destroy(leafbin_view* view) {
    delete view;
}

leafbin_status leafbin_view_cull(leafbin_view* view, const leafbin_camera* camera, uint32_t* draw_count) {
    if (view == nullptr || draw_count == nullptr) return misused("a pointer is null");
    *draw_count = 0;
    view->draws = {};
    if (!is_sized(camera)) return misused(unsized_struct);
    const leafbin_camera given = read_struct(camera);
    if (given.depth_range > LEAFBIN_DEPTH_ONE_TO_ZERO) return misused("there is no such depth range");
    Camera own{std::bit_cast<Mat4>(given.view_projection)};
    if (given.width > 0 && given.height > 0) {
        own.width = given.width;
        own.height = given.height;
    }
    own.depth_range = static_cast<DepthRange>(given.depth_range);
    const CullOptions options{.cull = (given.flags & LEAFBIN_NO_CULL) == 0,
                              .occlusion = (given.flags & LEAFBIN_NO_OCCLUSION) == 0,
                              .lod = (given.flags & LEAFBIN_NO_LOD) == 0,
                              .lod_error = given.lod_error > 0 ? given.lod_error : 1,
                              .sort_blended = (given.flags & LEAFBIN_NO_BLEND_SORT) == 0};
    return guarded(view->allocator, [&]() -> leafbin_status {
        view->view.cull(own, options);
        view->draws = view->view.draw_list();
        *draw_count = count_of(view->draws);
        return LEAFBIN_OK;
    });
}

leafbin_status leafbin_view_get_draw(const leafbin_view* view, uint32_t index, leafbin_draw* draw) {
    if (view == nullptr || index >= view->draws.size())
        return misused("the view is null, or the index is out of range");
    const ViewDraw& own = view->draws[index];
    return write_struct(leafbin_draw{.material = own.material,
                                     .batch_count = count_of(own.batches),
                                     .instance_count = count_of(own.instances),
                                     .batches = view_as<leafbin_batch>(own.batches),
                                     .instances = own.instances.data(),
                                     .is_mirrored = own.is_mirrored ? 1U : 0U},
                        draw);
}

leafbin_status leafbin_view_set_hidden(leafbin_view* view, uint32_t instance, uint32_t hidden) {
    if (view == nullptr) return misused("the view is null");
    return guarded(view->allocator, [&]() -> leafbin_status {
        return view->view.set_hidden(instance, hidden != 0) ? LEAFBIN_OK : misused("the level has no such instance");
    });
}

leafbin_status leafbin_view_test_box(const leafbin_view* view, const leafbin_box* box, uint32_t* visible) {
    if (view == nullptr || box == nullptr || visible == nullptr) return misused("a pointer is null");
    *visible = view->view.is_visible({from_c(box->min), from_c(box->max)}) ? 1 : 0;
    return LEAFBIN_OK;
}
