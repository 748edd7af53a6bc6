// A triangle with extra points on its edges is cut from the middle point of its fullest edge to the opposite corner,
// and so are the two halves, until no extra point is left. That never joins two points of one straight edge, so it
// makes no triangle with zero area.
//
//         c                      c
//       /   \                 / /|\ \       Points 1, 2 and 3 lie on the edge ab.
//     /       \      =>      / / | \ \      The first cut is from 2 to c.
//    a--1-2-3--b            a-1--2--3-b
#include "compiler/model/split_edges.h"

#include "compiler/model/attributes.h"

namespace leafbin {
namespace {

using Chain = std::span<const std::uint32_t>;

// A triangle, and the vertices on the edge that leaves each of its corners.
struct Piece {
    std::array<std::uint32_t, 3> corners;
    std::array<Chain, 3> chains;
};

// Near a sharp corner, one point can be within the tolerance of both edges. The triangle has no width between that
// point and the corner, so the point becomes the corner.
void trim_tips(const Soup& soup, Piece& piece) {
    for (std::size_t k = 0; k < 3; ++k) {
        Chain& leaving = piece.chains[k];
        Chain& arriving = piece.chains[(k + 2) % 3];
        while (!leaving.empty() && !arriving.empty() &&
               soup.point_of[leaving.front()] == soup.point_of[arriving.back()]) {
            piece.corners[k] = leaving.front();
            leaving = leaving.subspan(1);
            arriving = arriving.first(arriving.size() - 1);
        }
    }
}

void triangulate(const Soup& soup, Piece piece, std::uint32_t tag, std::vector<Triangle>& pieces) {
    trim_tips(soup, piece);
    const auto k =
        static_cast<std::size_t>(std::ranges::max_element(piece.chains, {}, &Chain::size) - piece.chains.begin());
    const Chain chain = piece.chains[k];
    if (chain.empty()) return pieces.push_back({piece.corners, tag});
    const std::size_t half = chain.size() / 2;
    const std::size_t next = (k + 1) % 3;
    const std::size_t opposite = (k + 2) % 3;
    const Piece before{{piece.corners[k], chain[half], piece.corners[opposite]},
                       {chain.first(half), {}, piece.chains[opposite]}};
    const Piece after{{chain[half], piece.corners[next], piece.corners[opposite]},
                      {chain.subspan(half + 1), piece.chains[next], {}}};
    triangulate(soup, before, tag, pieces);
    triangulate(soup, after, tag, pieces);
}

}  // namespace

void split_edges(Soup& soup, std::span<const TJunction> junctions) {
    assert(std::ranges::is_sorted(junctions, {}, [](const TJunction& j) { return std::pair(j.corner, j.order); }));
    std::array<std::vector<std::uint32_t>, 3> chains;
    std::vector<Triangle> pieces;
    for (std::size_t at = 0; at < junctions.size();) {
        const std::uint32_t t = junctions[at].corner / 3;
        const Triangle triangle = soup.triangles[t];
        for (std::vector<std::uint32_t>& chain : chains) chain.clear();
        for (; at < junctions.size() && junctions[at].corner / 3 == t; ++at) {
            const std::uint32_t k = junctions[at].corner % 3;
            const Vertex& from = soup.vertices[triangle.vertices[k]];
            const Vertex& to = soup.vertices[triangle.vertices[(k + 1) % 3]];
            const double share =
                closest_share(DVec3(soup.points[junctions[at].point]), DVec3(from.position), DVec3(to.position));
            chains[k].push_back(soup.add_vertex(mix(from, to, static_cast<float>(share)), junctions[at].point));
        }
        pieces.clear();
        triangulate(soup, {triangle.vertices, {chains[0], chains[1], chains[2]}}, triangle.tag, pieces);
        soup.triangles[t] = pieces.front();
        soup.triangles.insert(soup.triangles.end(), pieces.begin() + 1, pieces.end());
    }
}

}  // namespace leafbin
