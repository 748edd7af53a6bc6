#include <leafbin/gl.h>
#include <leafbin/query.h>

#include "engine.h"

void play(Engine& engine, const char* level_file) {
    const leafbin::Result<leafbin::Level> level = leafbin::Level::open(level_file);  // Maps and checks it.
    if (!level) return engine.report(level.error().message.c_str());
    leafbin::View view(*level);  // One for each camera.
    leafbin::Renderer renderer;  // Or draw view.draw_list() with your own API.

    while (engine.next_frame()) {
        const auto floor = leafbin::nearest_hit(*level, {engine.eye, {0, -1, 0}});
        if (floor) engine.eye.y = floor->position.y + 1.7F;

        const leafbin::Mat4 lens = leafbin::perspective(1.05F, 16.0F / 9, 0.1F, 1000);
        view.cull({lens * leafbin::look_at(engine.eye, engine.target), engine.width, engine.height});
        if (const auto drawn = renderer.draw(view); !drawn) return engine.report(drawn.error().message.c_str());
    }
}
