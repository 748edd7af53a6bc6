#include <gmock/gmock.h>

#include "cli/inspect/gather.h"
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
        const Image source = gradient(37, 22, has_alpha);
        const EncodedTexture texture = encode_texture({"", source, use}, lossless);
        ASSERT_EQ(texture.format, format);
        const Image decoded = image_of_mip(format, {37, 22, texture.data});
        for (std::size_t at = 0; at < source.pixels.size(); ++at) {
            for (const std::size_t channel : {0, 1, 3})
                ASSERT_NEAR(decoded.pixels[at][channel], source.pixels[at][channel], lossless ? 0 : 9);
        }
    }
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
