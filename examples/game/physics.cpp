// Hands a level's triangles to a physics engine, here Bullet, and drops a ball on them.
#include <btBulletDynamicsCommon.h>
#include <leafbin/query.h>

#include <cstdio>

int main(int argc, char** argv) {
    const leafbin::Result<leafbin::Level> level = leafbin::Level::open(argc > 1 ? argv[1] : "yard.lfb");
    if (!level) {
        std::fprintf(stderr, "physics: %s\n", level.error().message.c_str());
        return 1;
    }
    // These are all the solid triangles, with instances placed and collision-only ones included. For a large level, ask
    // for one part of its box at a time.
    std::vector<leafbin::FoundTriangle> triangles;
    leafbin::find_triangles(*level, level->bounds(), triangles);
    if (triangles.empty()) return 1;
    const auto convert = [](leafbin::Vec3 v) { return btVector3(v.x, v.y, v.z); };
    btTriangleMesh mesh;
    for (const leafbin::FoundTriangle& triangle : triangles)
        mesh.addTriangle(convert(triangle.corners[0]), convert(triangle.corners[1]), convert(triangle.corners[2]));
    btBvhTriangleMeshShape level_shape(&mesh, true);
    btRigidBody ground(0, nullptr, &level_shape);

    constexpr float radius = 0.25F;
    const leafbin::Vec3 start{3, 3, 3};
    btSphereShape ball_shape(radius);
    btRigidBody ball(1, nullptr, &ball_shape);
    ball.translate(convert(start));

    btDefaultCollisionConfiguration configuration;
    btCollisionDispatcher dispatcher(&configuration);
    btDbvtBroadphase broadphase;
    btSequentialImpulseConstraintSolver solver;
    btDiscreteDynamicsWorld world(&dispatcher, &broadphase, &solver, &configuration);
    world.addRigidBody(&ground);
    world.addRigidBody(&ball);
    for (int frame = 0; frame < 180; ++frame) world.stepSimulation(1.0F / 60);

    const auto expected = leafbin::sweep_sphere(*level, {start, {0, -1, 0}}, radius);
    const float fall = start.y - ball.getWorldTransform().getOrigin().y();
    std::printf("the ball fell %.2f m\n", fall);
    return expected && std::abs(fall - expected->t) < 0.05F ? 0 : 1;
}
