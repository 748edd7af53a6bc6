#include "compiler/model/edges.h"

#include <limits>

#include "compiler/model/limits.h"
#include "compiler/support/parallel.h"

namespace leafbin {

static_assert(max_triangles * 6 <= std::numeric_limits<std::uint32_t>::max(), "EdgeUse::packed has 32 bits");

Edges::Edges(const Soup& soup)
    : uses_(soup.points.size(), [&](auto add) {
          assert(soup.is_snapped());
          for (std::uint32_t t = 0; t < soup.triangles.size(); ++t) {
              const std::array points = soup.points_of(soup.triangles[t]);
              for (std::uint32_t k = 0; k < 3; ++k) {
                  const std::uint32_t from = points[k];
                  const std::uint32_t to = points[(k + 1) % 3];
                  assert(from != to && "collapsed triangles are removed first");
                  const std::uint32_t corner = t * 3 + k;
                  add(std::min(from, to),
                      EdgeUse{.high = std::max(from, to), .packed = corner * 2 + (from > to ? 1 : 0)});
              }
          }
      }) {
    for_each_index(uses_.size(), 8192, [&](std::uint32_t low) {
        std::ranges::sort(uses_[low], {}, [](EdgeUse use) { return std::uint64_t{use.high} << 32U | use.packed; });
    });
}

std::vector<Vec3> face_normals(const Soup& soup) {
    std::vector<Vec3> normals(soup.triangles.size());
    for_each_index(normals.size(), 16384, [&](std::uint32_t t) {
        normals[t] = Vec3(normalize(doubled_normal(soup.corners(soup.triangles[t]))));
    });
    return normals;
}

}  // namespace leafbin
