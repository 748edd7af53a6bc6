// Chooses the texel size and the effort, checks that the result will fit, and then unwraps and bakes.
#include "compiler/light/stage.h"

#include <bit>

#include "compiler/light/bake.h"
#include "compiler/support/os.h"

namespace leafbin {
namespace {

// For each BakeQuality. `final` has little noise to remove, so it filters least and keeps the most detail.
constexpr std::array<BakeEffort, 3> efforts{{
    {.gather_rays = 8, .shadow_rays = 8, .filter_passes = 10, .probe_rays = 64},
    {.gather_rays = 32, .shadow_rays = 16, .filter_passes = 18, .probe_rays = 256},
    {.gather_rays = 256, .shadow_rays = 32, .filter_passes = 8, .probe_rays = 1024},
}};
static_assert(efforts.size() == static_cast<std::size_t>(BakeQuality::final) + 1);
static_assert(std::ranges::all_of(efforts,
                                  [](const BakeEffort& effort) {
                                      return std::has_single_bit(effort.gather_rays) &&
                                             std::has_single_bit(effort.shadow_rays) &&
                                             std::has_single_bit(effort.probe_rays);
                                  }),
              "only a power of two of samples is stratified");
// For each BakeQuality, what the default texel size is multiplied by.
constexpr std::array<double, efforts.size()> texel_factors{2, 1, 0.75};
// The bytes of memory that a bake needs for each texel of the atlas.
constexpr double working_bytes = 300;
// The bytes of the level that are budgeted for each texel. The lightmaps themselves take 8.
constexpr double stored_bytes = 12;
// The share of a level's limit on bytes, or on texels, that the lightmaps may take.
constexpr double usable_share_of_level = 0.75;
// The share of the memory that a bake may take.
constexpr double usable_share_of_memory = 0.8;
// The texel size that an error suggests is this many times what the areas call for, because charts waste more of the
// atlas as texels grow.
constexpr double suggestion_margin = 1.5;

// In square metres. Every instance counts as if it were as large as the largest of its mesh, as it does in the atlas.
double drawn_area(const LevelDraft& draft, const Bodies& bodies) {
    std::vector<double> of_groups;
    for (const TriangleGroup& group : bodies.groups) {
        double area = 0;
        for (const Triangle& triangle : slice_of(draft.soup.triangles, group.triangles))
            area += draft.soup.tag_of(triangle).collision_only ? 0 : area_of(draft.soup.corners(triangle));
        of_groups.push_back(area * group.metres_per_unit * group.metres_per_unit);
    }
    double area = 0;
    for (const Body& body : bodies.all) area += of_groups[body.group];
    return area;
}

float rounded_up_to_two_digits(double value) {
    constexpr double least_unit = 1e-12;
    // Keeps a value that has two digits already from being raised by a rounding error.
    constexpr double slack = 1e-6;
    double unit = least_unit;
    while (value > 100 * unit) unit *= 10;
    return static_cast<float>(std::ceil(value / unit - slack) * unit);
}

// The default texel size in metres, for `area` square metres of surface. A larger level gets both more texels and
// larger ones. `finest` is a lower limit that the scene's format sets.
float suitable_texel_size(double area, double finest, BakeQuality quality) {
    // Gives 10 cm for 10,000 square metres, and twice that for eight times the area.
    constexpr double cube_root_divisor = 216;
    // Smaller texels than this, in metres, would only show more noise.
    constexpr double least_useful_size = 0.04;
    // A tiny level gets smaller ones all the same: as many as a square with this many on a side.
    constexpr double texels_across_tiny_level = 200;
    const double least = std::min(least_useful_size, std::sqrt(area) / texels_across_tiny_level);
    const double size = std::max({std::cbrt(area) / cube_root_divisor, least, finest});
    return rounded_up_to_two_digits(size * texel_factors[static_cast<std::size_t>(quality)]);
}

// Fails if this many texels would not fit in memory or in a level.
void check_size(double texels, float texel_size, bool bakes) {
    const auto memory = static_cast<double>(memory_limit());
    const double in_level = bakes ? usable_share_of_level * max_file_size / stored_bytes
                                  : usable_share_of_level * max_lightmaps * max_lightmap_size * max_lightmap_size;
    const double in_memory = bakes ? usable_share_of_memory * memory / working_bytes : infinity;
    const double most = std::min(in_level, in_memory);
    if (texels <= most) return;
    fail("texels of {} m make about {:.0f} million, and {} holds {:.0f} million: use --texel-size {} or more",
         texel_size, texels / 1e6, in_memory < in_level ? fmt::format("{:.1f} GB of memory", memory / 1e9) : "a level",
         most / 1e6, rounded_up_to_two_digits(texel_size * std::sqrt(texels / most) * suggestion_margin));
}

void run_bake(Bake& bake, Lighting& lighting) {
    place_sites(bake);
    link_sites(bake);
    light_directly(bake);
    solve_bounces(bake);
    gather_soft_light(bake);
    denoise(bake);
    bake_probes(bake, lighting.texel_size, lighting);
    finish_lightmaps(bake, lighting);
    bake.context.count("texels lit", bake.sites.size());
}

}  // namespace

void light_surfaces(LevelDraft& draft, Context& context) {
    light_surfaces_in_pages(draft, context, max_lightmap_size);
}

void light_surfaces_in_pages(LevelDraft& draft, Context& context, std::uint32_t max_page_side) {
    assert(max_page_side <= max_lightmap_size);
    const CompileOptions& options = context.options();
    if (!(options.bake || options.lightmap_uvs) || !options.render_data) return;
    context.begin_stage("unwrap");
    const std::optional<Bodies> bodies = draft.tree.nodes.empty() ? std::nullopt : std::optional(Bodies(draft));
    const double area = bodies ? drawn_area(draft, *bodies) : 0;
    if (!bodies || !(area > 0)) {
        for (NodeDesc& node : draft.nodes) node.light.is_baked = false;
        return context.warn("nothing gets a lightmap, because the level draws no static triangle");
    }
    const float texel_size = options.texel_size > 0
                                 ? options.texel_size
                                 : suitable_texel_size(area, draft.finest_texel, options.bake_quality);
    check_size(area / texel_size / texel_size, texel_size, options.bake);
    draft.lighting.texel_size = texel_size;

    const MaterialSampler materials(draft);
    const Tracer tracer(draft, *bodies, materials);
    const Unwrapper unwrapper(draft.soup);
    const ChartSettings settings{.texel_size = texel_size,
                                 .has_second_set = (draft.attributes & attribute_bit<&Vertex::uv1>) != 0,
                                 .is_for_other_baker = !options.bake,
                                 .max_page_side = max_page_side};
    const Atlas atlas = make_atlas(draft, *bodies, unwrapper, tracer, settings);
    check_size(static_cast<double>(atlas.pixel_count()), texel_size, options.bake);
    store_atlas(atlas, draft);
    for (const std::vector<Chart>& charts : atlas.charts) context.count("lightmap charts", charts.size());
    if (!options.bake) return;

    context.begin_stage("light");
    const Sources sources(draft, *bodies, materials, tracer, options);
    if (!sources.shut_in.empty())
        context.warn(
            fmt::format("lights that are shut in a small, opaque shape light nothing ({}, such as \"{}\"): "
                        "move each out of it, or make the shape glass",
                        sources.shut_in.size(), sources.shut_in[0]));
    Bake bake{.draft = draft,
              .bodies = *bodies,
              .materials = materials,
              .tracer = tracer,
              .unwrapper = unwrapper,
              .atlas = atlas,
              .sources = sources,
              .effort = efforts[static_cast<std::size_t>(options.bake_quality)],
              .context = context};
    run_bake(bake, draft.lighting);
}

}  // namespace leafbin
