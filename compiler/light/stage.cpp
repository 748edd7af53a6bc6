#include "compiler/light/stage.h"

#include "compiler/light/bake.h"
#include "compiler/support/os.h"

namespace leafbin {
namespace {

// For each BakeQuality.
constexpr std::array<BakeEffort, 3> efforts{{{8, 8, 10, 64}, {32, 16, 18, 256}, {256, 32, 8, 1024}}};
constexpr std::array<double, 3> texel_factors{2, 1, 0.75};
// What a bake holds for each texel of the atlas, and what the level does, in bytes.
constexpr double working_bytes = 300;
constexpr double stored_bytes = 12;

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
    double unit = 1e-12;
    while (value > 100 * unit) unit *= 10;
    return static_cast<float>(std::ceil(value / unit - 1e-6) * unit);
}

// A larger level gets both more texels and larger ones: 10 cm for 10,000 square metres, and twice that for eight times
// the area. Texels under 4 cm would only show more noise, unless the whole level is tiny.
float suitable_texel_size(double area, double finest, BakeQuality quality) {
    const double size = std::max({std::cbrt(area) / 216, std::min(0.04, std::sqrt(area) / 200), finest});
    return rounded_up_to_two_digits(size * texel_factors[static_cast<std::size_t>(quality)]);
}

void check_size(double texels, float texel_size, bool bakes) {
    const auto memory = static_cast<double>(memory_limit());
    const double in_level =
        bakes ? 0.75 * max_file_size / stored_bytes : 0.75 * max_lightmaps * max_lightmap_size * max_lightmap_size;
    const double in_memory = bakes ? 0.8 * memory / working_bytes : infinity;
    const double most = std::min(in_level, in_memory);
    if (texels <= most) return;
    // Charts waste more of the atlas as texels grow, so the size that is named leaves room for that.
    fail("texels of {} m make about {:.0f} million, and {} holds {:.0f} million: use --texel-size {} or more",
         texel_size, texels / 1e6, in_memory < in_level ? fmt::format("{:.1f} GB of memory", memory / 1e9) : "a level",
         most / 1e6, rounded_up_to_two_digits(texel_size * std::sqrt(texels / most) * 1.5));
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
    const Atlas atlas = make_atlas(draft, *bodies, unwrapper, tracer,
                                   {texel_size, (draft.attributes & attribute_bit<&Vertex::uv1>) != 0, !options.bake});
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
    Bake bake{draft,     *bodies, materials, tracer,
              unwrapper, atlas,   sources,   efforts[static_cast<std::size_t>(options.bake_quality)],
              context};
    run_bake(bake, draft.lighting);
}

}  // namespace leafbin
