// Decodes each image once for each way that the materials use it, and works out the alpha modes that the source left
// open.
#include <map>
#include <set>

#include "compiler/support/clear_texels.h"
#include "compiler/support/parallel.h"
#include "compiler/textures/stage.h"
#include "runtime/level/texture_format.h"
#include "runtime/math/geometry.h"
#include "schemas/records.h"

namespace leafbin {
namespace {

// Everything that decides the pixels of one texture. Maps with equal recipes share a texture.
struct Recipe {
    std::uint32_t image = none;
    std::uint32_t opacity_image = none;
    TextureUse use = TextureUse::color;
    /// How the material uses the alpha, or nothing if the pixels are to decide that.
    std::optional<AlphaMode> alpha = AlphaMode::opaque;
    /// The alpha from which a texel shows, if the material turns out to be masked.
    float cutoff = 0;

    friend bool operator<(const Recipe& a, const Recipe& b) {
        return std::tie(a.image, a.opacity_image, a.use, a.alpha, a.cutoff) <
               std::tie(b.image, b.opacity_image, b.use, b.alpha, b.cutoff);
    }
};

struct Job {
    Recipe recipe;
    bool is_unfiltered = false;
    TextureImage texture;
    AlphaMode alpha = AlphaMode::opaque;
    /// The index of an image that turned out to be damaged.
    std::uint32_t broken = none;
    std::uint32_t stored_as = none;
};

Recipe recipe_for(const SourceMaterial& source, std::size_t map) {
    const Material& material = source.material;
    const std::uint32_t image = material.maps[map].texture;
    if (map == Material::emissive_map) return {image};
    if (map != Material::base_color_map)
        return {image, none, map == Material::normal_map ? TextureUse::normals : TextureUse::data};
    const bool may_mask = source.infer_alpha ? material.base_color.w == 1 : material.alpha == AlphaMode::mask;
    return {image, source.opacity_image, TextureUse::color,
            source.infer_alpha ? std::nullopt : std::optional(material.alpha),
            may_mask ? material.alpha_cutoff / std::max(material.base_color.w, 1e-6F) : 0};
}

// Chooses between opaque, masked and blended. A cut-out, which can be masked, has clear areas and is partly clear only
// along their edges.
AlphaMode alpha_mode_of(const Image& image) {
    const auto share = [&](int least, int most) {
        return std::ranges::count_if(image.pixels, [&](Rgba8 p) { return p[3] >= least && p[3] <= most; });
    };
    const auto clear = share(0, 15);
    const auto partly = share(16, 239);
    // An alpha channel of nothing but zeros is one that the exporter did not fill.
    if (clear + partly == 0 || share(0, 0) == std::ssize(image.pixels)) return AlphaMode::opaque;
    return partly <= clear && partly * 4 <= std::ssize(image.pixels) ? AlphaMode::mask : AlphaMode::blend;
}

void take_alpha_from(const Image& opacity, Image& image) {
    const std::size_t channel = alpha_mode_of(opacity) == AlphaMode::opaque ? 0 : 3;
    Image merged{std::max(image.width, opacity.width), std::max(image.height, opacity.height)};
    for (std::uint32_t y = 0; y < merged.height; ++y) {
        for (std::uint32_t x = 0; x < merged.width; ++x) {
            const auto sample = [&](const Image& from) {
                return from.at(x * from.width / merged.width, y * from.height / merged.height);
            };
            merged.pixels.push_back(sample(image));
            merged.pixels.back()[3] = sample(opacity)[channel];
        }
    }
    image = std::move(merged);
}

void run_job(Job& job, std::span<const SourceImage> images) {
    const auto decode = [&](std::uint32_t index) {
        std::optional<Image> image = index != none ? decode_image(images[index].file) : std::nullopt;
        if (index != none && !image) job.broken = index;
        return image;
    };
    std::optional<Image> color = decode(job.recipe.image);
    const std::optional<Image> opacity = decode(job.recipe.opacity_image);
    if (!color && !opacity) return;
    const std::string& name = images[color ? job.recipe.image : job.recipe.opacity_image].name;
    Image image = std::move(color).value_or(Image{1, 1, {{255, 255, 255, 255}}});
    if (opacity) take_alpha_from(*opacity, image);
    job.alpha = job.recipe.alpha ? *job.recipe.alpha : alpha_mode_of(image);
    if (job.alpha == AlphaMode::opaque) {
        for (Rgba8& pixel : image.pixels) pixel[3] = 255;
    }
    fill_clear_texels(image);
    job.texture = {name, std::move(image), job.recipe.use, job.alpha == AlphaMode::mask ? job.recipe.cutoff : 0,
                   job.is_unfiltered};
}

// Estimates the size from the images' headers, so that a level that cannot fit fails before any image is decoded.
void check_total_size(std::span<const Job> jobs, std::span<const SourceImage> images, bool lossless) {
    std::uint64_t bytes = 0;
    std::set<std::pair<std::uint32_t, TextureUse>> counted;
    for (const Job& job : jobs) {
        if (!counted.emplace(job.recipe.image, job.recipe.use).second) continue;
        const Image size =
            job.recipe.image != none ? peek_image(images[job.recipe.image].file).value_or(Image{}) : Image{};
        bytes += mip_size(lossless ? TextureFormat::rgba8 : TextureFormat::bc1, size.width, size.height) * 4 / 3;
    }
    if (bytes > max_file_size)
        fail("the textures alone would take {} MiB, past a level's limit of 2 GiB", bytes >> 20U);
}

}  // namespace

void decode_textures(LevelDraft& draft, Context& context) {
    context.begin_stage("textures");
    std::vector<SourceMaterial>& materials = draft.source_materials;
    const std::span<const SourceImage> images = draft.source_images;
    if (!context.options().render_data) {
        for (SourceMaterial& source : materials)
            std::tie(source.material.maps, source.opacity_image) = std::pair(Material{}.maps, none);
    }

    std::map<Recipe, std::size_t> job_of;
    std::vector<Job> jobs;
    for (const SourceMaterial& source : materials) {
        for (std::size_t map = 0; map < source.material.maps.size(); ++map) {
            const auto [entry, is_new] = job_of.try_emplace(recipe_for(source, map), jobs.size());
            if (is_new) jobs.push_back({entry->first});
            jobs[entry->second].is_unfiltered |= source.material.maps[map].mag_filter == Filter::nearest;
        }
    }
    check_total_size(jobs, images, context.options().lossless_textures);
    for_each_index(jobs.size(), 1, [&](std::uint32_t job) { run_job(jobs[job], images); });
    for (Job& job : jobs) {
        if (!job.texture.image.pixels.empty()) {
            job.stored_as = count_of(draft.textures);
            draft.textures.push_back(std::move(job.texture));
        }
        if (job.broken != none)
            context.warn(fmt::format("{}: texture \"{}\" is damaged, and is left out", images[job.broken].source,
                                     images[job.broken].name));
    }

    for (const SourceMaterial& source : materials) {
        Material& material = draft.materials.emplace_back(source.material);
        for (std::size_t map = 0; map < material.maps.size(); ++map) {
            const Job& job = jobs[job_of[recipe_for(source, map)]];
            material.maps[map].texture = job.stored_as;
            if (job.stored_as == none) material.maps[map] = {};
            if (map == Material::base_color_map && source.infer_alpha)
                material.alpha = material.base_color.w < 1 ? AlphaMode::blend : job.alpha;
        }
    }
}

}  // namespace leafbin
