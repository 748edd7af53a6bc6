// Decodes each image once for each way that the materials use it, and works out the alpha modes that the source left
// open.
#include <map>

#include "compiler/support/parallel.h"
#include "compiler/textures/stage.h"
#include "runtime/level/texture_format.h"
#include "runtime/math/geometry.h"
#include "schemas/records.h"

namespace leafbin {
namespace {

// The images that one texture is made from.
struct Recipe {
    std::uint32_t image = none;
    std::uint32_t opacity_image = none;
    TextureUse use = TextureUse::color;
    friend bool operator<(const Recipe& a, const Recipe& b) {
        return std::tie(a.image, a.opacity_image, a.use) < std::tie(b.image, b.opacity_image, b.use);
    }
};

struct Job {
    Recipe recipe;
    bool keeps_alpha = false;
    TextureImage texture;
    AlphaMode alpha = AlphaMode::opaque;
    /// The index of an image that turned out to be damaged.
    std::uint32_t broken = none;
    std::uint32_t stored_as = none;
};

Recipe recipe_for(const SourceMaterial& source, std::size_t map) {
    const std::uint32_t image = source.material.maps[map].texture;
    if (map == Material::base_color_map) return {image, source.opacity_image};
    if (map == Material::emissive_map) return {image};
    return {image, none, map == Material::normal_map ? TextureUse::normals : TextureUse::data};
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
    job.alpha = alpha_mode_of(image);
    if (!job.keeps_alpha) {
        for (Rgba8& pixel : image.pixels) pixel[3] = 255;
    }
    job.texture = {name, std::move(image), job.recipe.use};
}

// Estimates the size from the images' headers, so that a level that cannot fit fails before any image is decoded.
void check_total_size(std::span<const Job> jobs, std::span<const SourceImage> images, bool lossless) {
    std::uint64_t bytes = 0;
    for (const Job& job : jobs) {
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
            jobs[entry->second].keeps_alpha |=
                map == Material::base_color_map && (source.infer_alpha || source.material.alpha != AlphaMode::opaque);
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
