// Shares vertices. Snapping has already grouped them by point, so each is compared only with the others at its own
// point, and is replaced by the first that is alike in every attribute.
#include "compiler/surface/weld.h"

#include <atomic>
#include <tuple>

#include "compiler/support/angles.h"
#include "compiler/support/buckets.h"
#include "compiler/support/parallel.h"
#include "runtime/level/attributes.h"
#include "runtime/math/color.h"

namespace leafbin {
namespace {

// Where a point has more vertices than this, they are sorted and each is compared with its neighbours only.
constexpr std::size_t max_compared = 32;

class Likeness {
public:
    explicit Likeness(const WeldTolerances& tolerances)
        : tolerances_(tolerances), squared_chord_(static_cast<float>(2 - 2 * cos_degrees(tolerances.normal_degrees))) {}

    bool operator()(const Vertex& a, const Vertex& b) const {
        bool alike = true;
        for_each_attribute([&](auto row) { alike = alike && are_alike(row.kind, a.*row.member, b.*row.member); });
        return alike;
    }

private:
    bool are_alike(kind::Normal /*kind*/, Vec3 a, Vec3 b) const { return length_squared(a - b) <= squared_chord_; }

    bool are_alike(kind::Tangent /*kind*/, Vec4 a, Vec4 b) const {
        return are_alike(kind::Normal{}, a.xyz(), b.xyz()) && a.w == b.w;
    }

    bool are_alike(kind::TexCoord /*kind*/, Vec2 a, Vec2 b) const {
        return std::max(std::abs(a.x - b.x), std::abs(a.y - b.y)) <= tolerances_.uv;
    }

    static bool are_alike(kind::LightmapCoord /*kind*/, Vec4 a, Vec4 b) { return a == b; }

    bool are_alike(kind::Color /*kind*/, Vec4 a, Vec4 b) const {
        return a == b || std::max(seen_difference(a.xyz(), b.xyz()), std::abs(a.w - b.w)) <= tolerances_.color;
    }

    WeldTolerances tolerances_;
    /// The squared distance between two unit vectors that are `normal_degrees` apart.
    float squared_chord_;
};

}  // namespace

std::size_t weld(Soup& soup, const WeldTolerances& tolerances) {
    assert(soup.is_snapped());
    const Likeness alike(tolerances);
    Buckets<std::uint32_t> vertices_at(soup.points.size(), [&](auto add) {
        for (std::uint32_t v = 0; v < soup.vertices.size(); ++v) add(soup.point_of[v], v);
    });
    std::vector<std::uint32_t> kept_for(soup.vertices.size());
    std::atomic<std::size_t> freed = 0;
    for_blocks(soup.points.size(), 8192, [&](std::size_t first, std::size_t end) {
        std::size_t freed_here = 0;
        for (auto point = static_cast<std::uint32_t>(first); point < end; ++point) {
            const std::span<std::uint32_t> here = vertices_at[point];
            if (here.size() > max_compared) {
                std::ranges::sort(here, {}, [&](std::uint32_t v) {
                    const Vertex& vertex = soup.vertices[v];
                    return std::tuple(vertex.uv0.x, vertex.uv0.y, vertex.normal.x, vertex.normal.y, vertex.normal.z, v);
                });
            }
            // The vertices that stay gather at the front of the list.
            std::size_t kept = 0;
            for (const std::uint32_t v : here) {
                const auto candidates = here.first(kept).last(std::min(kept, max_compared));
                const auto match = std::ranges::find_if(
                    candidates, [&](std::uint32_t r) { return alike(soup.vertices[r], soup.vertices[v]); });
                if (match != candidates.end()) {
                    kept_for[v] = *match;
                    continue;
                }
                kept_for[v] = v;
                here[kept] = v;
                ++kept;
            }
            freed_here += here.size() - kept;
        }
        freed += freed_here;
    });
    for_each_index(soup.triangles.size(), 16384, [&](std::uint32_t t) {
        for (std::uint32_t& vertex : soup.triangles[t].vertices) {
            assert(soup.point_of[kept_for[vertex]] == soup.point_of[vertex] && "welding moves no corner");
            vertex = kept_for[vertex];
        }
    });
    return freed;
}

}  // namespace leafbin
