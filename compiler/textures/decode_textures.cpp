// Decodes each image once for each way that the materials use it, and works out the alpha modes that the source left
// open.
#include <map>
#include <set>

#include "compiler/support/parallel.h"
#include "compiler/textures/recipe.h"
#include "compiler/textures/stage.h"
#include "runtime/level/material_maps.h"
#include "runtime/level/texture_format.h"
#include "runtime/math/geometry.h"
#include "schemas/records.h"

namespace leafbin {
namespace {

// One texture to make. `stored_as` is its index in the draft, or `none` if it came out with no pixels.
struct Job {
    Recipe recipe;
    bool is_unfiltered = false;
    MadeTexture made;
    std::uint32_t stored_as = none;
};

// Estimates the size from the images' headers, so that a level that cannot fit fails before any image is decoded.
void check_total_size(std::span<const Job> jobs, std::span<const SourceImage> images, bool lossless) {
    std::uint64_t bytes = 0;
    std::set<std::pair<std::uint32_t, TextureUse>> counted;
    for (const Job& job : jobs) {
        if (!counted.emplace(job.recipe.image, job.recipe.use).second) continue;
        const Image size =
            job.recipe.image != none ? peek_image(images[job.recipe.image].file).value_or(Image{}) : Image{};
        // The smaller mips add a third.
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
        for (SourceMaterial& source : materials) {
            for (TextureMap* map : maps_of(source.material)) *map = {};
            for (ChannelSource* channel : {&source.opacity, &source.roughness, &source.metallic}) *channel = {};
        }
    }

    std::map<Recipe, std::size_t> job_of;
    std::vector<Job> jobs;
    for (const SourceMaterial& source : materials) {
        for (std::size_t map = 0; map < map_count; ++map) {
            const auto [entry, is_new] = job_of.try_emplace(recipe_for(source, map), jobs.size());
            if (is_new) jobs.push_back({entry->first});
            jobs[entry->second].is_unfiltered |= maps_of(source.material)[map]->mag_filter == Filter::nearest;
        }
    }
    check_total_size(jobs, images, context.options().lossless_textures);
    for_each_index(jobs.size(), 1, [&](std::uint32_t job) { jobs[job].made = make_texture(jobs[job].recipe, images); });
    for (Job& job : jobs) {
        if (!job.made.texture.image.pixels.empty()) {
            job.stored_as = count_of(draft.textures);
            job.made.texture.is_unfiltered = job.is_unfiltered;
            draft.textures.push_back(std::move(job.made.texture));
        }
        if (const std::uint32_t broken = job.made.broken; broken != none)
            context.warn(fmt::format("{}: texture \"{}\" is damaged, and is left out", images[broken].source,
                                     images[broken].name));
    }

    for (const SourceMaterial& source : materials) {
        Material& material = draft.materials.emplace_back(source.material);
        for (std::size_t map = 0; map < map_count; ++map) {
            const Job& job = jobs[job_of[recipe_for(source, map)]];
            TextureMap& own = *maps_of(material)[map];
            own.texture = job.stored_as;
            if (job.stored_as == none) own = {};
            if (map == Material::base_color_map && source.infer_alpha)
                material.alpha = material.base_color.w < 1 ? AlphaMode::blend : job.made.alpha;
        }
    }
}

}  // namespace leafbin
