#include "tests/support/scenes.h"

#include "runtime/math/geometry.h"

namespace leafbin::test {
namespace {

template <class Place>
void add_grid(InputMesh& mesh, std::uint32_t cells, Place place) {
    const std::uint32_t first = count_of(mesh.vertices);
    for (std::uint32_t row = 0; row <= cells; ++row) {
        for (std::uint32_t column = 0; column <= cells; ++column) {
            const auto share = [&](std::uint32_t step) {
                return (2 * static_cast<float>(step) - static_cast<float>(cells)) / static_cast<float>(cells);
            };
            mesh.vertices.push_back(place(share(column), share(row)));
            const std::uint32_t here = first + row * (cells + 1) + column;
            if (row > 0 && column > 0)
                mesh.indices.insert(mesh.indices.end(),
                                    {here - cells - 2, here - 1, here, here - cells - 2, here, here - cells - 1});
        }
    }
}

Vec3 on_cube(std::size_t face, float u, float v) {
    Vec3 point;
    point[face % 3] = face < 3 ? 1 : -1;
    point[(face + 1) % 3] = face < 3 ? u : v;
    point[(face + 2) % 3] = face < 3 ? v : u;
    return point;
}

void add_ball(InputMesh& mesh, Vec3 center, float radius) {
    for (std::size_t face = 0; face < 6; ++face)
        add_grid(mesh, 5, [&](float u, float v) { return Vertex{center + normalize(on_cube(face, v, u)) * radius}; });
}

struct Panel {
    Vec2 low;
    Vec2 high;
};

void cut(Panel panel, std::uint32_t count, Random& random, std::vector<Panel>& panels) {
    if (count == 1) return panels.push_back(panel);
    float Vec2::*axis = panel.high.x - panel.low.x > panel.high.y - panel.low.y ? &Vec2::x : &Vec2::y;
    Panel rest = panel;
    rest.low.*axis =
        panel.high.*axis =
            std::round(random.between(panel.low.*axis * 2 + panel.high.*axis, panel.low.*axis + panel.high.*axis * 2) /
                       3 * 2048) /
            2048;
    cut(panel, count / 2, random, panels);
    cut(rest, count - count / 2, random, panels);
}

}  // namespace

Material paint(std::string name, Vec4 color) {
    return {.name = std::move(name), .base_color = color, .alpha = color.w < 1 ? AlphaMode::blend : AlphaMode::opaque};
}

void add_triangle(InputMesh& mesh, Vec3 a, Vec3 b, Vec3 c) {
    for (const Vec3 corner : {a, b, c}) {
        mesh.indices.push_back(count_of(mesh.vertices));
        mesh.vertices.push_back({corner});
    }
}

void add_quad(InputMesh& mesh, Vec3 center, Vec3 right, Vec3 up) {
    add_triangle(mesh, center - right - up, center + right - up, center + right + up);
    add_triangle(mesh, center - right - up, center + right + up, center - right + up);
}

void add_box(InputMesh& mesh, const Box& box) {
    for (std::size_t face = 0; face < 6; ++face) {
        add_grid(mesh, 1, [&](float u, float v) {
            const Vec3 side = on_cube(face, v, u);
            return Vertex{box.corner((side.x > 0 ? 1 : 0) | (side.y > 0 ? 2 : 0) | (side.z > 0 ? 4 : 0))};
        });
    }
}

InputMesh quad(Vec3 center, Vec3 right, Vec3 up, Material material) {
    InputMesh mesh{.material = std::move(material)};
    mesh.name = mesh.material.name;
    add_quad(mesh, center, right, up);
    return mesh;
}

InputMesh terrain(std::uint32_t cells, float size, float height) {
    InputMesh mesh{.name = "terrain", .material = paint("grass", {0.2F, 0.4F, 0.1F, 1})};
    add_grid(mesh, cells, [&](float u, float v) {
        const float hills = std::sin(u * 9) * std::cos(v * 7) + 0.3F * std::sin(u * 31 + v * 17) +
                            0.05F * std::sin(u * 97) * std::sin(v * 113);
        return Vertex{.position = {u * size / 2, hills * height, v * size / 2}, .uv0 = {u * 8, v * 8}};
    });
    return mesh;
}

Meshes cave(std::uint32_t cells, float radius) {
    Meshes halves{{.name = "east", .material = paint("rock", {0.5F, 0.4F, 0.3F, 1})},
                  {.name = "west", .material = paint("moss", {0.2F, 0.4F, 0.2F, 1})}};
    for (std::size_t face = 0; face < 6; ++face) {
        add_grid(halves[face / 3], cells, [&](float u, float v) {
            const Vec3 d = normalize(on_cube(face, u, v));
            const float bumps = 0.1F * std::sin(d.x * 7) * std::sin(d.y * 6 + d.z * 5) +
                                0.01F * std::sin(d.z * 40) * std::sin(d.x * 33 + d.y * 29);
            return Vertex{d * (radius * (1 + bumps))};
        });
    }
    return halves;
}

Meshes cracked_room(std::uint32_t seed, std::uint32_t panels, float offset) {
    Random random(seed);
    const Mat4 tilt = to_matrix({{offset, offset, offset}, {0.1F, 0.2F, 0.15F, 0.963F}, {10, 10, 10}});
    Meshes walls;
    for (std::size_t face = 0; face < 6; ++face) {
        InputMesh& wall = walls.emplace_back(InputMesh{.material = paint("wall " + std::to_string(face % 3))});
        std::vector<Panel> pieces;
        cut({{-1, -1}, {1, 1}}, panels, random, pieces);
        for (const Panel& piece : pieces) {
            add_grid(wall, 1, [&](float u, float v) {
                const Vec2 at{(u < 0 ? piece.low : piece.high).x, (v < 0 ? piece.low : piece.high).y};
                return Vertex{.position = transform_point(tilt, on_cube(face, at.x, at.y)), .uv0 = at};
            });
        }
    }
    return walls;
}

Meshes rooms(std::uint32_t side) {
    Random random(side);
    Meshes parts{{.name = "walls", .material = paint("plaster")},
                 {.name = "crates", .material = paint("wood", {0.5F, 0.3F, 0.1F, 1})},
                 {.name = "balls", .material = paint("red", {0.8F, 0.1F, 0.1F, 1})}};
    for (std::uint32_t room = 0; room < side * side; ++room) {
        const std::uint32_t row = room / side;
        const Vec3 at{static_cast<float>(room % side) * 8, 0, static_cast<float>(row) * 8};
        const float door = std::round(random.between(1, 6));
        for (const Box& box : {Box{{0, -0.25F, 0}, {8, 0, 8}},
                               {{0, 3, 0}, {8, 3.25F, 8}},
                               {{0, 0, 0}, {door, 3, 0.25F}},
                               {{door + 1, 0, 0}, {8, 3, 0.25F}},
                               {{0, 0, 0.25F}, {0.25F, 3, 7 - door}},
                               {{0, 0, 8 - door}, {0.25F, 3, 8}}}) {
            add_box(parts[0], {at + box.min, at + box.max});
        }
        const Vec3 crate = at + Vec3{random.between(1, 6), 0.01F, random.between(5, 6.5F)};
        add_box(parts[1], {crate, crate + Vec3{1, 1, 1}});
        add_ball(parts[2], at + Vec3{random.between(1, 7), 0.5F, random.between(1, 3)}, 0.5F);
    }
    return parts;
}

Meshes random_soup(std::uint32_t seed, std::uint32_t triangles) {
    Random random(seed);
    Meshes meshes{{.material = paint("a")}, {.material = paint("b")}, {.material = paint("glass", {1, 1, 1, 0.5F})}};
    Corners last{random.point(10), random.point(10), random.point(10)};
    for (std::uint32_t t = 0; t < triangles; ++t) {
        const float size = std::array{0.2F, 1.0F, 8.0F}[random.below(3)];
        const Vec3 start = random.point(10);
        last = random.below(2) == 0 ? Corners{last[1], last[0], last[0] + random.point(size)}
                                    : Corners{start, start + random.point(size), start + random.point(size)};
        add_triangle(meshes[random.below(3)], last[0], last[1], last[2]);
    }
    std::erase_if(meshes, [](const InputMesh& mesh) { return mesh.indices.empty(); });
    return meshes;
}

}  // namespace leafbin::test
