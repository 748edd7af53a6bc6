// Splits the edges of each node's meshes at the vertices of other nodes, which a bounding volume hierarchy finds.
#include "compiler/import/map/contacts.h"

#include <bit>
#include <utility>

#include "compiler/support/box_tree.h"

namespace leafbin {
namespace {

// A set of a triangle's edges has bit k for the edge from corner k to the next.
constexpr unsigned all_three_edges = 0b111;
// An edge is not split near its ends, where the new vertex would be welded to the end. The distance is this many
// tolerances, plus a share of the coordinates' size for the rounding of floats.
constexpr double end_margin_in_tolerances = 10;
constexpr double end_margin_share = 1e-6;

class Contacts {
public:
    Contacts(std::span<const PlacedMesh> meshes, double tolerance)
        : tolerance_(tolerance), tree_(list_points(meshes)) {}

    void split_edges(PlacedMesh& placed) const {
        // Only the edges that the mesh came with, and their segments, are split. The edges that splitting adds are not.
        struct Fragment {
            SourceTriangle triangle;
            unsigned unchecked_edges = 0;
        };
        std::vector<Fragment> pending;
        for (const SourceTriangle& whole : std::exchange(placed.mesh.triangles, {})) {
            pending.push_back({whole, all_three_edges});
            while (!pending.empty()) {
                const auto [triangle, unchecked] = pending.back();
                pending.pop_back();
                if (unchecked == 0) {
                    placed.mesh.triangles.push_back(triangle);
                    continue;
                }
                const auto from = static_cast<unsigned>(std::countr_zero(unchecked));
                const unsigned to = (from + 1) % 3;
                const unsigned apex = (from + 2) % 3;
                const std::uint32_t middle = vertex_on(placed, triangle.vertices[from], triangle.vertices[to]);
                if (middle == none) {
                    pending.push_back({triangle, unchecked & ~(1U << from)});
                    continue;
                }
                // The new edge joins the middle to the apex. It is edge `apex` of one half, and edge `to` of the other.
                Fragment second_half{triangle, unchecked & ~(1U << apex)};
                second_half.triangle.vertices[from] = middle;
                Fragment first_half{triangle, unchecked & ~(1U << to)};
                first_half.triangle.vertices[to] = middle;
                pending.push_back(second_half);
                pending.push_back(first_half);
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
        const double margin = end_margin_in_tolerances * tolerance_ + end_margin_share * reach_of(around);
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
        // Only flat faces have normals so far, so both ends have the same one.
        std::vector<Vec3>& normals = mesh.column<&Vertex::normal>();
        if (!normals.empty()) normals.push_back(normals[from]);
        assert(uvs.size() == mesh.positions.size());
        assert(normals.empty() || normals.size() == mesh.positions.size());
        return count_of(mesh.positions) - 1;
    }

    double tolerance_;
    /// The position of each vertex in metres, and its node. It is filled while tree_ is made, so it must be declared
    /// first.
    std::vector<std::pair<DVec3, std::uint32_t>> points_;
    BoxTree tree_;
};

}  // namespace

void split_edges_at_contacts(std::span<PlacedMesh> meshes, double tolerance) {
    const Contacts contacts(meshes, tolerance);
    for (PlacedMesh& placed : meshes) contacts.split_edges(placed);
}

}  // namespace leafbin
