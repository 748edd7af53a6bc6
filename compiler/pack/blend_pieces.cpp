// Groups consecutive blended faces into shells, so that a small closed shape costs the runtime one piece to sort and
// not dozens. A shell grows while the next face touches it, it stays narrow, and no other blended material reaches into
// its box.
#include "compiler/pack/blending.h"
#include "compiler/support/box_tree.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

// A shell may be long, but no wider than this many metres. Something that moves could be inside a wider one, and would
// need sorting among its faces.
constexpr float max_shell_width = 3;
// The runtime sorts the faces of a near shell in every frame, so a shell has no more than this many.
constexpr std::uint32_t max_shell_faces = 64;
// The search for another material gives up after this many faces, and then assumes that one is there.
constexpr std::uint32_t max_faces_searched = 256;

struct Shape {
    std::vector<std::uint32_t> points;
    Box bounds;
    Vec3 center;
    Vec3 normal;
};

Shape shape_of(const Soup& soup, Slice triangles) {
    Shape shape;
    DVec3 normal;
    DVec3 sum;
    for (const Triangle& triangle : slice_of(soup.triangles, triangles)) {
        normal = normal + doubled_normal(soup.corners(triangle));
        for (const std::uint32_t point : soup.points_of(triangle)) {
            shape.points.push_back(point);
            shape.bounds.add(soup.points[point]);
            sum = sum + DVec3(soup.points[point]);
        }
    }
    shape.center = Vec3(sum / (3.0 * triangles.count));
    shape.normal = Vec3(normalize(normal));
    std::ranges::sort(shape.points);
    shape.points.erase(std::unique(shape.points.begin(), shape.points.end()), shape.points.end());
    return shape;
}

class Shells {
public:
    Shells(const Soup& soup, std::span<const PackedFace> faces)
        : shapes(collect<Shape>(
              faces.size(), 256,
              [&](std::uint32_t f, std::vector<Shape>& all) { all.push_back(shape_of(soup, faces[f].triangles)); })),
          soup_(soup),
          faces_(faces),
          boxes_(collect<BoxTree::Item>(faces.size(), 65536, [&](std::uint32_t f, std::vector<BoxTree::Item>& all) {
              all.push_back({shapes[f].bounds, f});
          })) {}

    /// The faces from `first` on that can be sorted as one.
    Slice starting_at(std::uint32_t first) const {
        Slice shell{first, 1};
        Box bounds = shapes[first].bounds;
        while (shell.end() < faces_.size() && shell.count < max_shell_faces && continues(shell)) {
            bounds.add(shapes[shell.end()].bounds);
            const Vec3 size = bounds.size();
            // The width is the middle one of the three sides: their sum, less the longest and the shortest.
            const float width = size.x + size.y + size.z - largest(size) + largest(-size);
            if (width > max_shell_width || holds_another_material(bounds, first)) break;
            ++shell.count;
        }
        return shell;
    }

    std::vector<Shape> shapes;

private:
    bool continues(Slice shell) const {
        const PackedFace& next = faces_[shell.end()];
        if (next.leaf != faces_[shell.first].leaf || next.batch.bin != faces_[shell.first].batch.bin) return false;
        return std::ranges::any_of(slice_of(shapes, shell), [&](const Shape& shape) {
            return std::ranges::any_of(shapes[shell.end()].points, [&](std::uint32_t point) {
                return std::ranges::binary_search(shape.points, point);
            });
        });
    }

    bool holds_another_material(const Box& bounds, std::uint32_t face) const {
        const auto material_of = [&](std::uint32_t f) {
            return soup_.material_of(soup_.triangles[faces_[f].triangles.first]);
        };
        // Finding another material ends the search, in the same way as running out of tries.
        std::uint32_t tries = max_faces_searched;
        boxes_.search([&](const Box& box) { return tries > 0 && box.touches(bounds); },
                      [&](std::uint32_t other) { tries = material_of(other) == material_of(face) ? tries - 1 : 0; });
        return tries == 0;
    }

    const Soup& soup_;
    std::span<const PackedFace> faces_;
    BoxTree boxes_;
};

}  // namespace

BlendFace blend_face_of(const Soup& soup, const PackedFace& face) {
    const Shape shape = shape_of(soup, face.triangles);
    return {.batch = face.batch, .center = shape.center, .normal = shape.normal};
}

BlendTree build_blend_tree(const Soup& soup, std::span<const PackedFace> faces, std::span<Leaf> leaves,
                           Tolerance tolerance) {
    const Shells shells(soup, faces);
    BlendTree tree;
    std::vector<PieceShape> piece_shapes;
    for (Slice shell; shell.end() < faces.size();) {
        shell = shells.starting_at(shell.end());
        const PackedFace& first = faces[shell.first];
        const Slice triangles{first.triangles.first, faces[shell.end() - 1].triangles.end() - first.triangles.first};
        assert(faces[shell.end() - 1].batch.first_index + faces[shell.end() - 1].batch.index_count ==
                   first.batch.first_index + triangles.count * 3 &&
               "the faces of a shell make one batch");
        const Shape whole = shape_of(soup, triangles);
        BlendPiece piece{.batch = {.bin = first.batch.bin,
                                   .first_index = first.batch.first_index,
                                   .index_count = triangles.count * 3},
                         .center = whole.center,
                         .normal = whole.normal,
                         .faces = {count_of(tree.faces), 0}};
        const Tag& tag = soup.tag_of(soup.triangles[triangles.first]);
        PieceShape shape{
            .triangles = triangles, .bounds = whole.bounds, .material = tag.material, .object = tag.object};
        for (const std::uint32_t point : whole.points) {
            shape.corners.push_back(soup.points[point]);
            piece.radius = std::max(piece.radius, length(soup.points[point] - piece.center));
        }
        piece_shapes.push_back(std::move(shape));
        // A piece that is a single face lists none, because there is nothing to sort within it.
        if (shell.count > 1) {
            piece.faces.count = shell.count;
            for (std::uint32_t f = shell.first; f < shell.end(); ++f)
                tree.faces.push_back(
                    {.batch = faces[f].batch, .center = shells.shapes[f].center, .normal = shells.shapes[f].normal});
        }
        tree.pieces.push_back(piece);
        ++leaves[first.leaf].blend_pieces.count;
    }
    for (std::size_t leaf = 1; leaf < leaves.size(); ++leaf)
        leaves[leaf].blend_pieces.first = leaves[leaf - 1].blend_pieces.end();
    order_pieces(soup, tree, piece_shapes, tolerance);
    return tree;
}

}  // namespace leafbin
