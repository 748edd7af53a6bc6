// Decoding textures, making their mips, and choosing how to store them.
#include <gmock/gmock.h>

#include <cmath>

#include "cli/inspect/gather.h"
#include "compiler/support/text.h"
#include "compiler/write/encode_texture.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

Image gradient(std::uint32_t width, std::uint32_t height, bool has_alpha) {
    Image image{width, height};
    for (std::uint32_t at = 0; at < width * height; ++at) {
        const auto x = static_cast<std::uint8_t>(64 + at % width * 2);
        image.pixels.push_back(
            {x, static_cast<std::uint8_t>(64 + at / width * 2), 200, has_alpha ? x : std::uint8_t{255}});
    }
    return image;
}

TEST(Textures, EachUseGetsItsFormatAndDecodesCloseToItsSource) {
    for (const auto& [use, has_alpha, lossless, format] :
         {std::tuple(TextureUse::color, false, false, TextureFormat::bc1),
          {TextureUse::color, true, false, TextureFormat::bc3},
          {TextureUse::normals, false, false, TextureFormat::bc5},
          {TextureUse::color, true, true, TextureFormat::rgba8}}) {
        const Image source = gradient(36, 24, has_alpha);
        const EncodedTexture texture = encode_texture({"", source, use}, lossless);
        ASSERT_EQ(texture.format, format);
        const Image decoded = image_of_mip(format, {36, 24, texture.data});
        for (std::size_t at = 0; at < source.pixels.size(); ++at) {
            for (const std::size_t channel : {0, 1, 3})
                ASSERT_NEAR(decoded.pixels[at][channel], source.pixels[at][channel], lossless ? 0 : 9);
        }
    }
}

Image painted(std::uint32_t side, const std::function<Rgba8(std::uint32_t, std::uint32_t)>& color_at) {
    Image image{side, side};
    for (std::uint32_t at = 0; at < side * side; ++at) image.pixels.push_back(color_at(at % side, at / side));
    return image;
}

TEST(Textures, PalettesAndUnrelatedChannelsAreStoredExactly) {
    Random random(1);
    const auto byte = [&] { return static_cast<std::uint8_t>(random.below(256)); };
    const auto noise = [&](std::uint32_t, std::uint32_t) { return Rgba8{byte(), byte(), byte(), 255}; };
    EXPECT_EQ(encode_texture({"", painted(32, noise)}, false).format, TextureFormat::rgba8);
    EXPECT_EQ(encode_texture({"", painted(256, noise)}, false).format, TextureFormat::bc1);
    EXPECT_EQ(encode_texture({.image = painted(256, noise), .is_unfiltered = true}, false).format,
              TextureFormat::rgba8);
    EXPECT_EQ(encode_texture({"", painted(256, noise), TextureUse::data}, false).format, TextureFormat::rgba8);
    const auto rough = [&](std::uint32_t x, std::uint32_t) { return Rgba8{0, static_cast<std::uint8_t>(x), 0, 255}; };
    EXPECT_EQ(encode_texture({"", painted(256, rough), TextureUse::data}, false).format, TextureFormat::bc1);
}

TEST(Textures, ACompressedOneIsAMultipleOfFourEachWay) {
    const EncodedTexture texture = encode_texture({"", gradient(250, 122, false)}, false);
    EXPECT_EQ(std::tuple(texture.format, texture.width, texture.height), std::tuple(TextureFormat::bc1, 252U, 124U));
}

TEST(Textures, ACutOutKeepsItsCoverageInItsMips) {
    Random random(1);
    std::array<bool, 1024> is_leaf{};
    for (bool& block : is_leaf) block = random.below(4) == 0;
    const Image leaves = painted(128, [&](std::uint32_t x, std::uint32_t y) {
        return is_leaf[y / 4 * 32 + x / 4] ? Rgba8{40, 200, 40, 255} : Rgba8{};
    });
    const auto coverage_at_8 = [&](float cutoff) {
        const std::vector<std::byte> data = encode_texture({.image = leaves, .alpha_cutoff = cutoff}, true).data;
        const Image mip =
            image_of_mip(TextureFormat::rgba8, {8, 8, std::span(data).last(std::size_t{64 + 16 + 4 + 1} * 4)});
        // What shows is the filtered texture, and not its bare texels.
        return static_cast<double>(
                   std::ranges::count_if(enlarged(mip, 64, 64).pixels, [](Rgba8 pixel) { return pixel[3] >= 128; })) /
               4096;
    };
    EXPECT_NEAR(coverage_at_8(0.5F), 0.25, 0.1);
    EXPECT_LT(coverage_at_8(0), 0.1);
}

TEST(Textures, ClearTexelsTakeTheColourOfTheirNeighbours) {
    const Scratch scratch;
    scratch.write_png("a.png", {40, 200, 40, 255}, 8, {{0, 0, 0, 0}});
    const Level level = scratch.run_script("add(quad { material = material { texture = 'a.png' } })");
    EXPECT_EQ(image_of_mip(level.textures()[0].format, level.textures()[0].mips[0]).at(3, 3), (Rgba8{40, 200, 40, 0}));
}

// Compiles a quad whose material has this image as its texture, and these further fields.
Level level_textured_with(const Image& image, const std::string& fields) {
    const Scratch scratch;
    scratch.write("a.png", as_text(encode_png(image)));
    return scratch.run_script("add(quad { material = material { texture = 'a.png', " + fields + " } })");
}

Image decoded_first_texture(const Level& level, std::size_t mip) {
    return image_of_mip(level.textures()[0].format, level.textures()[0].mips[mip]);
}

TEST(Textures, AMaterialThatDoesNotFilterItsTextureGetsEveryTexelExactly) {
    Random random(2);
    const auto byte = [&] { return static_cast<std::uint8_t>(random.below(256)); };
    // This is too large and has too many colours to be taken for a palette by its texels alone.
    const Image swatches = painted(96, [&](std::uint32_t, std::uint32_t) {
        return Rgba8{byte(), byte(), byte(), 255};
    });
    EXPECT_TRUE(decoded_first_texture(level_textured_with(swatches, "filter = 'nearest'"), 0).pixels ==
                swatches.pixels);
    EXPECT_EQ(level_textured_with(swatches, "filter = 'linear'").textures()[0].format, TextureFormat::bc1);
}

// Green specks of 2x2 texels, which cover a quarter of a clear black image.
Image green_specks() {
    Random random(3);
    std::array<bool, 4096> is_speck{};
    for (bool& cell : is_speck) cell = random.below(4) == 0;
    return painted(128, [&](std::uint32_t x, std::uint32_t y) {
        return is_speck[y / 2 * 64 + x / 2] ? Rgba8{40, 200, 40, 255} : Rgba8{};
    });
}

// The share of a repeating image whose alpha is at least a half, when a GPU filters it bilinearly.
double bilinear_coverage(const Image& image) {
    constexpr std::uint32_t steps = 8;
    std::size_t shown = 0;
    for (std::uint32_t y = 0; y < image.height * steps; ++y) {
        for (std::uint32_t x = 0; x < image.width * steps; ++x) {
            const auto alpha = [&](std::uint32_t right, std::uint32_t down) -> double {
                return image.at((x / steps + right) % image.width, (y / steps + down) % image.height)[3];
            };
            const double u = (x % steps + 0.5) / steps;
            const double v = (y % steps + 0.5) / steps;
            const double filtered =
                std::lerp(std::lerp(alpha(0, 0), alpha(1, 0), u), std::lerp(alpha(0, 1), alpha(1, 1), u), v);
            if (filtered >= 127.5) ++shown;
        }
    }
    return static_cast<double>(shown) / static_cast<double>(image.pixels.size() * steps * steps);
}

TEST(Textures, AMaskedMaterialDoesNotThinWithDistance) {
    const auto coverage_at_16 = [](const std::string& fields) {
        return bilinear_coverage(decoded_first_texture(level_textured_with(green_specks(), fields), 3));
    };
    EXPECT_NEAR(coverage_at_16("alpha = 'mask'"), 0.25, 0.06);
    EXPECT_LT(coverage_at_16("alpha = 'blend'"), 0.1);
}

TEST(Textures, ACompressedCutOutHasNoDarkFringeInAnyMip) {
    const Level level = level_textured_with(green_specks(), "alpha = 'mask'");
    ASSERT_EQ(level.textures()[0].format, TextureFormat::bc3);
    // Filtering blends in the colour of clear texels too, so every texel must be green.
    for (std::size_t mip = 0; mip < level.textures()[0].mips.size(); ++mip) {
        for (const Rgba8 pixel : decoded_first_texture(level, mip).pixels)
            ASSERT_NEAR(pixel[1], 200, 4) << "mip " << mip;
    }
}

TEST(Textures, AnAccentedNameIsFoundInEitherUnicodeFormAndCase) {
    const Scratch scratch;
    scratch.write_png("cafe\u0301.png", {1, 2, 3, 255});
    for (const std::string name : {"caf\u00E9.png", "CAF\u00C9.PNG"})
        EXPECT_EQ(scratch.run_script("add(box { material = material { texture = '" + name + "' } })").textures().size(),
                  1U);
}

TEST(Textures, AnOpacityMapBecomesTheAlphaOfTheColour) {
    const Scratch scratch;
    scratch.write_png("color.png", {200, 0, 0, 255});
    scratch.write_png("holes.png", {255, 255, 255, 255}, 4, {{0, 0, 0, 255}});
    scratch.write("a.mtl", "newmtl leaf\nmap_Kd color.png\nmap_d holes.png\n");
    const Level level = level_from(
        scratch.write("a.obj", "mtllib a.mtl\nusemtl leaf\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n"));
    const Image image = image_of_mip(level.textures()[0].format, level.textures()[0].mips[0]);
    EXPECT_EQ(image.pixels.front()[3], 0);
    EXPECT_EQ(image.pixels.back(), (Rgba8{200, 0, 0, 255}));
}

TEST(Textures, MipsAverageLightAndIgnoreTheColourOfClearTexels) {
    const auto smallest = [](Rgba8 a, Rgba8 b) {
        const std::vector<std::byte> data = encode_texture({"", {2, 1, {a, b}}}, true).data;
        return image_of_mip(TextureFormat::rgba8, {1, 1, std::span(data).last(4)}).pixels[0];
    };
    EXPECT_EQ(smallest({0, 0, 0, 255}, {255, 255, 255, 255}), (Rgba8{188, 188, 188, 255}));
    EXPECT_EQ(smallest({0, 0, 0, 0}, {255, 0, 0, 255}), (Rgba8{255, 0, 0, 128}));
}

TEST(Textures, IdenticalImagesAreStoredOnceWithAWholeMipChain) {
    const Scratch scratch;
    scratch.write_png("a.png", {1, 2, 3, 255}, 32);
    scratch.write("b.png", read_file(scratch / "a.png") + "padding");
    scratch.write_png("c.png", {200, 2, 3, 255}, 32);
    const Level level = scratch.run_script(
        "for k, f in ipairs { 'a.png', 'b.png', 'c.png' } do add(box { position = { 2 * k, 0, 0 }, material = material "
        "{ name = f, texture = f } }) end");
    ASSERT_EQ(level.textures().size(), 2U);
    EXPECT_EQ(level.textures()[0].mips.size(), 6U);
}

TEST(Textures, AnImagePastTheSizeLimitIsRefusedBeforeItIsDecoded) {
    const Scratch scratch;
    scratch.write("huge.pgm", "P5 20000 20000 255 ");
    EXPECT_THAT(error_from(scratch.write("a.lua", "add(box { material = material { texture = 'huge.pgm' } })")),
                testing::HasSubstr("huge.pgm\" is 20000x20000, past the limit"));
}

TEST(Textures, TooManyForOneLevelAreRefusedBeforeAnyIsDecoded) {
    const Scratch scratch;
    for (const std::string name : {"1", "2"}) scratch.write(name + ".pgm", "P5 16384 16384 255 " + name);
    const Path script =
        scratch.write("a.lua", "for k = 1, 2 do add(box { material = material { texture = k .. '.pgm' } }) end");
    EXPECT_THAT(error_from(script, {.lossless_textures = true}), testing::HasSubstr("limit of 2 GiB"));
}

}  // namespace
}  // namespace leafbin::test
