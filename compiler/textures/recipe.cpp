#include "compiler/textures/recipe.h"

#include "compiler/support/clear_texels.h"
#include "compiler/support/image_formats/gpu_image.h"
#include "runtime/level/material_maps.h"

namespace leafbin {
namespace {

// A texel counts as clear if its alpha is within this of 0, and as solid if it is within this of 255.
constexpr int alpha_margin = 15;
// A base colour's alpha is taken as at least this when the cutoff is divided by it.
constexpr float least_base_alpha = 1e-6F;

// Chooses between opaque, masked and blended. A cut-out, which can be masked, has clear areas and is partly clear only
// along their edges.
AlphaMode alpha_mode_of(const Image& image) {
    const auto count_between = [&](int least, int most) {
        return std::ranges::count_if(image.pixels, [&](Rgba8 p) { return p[3] >= least && p[3] <= most; });
    };
    const auto clear = count_between(0, alpha_margin);
    const auto partly = count_between(alpha_margin + 1, 255 - alpha_margin - 1);
    // An alpha channel of nothing but zeros is one that the exporter did not fill.
    if (clear + partly == 0 || count_between(0, 0) == std::ssize(image.pixels)) return AlphaMode::opaque;
    return partly <= clear && partly * 4 <= std::ssize(image.pixels) ? AlphaMode::mask : AlphaMode::blend;
}

// Multiplies one channel of `image` by a channel of `by`. The result is as large as the larger of the two images.
Image multiplied(const Image& image, std::size_t channel, const Image& by, const ChannelSource& how) {
    // An opacity map of a classic format replaces the alpha of the colour map.
    const bool replaces = how.channel == ChannelSource::alpha_or_red;
    std::size_t read = how.channel;
    if (replaces) read = alpha_mode_of(by) == AlphaMode::opaque ? 0 : 3;
    Image merged{std::max(image.width, by.width), std::max(image.height, by.height)};
    for (std::uint32_t y = 0; y < merged.height; ++y) {
        for (std::uint32_t x = 0; x < merged.width; ++x) {
            const auto sample = [&](const Image& from) {
                return from.at(x * from.width / merged.width, y * from.height / merged.height);
            };
            std::uint8_t& value = merged.pixels.emplace_back(sample(image))[channel];
            const float factor =
                how.at_black + (how.at_white - how.at_black) * static_cast<float>(sample(by)[read]) / 255;
            value = to_byte(replaces ? factor : factor * static_cast<float>(value) / 255);
        }
    }
    return merged;
}

// The block compression that suits a texture, as a file names it and as a level does. Leafbin's BC1 has no alpha, and
// its BC3 is only for textures whose alpha is used.
std::pair<GpuEncoding, TextureFormat> suiting_blocks(TextureUse use, AlphaMode alpha) {
    if (use == TextureUse::normals) return {GpuEncoding::bc5, TextureFormat::bc5};
    if (alpha == AlphaMode::opaque) return {GpuEncoding::bc1, TextureFormat::bc1};
    return {GpuEncoding::bc3, TextureFormat::bc3};
}

// If the file is already block-compressed in a way that suits the texture, keeps its blocks for the write stage.
void keep_blocks(std::span<const std::byte> file, AlphaMode alpha, TextureImage& texture) {
    const std::optional<GpuImage> gpu = open_gpu_image(file);
    const auto [suiting, format] = suiting_blocks(texture.use, alpha);
    if (!gpu || gpu->format.encoding != suiting || gpu->width % 4 != 0 || gpu->height % 4 != 0) return;
    texture.block_format = format;
    for (std::size_t mip = 0; mip < gpu->mips.size(); ++mip) {
        std::optional<std::vector<std::byte>> blocks = gpu->unpacked_mip(mip);
        if (!blocks) return;
        texture.blocks.push_back(std::move(*blocks));
    }
}

}  // namespace

Recipe recipe_for(const SourceMaterial& source, std::size_t map) {
    const Material& material = source.material;
    const std::uint32_t image = maps_of(material)[map]->texture;
    if (map == Material::emissive_map) return {image};
    if (map == Material::normal_map) return {image, {}, TextureUse::normals};
    if (map == occlusion_map) return {image, {}, TextureUse::data};
    if (map == Material::metallic_roughness_map)
        return {image, {{{}, source.roughness, source.metallic}}, TextureUse::data};
    const bool may_mask = source.infer_alpha ? material.base_color.w == 1 : material.alpha == AlphaMode::mask;
    return {image,
            {{{}, {}, {}, source.opacity}},
            TextureUse::color,
            source.infer_alpha ? std::nullopt : std::optional(material.alpha),
            may_mask ? material.alpha_cutoff / std::max(material.base_color.w, least_base_alpha) : 0};
}

MadeTexture make_texture(const Recipe& recipe, std::span<const SourceImage> images) {
    MadeTexture made{{.use = recipe.use}};
    std::vector<std::uint32_t> used;
    const auto decode = [&](std::uint32_t index) {
        std::optional<Image> image = index != none ? decode_image(images[index].file) : std::nullopt;
        if (index != none && !image) made.broken = index;
        if (image) used.push_back(index);
        return image;
    };
    Image image = decode(recipe.image).value_or(Image{1, 1, {{255, 255, 255, 255}}});
    for (std::size_t channel = 0; channel < 4; ++channel) {
        if (const std::optional<Image> factor = decode(recipe.factors[channel].image))
            image = multiplied(image, channel, *factor, recipe.factors[channel]);
    }
    if (used.empty()) return made;
    made.alpha = recipe.alpha ? *recipe.alpha : alpha_mode_of(image);
    if (made.alpha == AlphaMode::opaque) {
        for (Rgba8& pixel : image.pixels) pixel[3] = 255;
    }
    fill_clear_texels(image);
    made.texture = {.name = images[used[0]].name,
                    .image = std::move(image),
                    .use = recipe.use,
                    .alpha_cutoff = made.alpha == AlphaMode::mask ? recipe.cutoff : 0};
    if (recipe.factors == Recipe{}.factors) keep_blocks(images[recipe.image].file, made.alpha, made.texture);
    return made;
}

}  // namespace leafbin
