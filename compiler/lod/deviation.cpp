#include "compiler/lod/deviation.h"

#include <tuple>

#include "runtime/level/attributes.h"
#include "runtime/math/color.h"

namespace leafbin {
namespace {

// A unit normal, or a colour channel, that changes by this much is just noticeable.
constexpr float normal_allowance = 0.35F;
constexpr float color_allowance = 0.04F;
// The search gives up after this many triangles, because among long slivers nearly every box is near the vertex.
constexpr int max_triangles_tried = 48;

// Compares the attributes of a removed vertex with those of the point on a triangle that now stands in for it. Each
// result is in metres, so that it can be compared with how far the surface moved.
struct LookChange {
    const Vertex& was;
    std::span<const Vertex* const> corners;
    Vec3 weights;
    /// What a change counts as when it is just large enough to show.
    float max_error;

    template <class Read>
    auto now(Read read) const {
        return read(*corners[0]) * weights.x + read(*corners[1]) * weights.y + read(*corners[2]) * weights.z;
    }

    float of(kind::Normal /*kind*/, Vec3 Vertex::*normal) const {
        const Vec3 interpolated = normalize(now([normal](const Vertex& v) { return v.*normal; }));
        return length(was.*normal - interpolated) / normal_allowance * max_error;
    }

    // Tangents follow from the normals and texture coordinates, which are measured already.
    static float of(kind::Tangent /*kind*/, Vec4 Vertex::* /*tangent*/) { return 0; }

    // Returns how far the texture slid along the surface.
    float of(kind::TexCoord /*kind*/, Vec2 Vertex::*set) const {
        const auto uv = [set](const Vertex& v) { return Vec3{(v.*set).x, (v.*set).y, 0}; };
        const float moved = length(uv(was) - now(uv));
        if (moved < 1.0F / 4096) return 0;
        float metres = 0;
        float units = 1e-24F;
        for (std::size_t k = 0; k < 3; ++k) {
            metres += length_squared(corners[k]->position - corners[(k + 1) % 3]->position);
            units += length_squared(uv(*corners[k]) - uv(*corners[(k + 1) % 3]));
        }
        return moved * std::sqrt(metres / units);
    }

    float of(kind::Color /*kind*/, Vec4 Vertex::*color) const {
        const auto rgb = [color](const Vertex& v) { return (v.*color).xyz(); };
        const auto alpha = [color](const Vertex& v) { return (v.*color).w; };
        const float change = std::max(seen_difference(rgb(was), now(rgb)), std::abs(alpha(was) - now(alpha)));
        return change / color_allowance * max_error;
    }
};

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
    // Consecutive vertices are usually neighbours, so the last match is a good first guess.
    if (!corners_.empty()) try_triangle(last_match_);
    tree_.search(
        [&](const Box& box) {
            return error > enough && tries < max_triangles_tried &&
                   box.distance_squared(vertex.position) < error * error;
        },
        try_triangle);
    return error;
}

float Deviation::change_of_look(const Vertex& was, std::uint32_t triangle, Vec3 weights) const {
    const LookChange change{was, std::span(corners_).subspan(triangle * 3, 3), weights, max_error_};
    float worst = 0;
    for_each_attribute([&](auto row) { worst = std::max(worst, change.of(row.kind, row.member)); });
    return worst;
}

}  // namespace leafbin
