#include "compiler/import/map/contacts.h"

#include <bit>
#include <utility>

#include "compiler/support/box_tree.h"

namespace leafbin {
namespace {

class Contacts {
public:
    Contacts(std::span<const PlacedMesh> meshes, double tolerance)
        : tolerance_(tolerance), tree_(list_points(meshes)) {}

    void split_edges(PlacedMesh& placed) const {
        std::vector<SourceTriangle> pending = std::exchange(placed.mesh.triangles, {});
        // Only an edge that the mesh came with is split. Its parts are marked by a bit for each.
        std::vector<std::pair<SourceTriangle, unsigned>> parts;
        for (const SourceTriangle& whole : pending) {
            for (parts = {{whole, 7}}; !parts.empty();) {
                auto [triangle, own_edges] = parts.back();
                parts.pop_back();
                if (own_edges == 0) {
                    placed.mesh.triangles.push_back(triangle);
                    continue;
                }
                const auto edge = static_cast<unsigned>(std::countr_zero(own_edges));
                const std::uint32_t middle =
                    vertex_on(placed, triangle.vertices[edge], triangle.vertices[(edge + 1) % 3]);
                if (middle == none) parts.emplace_back(triangle, own_edges & ~(1U << edge));
                for (unsigned end = 0; end < 2 && middle != none; ++end)
                    parts.emplace_back(triangle, own_edges & ~(1U << (edge + 2 - end) % 3))
                        .first.vertices[(edge + end) % 3] = middle;
            }
        }
    }

private:
    std::vector<BoxTree::Item> list_points(std::span<const PlacedMesh> meshes) {
        std::vector<BoxTree::Item> items;
        for (const PlacedMesh& placed : meshes) {
            std::vector<bool> is_listed(placed.mesh.positions.size());
            for (const SourceTriangle& triangle : placed.mesh.triangles) {
                for (const std::uint32_t vertex : triangle.vertices) {
                    if (is_listed[vertex]) continue;
                    is_listed[vertex] = true;
                    const DVec3 point = placed.position + DVec3(placed.mesh.positions[vertex]);
                    items.push_back({{Vec3(point), Vec3(point)}, count_of(points_)});
                    points_.emplace_back(point, placed.node);
                }
            }
        }
        return items;
    }

    // Adds a vertex where another node touches the inside of the edge, or returns `none`.
    std::uint32_t vertex_on(PlacedMesh& placed, std::uint32_t from, std::uint32_t to) const {
        SourceMesh& mesh = placed.mesh;
        const DVec3 start = placed.position + DVec3(mesh.positions[from]);
        const DVec3 end = placed.position + DVec3(mesh.positions[to]);
        const Box around = bounds_of(Corners{Vec3(start), Vec3(end), Vec3(end)}).grown(static_cast<float>(tolerance_));
        // Nearer to an end than this, the two vertices are welded into one.
        const double margin = 10 * tolerance_ + 1e-6 * reach_of(around);
        std::optional<double> found;
        tree_.search([&](const Box& box) { return !found && box.touches(around); },
                     [&](std::uint32_t k) {
                         const auto [point, node] = points_[k];
                         const double share = closest_share(point, start, end);
                         if (node != placed.node && std::min(share, 1 - share) * length(end - start) > margin &&
                             length(start + (end - start) * share - point) <= tolerance_)
                             found = share;
                     });
        if (!found) return none;
        mesh.positions.emplace_back(start + (end - start) * *found - placed.position);
        std::vector<Vec2>& uvs = mesh.column<&Vertex::uv0>();
        const auto share = static_cast<float>(*found);
        uvs.push_back({std::lerp(uvs[from].x, uvs[to].x, share), std::lerp(uvs[from].y, uvs[to].y, share)});
        if (std::vector<Vec3>& normals = mesh.column<&Vertex::normal>(); !normals.empty())
            normals.push_back(normals[from]);
        return count_of(mesh.positions) - 1;
    }

    double tolerance_;
    /// Each has its node.
    std::vector<std::pair<DVec3, std::uint32_t>> points_;
    BoxTree tree_;
};

}  // namespace

void split_edges_at_contacts(std::span<PlacedMesh> meshes, double tolerance) {
    const Contacts contacts(meshes, tolerance);
    for (PlacedMesh& placed : meshes) contacts.split_edges(placed);
}

}  // namespace leafbin
