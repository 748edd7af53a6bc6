// Uses every part of a level, so that a sanitiser sees any read that the loader should have refused.
#pragma once

#include "leafbin/debug.h"
#include "leafbin/query.h"
#include "leafbin/render_queue.h"
#include "leafbin/source_objects.h"

namespace leafbin::test {

/// Returns how many triangles it read.
inline std::size_t exercise(const Level& level) {
    std::size_t read = 0;
    if (const Result<SourceObjects> objects = SourceObjects::read(level)) read += objects->all().size();
    Scene scene(level.origin());
    if (!scene.add_level(level)) return read;
    scene.animate(0.7);
    scene.update();
    RenderQueue queue;
    std::vector<FoundTriangle> found;
    for (const Vec3 eye : {Vec3{0, 2, 8}, Vec3{4, 1.5F, 4}, Vec3{300, 200, 300}}) {
        const Camera camera{perspective(1, 2, 0.1F, 1000) * look_at(eye, {}), 128, 64};
        for (const CullOptions& options : {CullOptions{.join_gap = 40}, {.occlusion = false, .lod = false}}) {
            queue.build(scene, camera, options);
            for (const RenderItem& item : queue.items()) {
                for (const Batch& batch : item.batches) {
                    if (batch.index_count > 0)
                        read += item.level->triangle(batch, batch.index_count / 3 - 1).size() / 3;
                }
            }
        }
        read += (nearest_hit(level, {eye, -eye}) ? 1 : 0) + (any_hit(level, {eye, {0, -1, 0}}) ? 1 : 0) +
                (sweep_sphere(level, {eye, -eye}, 0.5F) ? 1 : 0);
        read += light_at(level, eye, 0.5F).key.x > 0 ? 1 : 0;
        find_triangles(level, Sphere{eye, 4}, found);
        read += found.size() + tree_boxes(level, 2).size();
    }
    for (const Texture& texture : level.textures()) decode_mip(texture.format, texture.mips[texture.mips.size() / 2]);
    return read;
}

}  // namespace leafbin::test
