#include "cli/inspect/report.h"

#include <fmt/core.h>

#include <numeric>

#include "cli/inspect/lightmaps.h"
#include "cli/inspect/plans.h"
#include "cli/inspect/summary.h"
#include "cli/shared/terminal.h"
#include "compiler/support/base64.h"
#include "compiler/support/text.h"
#include "embedded/report_style.h"
#include "runtime/level/level_data.h"
#include "runtime/level/material_maps.h"

namespace leafbin {
namespace {

constexpr std::size_t materials_listed = 15;

std::string as_html(std::string_view text) {
    std::string html;
    for (const char c : printable(to_utf8(text))) {
        const bool is_markup = c == '<' || c == '>' || c == '&' || c == '"' || c == '\'';
        html += is_markup ? fmt::format("&#{};", static_cast<int>(c)) : std::string(1, c);
    }
    return html;
}

std::string section(std::string_view title, const std::string& body) {
    return fmt::format("<section><h2>{}</h2>\n{}</section>\n", title, body);
}

std::string bar(std::uint64_t amount, std::uint64_t most) {
    return fmt::format(R"(<td class="bar"><div style="width:{}%"></div></td>)",
                       amount * 100 / std::max<std::uint64_t>(most, 1));
}

std::string figure(const Image& image, std::string_view label, std::string_view style, const std::string& marks) {
    return fmt::format(
        R"(<svg role="img" aria-label="{2}" viewBox="0 0 {0} {1}"><image class="{3}" width="{0}" height="{1}" href="data:image/png;base64,{4}"/>{5}</svg>)",
        image.width, image.height, label, style, to_base64(encode_png(image)), marks);
}

std::string plan_sections(const Level& level) {
    const Plans plans = draw_plans(level);
    const Vec3 size = plans.bounds.size();
    const std::span<const Vec3> sites = level.data().repair_sites;
    std::string marks;
    for (const Vec3 site : sites) {
        const Vec3 pixel = (site - plans.bounds.min) * (static_cast<float>(plans.leaves.width) / size.x);
        marks += fmt::format(R"(<circle cx="{:.0f}" cy="{:.0f}" r="2.5"/>)", pixel.x, pixel.z);
    }
    std::string gradient;
    for (const float share : {0.0F, 1.0F / 3, 2.0F / 3, 1.0F})
        gradient += fmt::format(",rgb({},{},{})", heat_color(share)[0], heat_color(share)[1], heat_color(share)[2]);
    return section("Leaves",
                   figure(plans.leaves, "Plan coloured by leaf", "", "") +
                       fmt::format(
                           "<p>The highest floor, in its leaf's colour. {:.4g} m of X across, {:.4g} m of Z down.</p>",
                           size.x, size.z)) +
           section(
               "Cost of view",
               figure(plans.cost, "Plan coloured by cost of view", "", "") +
                   fmt::format(
                       R"(<div class="scale" style="background:linear-gradient(90deg{});"></div><p class="ends"><span>0</span><span>{} triangles</span></p>)"
                       "<p>The most static triangles submitted in any of four directions, at eye height over that "
                       "floor.</p>",
                       gradient, plans.highest_cost)) +
           section(
               "Repairs",
               figure(plans.leaves, "Plan with repairs marked", "faded", marks) +
                   (sites.empty()
                        ? "<p>No T-junction was repaired.</p>"
                        : "<p>Where T-junctions were closed: all of them, or an even sample of a few thousand.</p>"));
}

std::string lightmap_sections(const Level& level) {
    constexpr std::uint32_t most_shown = 8;
    constexpr std::uint32_t largest_picture = 1024;
    if (level.lightmaps().empty()) return "";
    const Lightmap& first = level.lightmaps()[0];
    const std::vector<Image> densities = density_pictures(level, most_shown, largest_picture);
    std::string lights;
    std::string charts;
    for (std::uint32_t k = 0; k < densities.size(); ++k) {
        if (level.exposure() > 0)
            lights +=
                figure(lightmap_picture(level.lightmaps()[k], white_of(level), largest_picture), "Lightmap", "", "");
        charts += figure(densities[k], "Charts coloured by texel density", "", "");
    }
    return R"(<div class="columns">)" +
           section("Lightmaps",
                   lights + fmt::format("<p>{} of {}x{} texels, and {} probes.{}</p>", level.lightmaps().size(),
                                        first.width, first.height, level.data().probes.size(),
                                        level.lightmaps().size() > most_shown ? " Only the first are shown." : "")) +
           section(
               "Texel density",
               charts + fmt::format("<p>Green has texels of {} m. Blue has them twice as large or more, and red half "
                                    "as large. Grey is small charts that have one texel each, and black is unused.</p>",
                                    level.data().texel_size)) +
           "</div>\n";
}

std::string bytes_table(std::vector<Share> shares) {
    std::ranges::stable_sort(shares, std::greater(), &Share::amount);
    std::string rows = "<tr><th>Part</th><th>Size</th><th></th></tr>\n";
    for (const Share& share : shares) {
        if (share.amount > 0)
            rows += fmt::format("<tr><td>{}</td><td>{}</td>{}</tr>\n", share.name, format_bytes(share.amount),
                                bar(share.amount, shares[0].amount));
    }
    return "<table>" + rows + "</table>";
}

std::string materials_table(const Level& level, const Summary& summary) {
    std::vector<std::size_t> order(level.materials().size());
    std::iota(order.begin(), order.end(), 0U);
    std::ranges::stable_sort(order, std::greater(), [&](std::size_t m) { return summary.material_triangles[m]; });
    order.resize(std::min(order.size(), materials_listed));
    std::string rows = "<tr><th>Material</th><th>Alpha</th><th>Textures</th><th>Triangles</th><th></th></tr>\n";
    for (const std::size_t m : order) {
        const Material& material = level.materials()[m];
        std::uint64_t bytes = 0;
        for (const TextureMap* map : maps_of(material))
            bytes += map->texture != none ? size_of(level.textures()[map->texture]) : 0;
        rows += fmt::format("<tr><td>{}</td><td>{}</td><td>{}</td><td>{}</td>{}</tr>\n", as_html(material.name),
                            name_of(material.alpha), bytes > 0 ? format_bytes(bytes) : "none",
                            summary.material_triangles[m],
                            bar(summary.material_triangles[m], summary.material_triangles[order[0]]));
    }
    return "<table>" + rows + "</table>";
}

}  // namespace

std::string report_as_html(const Level& level) {
    const Summary summary = summarise(level);
    std::string figures;
    for (const Share& share : {Share{"Triangles", summary.triangles},
                               {"Vertices", summary.vertices},
                               {"Leaves", level.leaf_count()},
                               {"Bins", level.bins().size()},
                               {"Materials", level.materials().size()},
                               {"Textures", level.textures().size()},
                               {"Nodes", level.nodes().size()}}) {
        figures += fmt::format("<div><dt>{}</dt><dd>{}</dd></div>", share.name, share.amount);
    }
    std::string options;
    for (const Property& option : level.data().options)
        options += fmt::format("{}{}={}", options.empty() ? "" : ", ", as_html(option.key), as_html(option.value));
    return fmt::format(
        R"(<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<title>{0}: Leafbin report</title><style>{1}</style></head>
<body><h1>{0}</h1>
<dl>{2}<div><dt>File</dt><dd>{3}</dd></div></dl>
<div class="columns">{4}</div>
<div class="columns">{5}{6}</div>
{8}{7}</body></html>
)",
        as_html(level.path().filename().string()), embedded::report_style, figures,
        format_bytes(level.data().file.size()),
        level.leaf_count() > 0 ? plan_sections(level) : "<p>The level has no static tree to draw a plan of.</p>",
        section("Where the bytes go", bytes_table(summary.bytes)),
        section("Heaviest materials", materials_table(level, summary)), section("Options", "<p>" + options + "</p>"),
        lightmap_sections(level));
}

}  // namespace leafbin
