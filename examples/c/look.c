/* Opens a level, counts what a camera sees of it, and looks down: look LEVEL.lfb
 * Build it with:  cc look.c -lleafbin */
#include <leafbin/leafbin.h>
#include <stdio.h>
#include <stdlib.h>

static void check(leafbin_status status) {
    if (status == LEAFBIN_OK) return;
    fprintf(stderr, "look: %s\n", leafbin_error_message());
    exit(1);
}

static void count_what_is_seen(const leafbin_level* level, leafbin_vec3 eye) {
    /* A perspective camera at the eye that looks down -Z. An engine passes its own matrix here. */
    const leafbin_camera camera = {
        sizeof camera,
        {1, 0, 0, 0, 0, 1.75F, 0, 0, 0, 0, -1, -1, -eye.x, -1.75F * eye.y, eye.z - 0.2F, eye.z},
        1280,
        720};
    leafbin_view* view = NULL;
    uint32_t draw_count = 0;
    unsigned long triangles = 0;
    check(leafbin_view_create(level, &view));
    check(leafbin_view_cull(view, &camera, &draw_count));
    for (uint32_t d = 0; d < draw_count; ++d) {
        leafbin_draw draw = {sizeof draw};
        check(leafbin_view_get_draw(view, d, &draw));
        /* An engine binds draw.material here, and makes one indexed call for each batch. */
        for (uint32_t b = 0; b < draw.batch_count; ++b)
            triangles += draw.batches[b].index_count / 3UL * (draw.instances != NULL ? draw.instance_count : 1);
    }
    printf("%u draws, %lu triangles\n", (unsigned)draw_count, triangles);
    leafbin_view_destroy(view);
}

int main(int argc, char** argv) {
    const leafbin_vec3 eye = {3, 8, 4};
    const leafbin_query down = {sizeof down, LEAFBIN_SHAPE_POINT, eye, {0, -1, 0}};
    leafbin_hit hit = {sizeof hit};
    leafbin_level* level = NULL;
    check(leafbin_level_open(argc > 1 ? argv[1] : "level.lfb", NULL, &level));
    count_what_is_seen(level, eye);
    check(leafbin_cast(level, &down, &hit));
    if (hit.found) {
        leafbin_material material = {sizeof material};
        check(leafbin_level_get_material(level, hit.material, &material));
        printf("below the eye: %s, %.2f m\n", material.name, (double)hit.t);
    }
    leafbin_level_close(level);
    return 0;
}
