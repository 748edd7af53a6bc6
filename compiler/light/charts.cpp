// Makes charts by region growing and planar projection. A chart starts at the largest triangle that is left, spreads
// over neighbours that face about the same way, and is projected onto the first triangle's plane. Where an artist has
// made lightmap coordinates, their UV islands are the charts.
#include "compiler/light/charts.h"

#include <map>
#include <numeric>
#include <optional>

#include "compiler/light/flat_charts.h"
#include "compiler/light/sampling.h"
#include "compiler/model/edges.h"

namespace leafbin {
namespace {

// The cosine of the angle, about 40 degrees, that a face may lean from its chart's plane. That stretches texels by 1.3.
constexpr float least_facing = 0.76F;
// If every face is within this cosine of the chart's plane, the chart is planar, and is not searched for overlaps.
constexpr float planar_facing = 0.99999F;
// A chart stops growing at this many texels a side.
constexpr float max_grown_side = 1000;
// A chart also stops growing when its triangles would cover less than this share of its rectangle.
constexpr double least_fill = 0.2;
// This many texels of the rectangle do not count against least_fill, so a small chart may have any shape.
constexpr double free_waste = 1000;
// An artist's island is refused if it gives a triangle this many times too few texels, or too many.
constexpr double max_density_ratio = 9;
// A triangle that covers no more than this many texels is too small for its density to matter.
constexpr double least_judged_area = 0.25;
// An artist's lightmap coordinates run from 0 to 1. These limits leave a margin for rounding.
constexpr float least_island_uv = -0.001F;
constexpr float most_island_uv = 1.001F;
// An island is refused if the unit square would be this many texels wide at its scale, since its coordinates are then
// too small to be a real layout.
constexpr float max_island_scale = 4 * max_lightmap_size;
// A chart that is smaller than this many texels across gets just one.
constexpr float least_side = 0.6F;

double signed_area(const FlatTriangle& t) {
    return (static_cast<double>(t[1].x - t[0].x) * (t[2].y - t[0].y) -
            static_cast<double>(t[2].x - t[0].x) * (t[1].y - t[0].y)) /
           2;
}

class ChartMaker {
public:
    ChartMaker(const Soup& soup, const Unwrapper& unwrapper, std::span<const Vec3> normals, Slice triangles,
               const ChartSettings& settings)
        : soup_(soup),
          unwrapper_(unwrapper),
          normals_(normals),
          triangles_(triangles),
          settings_(settings),
          is_taken_(triangles.count),
          areas_(triangles.count) {
        for (std::uint32_t k = 0; k < triangles.count; ++k) {
            const Triangle& triangle = soup.triangles[triangles.first + k];
            is_taken_[k] = soup.tag_of(triangle).collision_only;
            areas_[k] = area_of(soup.corners(triangle)) / settings.texel_size / settings.texel_size;
        }
    }

    std::vector<Chart> run() {
        std::vector<std::uint32_t> seeds(triangles_.count);
        std::iota(seeds.begin(), seeds.end(), triangles_.first);
        std::ranges::stable_sort(seeds, std::greater(), [&](std::uint32_t t) { return area(t); });
        if (settings_.has_second_set) add_islands(seeds);
        for (const std::uint32_t seed : seeds) {
            if (!taken(seed)) add(grow_flat(seed));
        }
        // A triangle that a chart gave back must come later among the seeds, or it would be left with no chart.
        assert(std::find(is_taken_.begin(), is_taken_.end(), false) == is_taken_.end());
        return std::move(charts_);
    }

private:
    std::vector<bool>::reference taken(std::uint32_t triangle) {
        // Growth follows shared edges, and none of those may lead out of the slice.
        assert(triangle >= triangles_.first && triangle < triangles_.end());
        return is_taken_[triangle - triangles_.first];
    }
    /// The area of a triangle, in texels.
    double area(std::uint32_t triangle) const { return areas_[triangle - triangles_.first]; }
    const Vertex& vertex_at(std::uint32_t corner) const { return soup_.vertices[soup_.vertex_at(corner)]; }

    // Grows a chart breadth first. It crosses an edge if joins(a, b) holds for the two triangles' vertices at each end.
    // flatten(triangle) returns the corners in the chart, or nothing if the triangle may not join.
    template <class Joins, class Flatten>
    Chart grow(std::uint32_t seed, Joins joins, Flatten flatten) {
        Chart chart{.texel_size = settings_.texel_size};
        const auto try_to_add = [&](std::uint32_t triangle) {
            const std::optional<FlatTriangle> flat = flatten(triangle);
            if (!flat) return;
            taken(triangle) = true;
            chart.triangles.push_back(triangle);
            chart.corners.push_back(*flat);
        };
        try_to_add(seed);
        assert(!chart.triangles.empty() && "flatten must accept the seed");
        // NOLINTNEXTLINE(modernize-loop-convert): the list grows while it is walked.
        for (std::size_t next = 0; next < chart.triangles.size(); ++next) {
            for (std::uint32_t k = 0; k < 3; ++k) {
                const std::uint32_t corner = 3 * chart.triangles[next] + k;
                const std::uint32_t twin = unwrapper_.twin_of(corner);
                if (twin != none && !taken(twin / 3) && joins(vertex_at(corner), vertex_at(next_corner(twin))) &&
                    joins(vertex_at(next_corner(corner)), vertex_at(twin)))
                    try_to_add(twin / 3);
            }
        }
        return chart;
    }

    Chart grow_flat(std::uint32_t seed) {
        const TangentFrame frame(normals_[seed] != Vec3{} ? normals_[seed] : Vec3{0, 1, 0});
        const Vec3 origin = vertex_at(3 * seed).position;
        Box bounds;
        double filled = 0;
        const auto flatten = [&](std::uint32_t triangle) -> std::optional<FlatTriangle> {
            FlatTriangle flat;
            Box grown = bounds;
            for (std::uint32_t k = 0; k < 3; ++k) {
                const Vec3 offset = (vertex_at(3 * triangle + k).position - origin) / settings_.texel_size;
                flat[k] = {dot(offset, frame.right), dot(offset, frame.up)};
                grown.add(Vec3{flat[k].x, flat[k].y, 0});
            }
            const bool is_compact =
                largest(grown.size()) <= max_grown_side &&
                (grown.size().x * grown.size().y - free_waste) * least_fill <= filled + area(triangle);
            // A triangle that reaches no more than a texel past the rectangle so far wastes nothing.
            const bool fits = is_compact || holds(bounds.grown(1), grown);
            const bool leans_too_far = dot(normals_[triangle], frame.normal) < least_facing;
            if (triangle != seed && (leans_too_far || !fits)) return std::nullopt;
            bounds = grown;
            filled += area(triangle);
            return flat;
        };
        Chart chart = grow(
            seed, [](const Vertex& a, const Vertex& b) { return dot(a.normal, b.normal) >= least_smoothness; },
            flatten);
        const bool is_flat = std::ranges::all_of(
            chart.triangles, [&](std::uint32_t t) { return dot(normals_[t], frame.normal) > planar_facing; });
        if (!is_flat) {
            for (const std::uint32_t triangle : remove_overlaps(chart, soup_)) taken(triangle) = false;
        }
        return chart;
    }

    // Scales an artist's island to the level's texels, keeping its shape. Returns false if it is no valid lightmap
    // layout: if it is badly stretched, leaves the unit square or overlaps itself.
    bool make_island_fit(Chart& island) const {
        double in_texels = 0;
        double in_set = 0;
        for (std::size_t k = 0; k < island.triangles.size(); ++k) {
            in_texels += area(island.triangles[k]);
            in_set += signed_area(island.corners[k]);
        }
        if (in_set == 0) return false;
        const auto scale = static_cast<float>(std::sqrt(in_texels / std::abs(in_set)));
        for (std::size_t k = 0; k < island.triangles.size(); ++k) {
            const double wanted = area(island.triangles[k]);
            const double got = signed_area(island.corners[k]) * in_texels / in_set;
            if (std::max(wanted, std::abs(got)) > least_judged_area &&
                (got * max_density_ratio < wanted || got > wanted * max_density_ratio))
                return false;
            for (Vec2& corner : island.corners[k]) {
                if (std::min(corner.x, corner.y) < least_island_uv || std::max(corner.x, corner.y) > most_island_uv)
                    return false;
                corner = {corner.x * scale, corner.y * scale};
            }
        }
        Chart copy = island;
        return scale < max_island_scale && remove_overlaps(copy, soup_).empty();
    }

    void add_islands(std::span<const std::uint32_t> seeds) {
        std::vector<std::uint32_t> refused;
        for (const std::uint32_t seed : seeds) {
            if (taken(seed)) continue;
            Chart island = grow(
                seed, [](const Vertex& a, const Vertex& b) { return a.uv1 == b.uv1; },
                [&](std::uint32_t t) {
                    return FlatTriangle{vertex_at(3 * t).uv1, vertex_at(3 * t + 1).uv1, vertex_at(3 * t + 2).uv1};
                });
            if (make_island_fit(island)) {
                add(std::move(island));
            } else {
                refused.insert(refused.end(), island.triangles.begin(), island.triangles.end());
            }
        }
        for (const std::uint32_t triangle : refused) taken(triangle) = false;
    }

    void add(Chart chart) {
        const Tag& tag = soup_.tag_of(soup_.triangles[chart.triangles[0]]);
        const Vec2 size = straighten(chart);
        if (std::max(size.x, size.y) >= least_side || settings_.is_for_other_baker) {
            const std::uint32_t gutter = settings_.is_for_other_baker ? 1 : 0;
            // The back of a two-sided chart may need a rectangle of the same size beside it.
            fit_to_texels(chart, size, gutter, tag.two_sided ? settings_.max_page_side / 2 : settings_.max_page_side);
            charts_.push_back(std::move(chart));
        } else {
            add_to_shared_texel(chart, tag);
        }
    }

    // Dense props have thousands of tiny charts. Those of one object that are close and face one way share a texel.
    void add_to_shared_texel(const Chart& chart, const Tag& tag) {
        constexpr Vec2 texel_center{0.5F, 0.5F};
        const Vec3 normal = normals_[chart.triangles[0]];
        const std::size_t axis = largest_axis(abs_each(normal));
        const std::size_t facing = 2 * axis + (normal[axis] < 0 ? 1 : 0);
        const Vec3 cell = vertex_at(3 * chart.triangles[0]).position / settings_.texel_size;
        const auto [entry, is_new] = shared_.try_emplace(
            {tag.object, tag.two_sided, facing, std::floor(cell.x), std::floor(cell.y), std::floor(cell.z)},
            charts_.size());
        if (is_new) charts_.push_back({.texel_size = settings_.texel_size});
        Chart& shared = charts_[entry->second];
        assert(shared.is_one_texel());
        shared.triangles.insert(shared.triangles.end(), chart.triangles.begin(), chart.triangles.end());
        shared.corners.resize(shared.triangles.size(), {texel_center, texel_center, texel_center});
    }

    const Soup& soup_;
    const Unwrapper& unwrapper_;
    std::span<const Vec3> normals_;
    Slice triangles_;
    ChartSettings settings_;
    std::vector<bool> is_taken_;
    std::vector<double> areas_;
    std::vector<Chart> charts_;
    /// The index of the one-texel chart for each object, sidedness, axis direction, and cell of a texel-sized grid.
    std::map<std::tuple<std::uint32_t, bool, std::size_t, float, float, float>, std::size_t> shared_;
};

}  // namespace

Unwrapper::Unwrapper(const Soup& soup)
    : soup_(soup), twins_(soup.triangles.size() * 3, none), normals_(face_normals(soup)) {
    const Edges edges(soup);
    const auto is_two_sided = [&](EdgeUse use) { return soup.tag_of(soup.triangles[use.triangle()]).two_sided; };
    for (std::uint32_t point = 0; point < soup.points.size(); ++point) {
        edges.for_each_from(point, [&](std::span<const EdgeUse> uses) {
            if (uses.size() != 2 || !is_balanced(uses) || is_two_sided(uses[0]) != is_two_sided(uses[1])) return;
            twins_[uses[0].corner()] = uses[1].corner();
            twins_[uses[1].corner()] = uses[0].corner();
        });
    }
}

std::vector<Chart> Unwrapper::unwrap(Slice triangles, const ChartSettings& settings) const {
    return ChartMaker(soup_, *this, normals_, triangles, settings).run();
}

}  // namespace leafbin
