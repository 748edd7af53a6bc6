#include "compiler/surface/weld.h"

#include <atomic>
#include <tuple>

#include "compiler/core/angles.h"
#include "compiler/core/buckets.h"
#include "compiler/core/parallel.h"

namespace leafbin {
namespace {

// Where a point has more vertices than this, they are sorted and each is compared with its neighbours only.
constexpr std::size_t max_compared = 32;

class Likeness {
public:
    explicit Likeness(const WeldTolerances& tolerances)
        : tolerances_(tolerances), squared_chord_(static_cast<float>(2 - 2 * cos_degrees(tolerances.normal_degrees))) {}

    bool operator()(const Vertex& a, const Vertex& b) const {
        const auto same_uv = [&](Vec2 p, Vec2 q) {
            return std::max(std::abs(p.x - q.x), std::abs(p.y - q.y)) <= tolerances_.uv;
        };
        const auto same_direction = [&](Vec3 p, Vec3 q) { return length_squared(p - q) <= squared_chord_; };
        return same_direction(a.normal, b.normal) && same_uv(a.uv0, b.uv0) && same_uv(a.uv1, b.uv1) &&
               same_direction(a.tangent.xyz(), b.tangent.xyz()) && a.tangent.w == b.tangent.w &&
               std::max(largest(abs_each(a.color.xyz() - b.color.xyz())), std::abs(a.color.w - b.color.w)) <=
                   tolerances_.color;
    }

private:
    WeldTolerances tolerances_;
    float squared_chord_;
};

}  // namespace

std::size_t weld(Soup& soup, const WeldTolerances& tolerances) {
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
                const auto rivals = here.first(kept).last(std::min(kept, max_compared));
                const auto match = std::ranges::find_if(
                    rivals, [&](std::uint32_t r) { return alike(soup.vertices[r], soup.vertices[v]); });
                kept_for[v] = match != rivals.end() ? *match : (here[kept++] = v);
            }
            freed_here += here.size() - kept;
        }
        freed += freed_here;
    });
    for_each_index(soup.triangles.size(), 16384, [&](std::uint32_t t) {
        for (std::uint32_t& vertex : soup.triangles[t].vertices) vertex = kept_for[vertex];
    });
    return freed;
}

}  // namespace leafbin
