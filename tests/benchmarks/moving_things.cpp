// Culling moving boxes, and updating a large scene graph.
#include "cli/inspect/expect.h"
#include "leafbin/objects.h"
#include "tests/benchmarks/subject.h"
#include "tests/support/scenes.h"

namespace leafbin::bench {
namespace {

// Person-sized boxes all over the level. The level's own cull is part of the time.
void move_and_cull_objects(benchmark::State& state, const Subject& subject) {
    const Box bounds = subject.level.bounds();
    test::Random random(1);
    ObjectSet set;
    std::vector<Object> objects(10'000);
    for (Object& object : objects) {
        const Vec3 at{random.between(bounds.min.x, bounds.max.x), random.between(bounds.min.y, bounds.max.y),
                      random.between(bounds.min.z, bounds.max.z)};
        object.bounds = {at, at + Vec3{0.6F, 1.8F, 0.6F}};
        object.id = set.insert(object.bounds, 0);
    }
    View view(subject.level);
    std::vector<Object> visible;
    while (state.KeepRunning()) {
        for (const Viewpoint& viewpoint : subject.views) {
            const Vec3 step = random.point(0.1F);
            for (const Object& object : objects)
                set.update(object.id, {object.bounds.min + step, object.bounds.max + step});
            view.cull(subject.camera(viewpoint));
            set.find_visible(view, visible);
        }
    }
    report_time_per_item(state, subject.views.size());
}

void update_graph(benchmark::State& state, bool moves) {
    Scene scene;
    std::vector<NodeId> nodes{scene.root()};
    while (nodes.size() < 100'000)
        nodes.push_back(expect(scene.create({.kind = NodeKind::transform}, nodes[(nodes.size() - 1) / 8])));
    scene.update();
    float x = 1;
    while (state.KeepRunning()) {
        x = -x;
        if (moves) scene.set_transform(scene.root(), {{x, 0, 0}});
        benchmark::DoNotOptimize(scene.update());
    }
    report_time_per_item(state, 1);
}

}  // namespace

void add_moving_things(const Subject& subject) {
    add("objects/move and cull 10,000", [&](benchmark::State& state) { move_and_cull_objects(state, subject); });
    add("graph/100,000 unchanged", [](benchmark::State& state) { update_graph(state, false); });
    add("graph/100,000 moved", [](benchmark::State& state) { update_graph(state, true); });
}

}  // namespace leafbin::bench
