#include "compiler/lod/deviation.h"

#include <tuple>

namespace leafbin {
namespace {

constexpr float normal_allowance = 0.35F;
constexpr float color_allowance = 0.06F;
// Among long slivers nearly every box is near.
constexpr int max_triangles_tried = 48;

}  // namespace

Deviation::Deviation(std::vector<const Vertex*> corners, float max_error)
    : corners_(std::move(corners)), max_error_(max_error), tree_([&] {
          std::vector<BoxTree::Item> items(corners_.size() / 3);
          for (std::uint32_t t = 0; t < items.size(); ++t) items[t] = {bounds_of(positions_of(t)), t};
          return items;
      }()) {}

Corners Deviation::positions_of(std::uint32_t triangle) const {
    return {corners_[triangle * 3]->position, corners_[triangle * 3 + 1]->position,
            corners_[triangle * 3 + 2]->position};
}

float Deviation::at(const Vertex& vertex, float enough, float limit) {
    const DVec3 position(vertex.position);
    float error = limit;
    int tries = 0;
    const auto try_triangle = [&](std::uint32_t t) {
        ++tries;
        const ClosestPoint closest = closest_on_triangle(position, positions_of(t));
        const auto distance = static_cast<float>(length(closest.position - position));
        if (distance >= error) return;
        const float change = std::max(distance, change_of_look(vertex, t, Vec3(closest.weights)));
        if (change < error) std::tie(error, last_match_) = std::pair(change, t);
    };
    // Consecutive vertices are mostly neighbours.
    if (!corners_.empty()) try_triangle(last_match_);
    tree_.search(
        [&](const Box& box) {
            return error > enough && tries < max_triangles_tried &&
                   box.distance_squared(vertex.position) < error * error;
        },
        try_triangle);
    return error;
}

// How far the textures slid, or the share of an allowance that shading or colour used up.
float Deviation::change_of_look(const Vertex& was, std::uint32_t triangle, Vec3 weights) const {
    const auto corners = std::span(corners_).subspan(triangle * 3, 3);
    const auto now = [&](auto attribute) {
        return attribute(*corners[0]) * weights.x + attribute(*corners[1]) * weights.y +
               attribute(*corners[2]) * weights.z;
    };
    const auto slide = [&](Vec2 Vertex::*set) {
        const auto uv = [set](const Vertex& v) { return Vec3{(v.*set).x, (v.*set).y, 0}; };
        const float moved = length(uv(was) - now(uv));
        if (moved < 1.0F / 4096) return 0.0F;
        float metres = 0;
        float units = 1e-24F;
        for (std::size_t k = 0; k < 3; ++k) {
            metres += length_squared(corners[k]->position - corners[(k + 1) % 3]->position);
            units += length_squared(uv(*corners[k]) - uv(*corners[(k + 1) % 3]));
        }
        return moved * std::sqrt(metres / units);
    };
    const float shading =
        length(was.normal - normalize(now([](const Vertex& v) { return v.normal; }))) / normal_allowance;
    const float color =
        std::max(largest(abs_each(was.color.xyz() - now([](const Vertex& v) { return v.color.xyz(); }))),
                 std::abs(was.color.w - now([](const Vertex& v) { return v.color.w; })));
    return std::max(
        {slide(&Vertex::uv0), slide(&Vertex::uv1), std::max(shading, color / color_allowance) * max_error_});
}

}  // namespace leafbin
