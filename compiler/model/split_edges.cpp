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

// The vertices that lie along one edge, in order from its start.
using Chain = std::span<const std::uint32_t>;

// A triangle, and the vertices on the edge that leaves each of its corners.
struct Fragment {
    std::array<std::uint32_t, 3> corners;
    std::array<Chain, 3> chains;
};

// Near a sharp corner, one point can be within the tolerance of both edges. The triangle has no width between that
// point and the corner, so the point becomes the corner.
void trim_tips(const Soup& soup, Fragment& fragment) {
    for (std::size_t k = 0; k < 3; ++k) {
        Chain& leaving = fragment.chains[k];
        Chain& arriving = fragment.chains[(k + 2) % 3];
        while (!leaving.empty() && !arriving.empty() &&
               soup.point_of[leaving.front()] == soup.point_of[arriving.back()]) {
            fragment.corners[k] = leaving.front();
            leaving = leaving.subspan(1);
            arriving = arriving.first(arriving.size() - 1);
        }
    }
}

void triangulate(const Soup& soup, Fragment fragment, std::uint32_t tag, std::vector<Triangle>& fragments) {
    trim_tips(soup, fragment);
    const auto k =
        static_cast<std::size_t>(std::ranges::max_element(fragment.chains, {}, &Chain::size) - fragment.chains.begin());
    const Chain chain = fragment.chains[k];
    if (chain.empty()) return fragments.push_back({fragment.corners, tag});
    const std::size_t half = chain.size() / 2;
    const std::size_t next = (k + 1) % 3;
    const std::size_t opposite = (k + 2) % 3;
    const Fragment before{{fragment.corners[k], chain[half], fragment.corners[opposite]},
                          {chain.first(half), {}, fragment.chains[opposite]}};
    const Fragment after{{chain[half], fragment.corners[next], fragment.corners[opposite]},
                         {chain.subspan(half + 1), fragment.chains[next], {}}};
    triangulate(soup, before, tag, fragments);
    triangulate(soup, after, tag, fragments);
}

}  // namespace

void split_edges(Soup& soup, std::span<const TJunction> junctions) {
    assert(std::ranges::is_sorted(junctions, {}, [](const TJunction& j) { return std::pair(j.corner, j.order); }));
    std::array<std::vector<std::uint32_t>, 3> chains;
    std::vector<Triangle> fragments;
    for (std::size_t at = 0; at < junctions.size();) {
        const std::uint32_t t = junctions[at].corner / 3;
        const Triangle triangle = soup.triangles[t];
        for (std::vector<std::uint32_t>& chain : chains) chain.clear();
        for (; at < junctions.size() && junctions[at].corner / 3 == t; ++at) {
            const std::uint32_t k = junctions[at].corner % 3;
            assert(junctions[at].order == chains[k].size() &&
                   "the junctions on an edge are numbered from 0, with no gap");
            const Vertex& from = soup.vertices[triangle.vertices[k]];
            const Vertex& to = soup.vertices[triangle.vertices[(k + 1) % 3]];
            const double share =
                closest_share(DVec3(soup.points[junctions[at].point]), DVec3(from.position), DVec3(to.position));
            chains[k].push_back(soup.add_vertex(mix(from, to, static_cast<float>(share)), junctions[at].point));
        }
        fragments.clear();
        triangulate(soup, {triangle.vertices, {chains[0], chains[1], chains[2]}}, triangle.tag, fragments);
        soup.triangles[t] = fragments.front();
        soup.triangles.insert(soup.triangles.end(), fragments.begin() + 1, fragments.end());
    }
}

}  // namespace leafbin
