// The image formats that have readers of our own.
#include <gmock/gmock.h>

#include "compiler/support/image.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

std::optional<Image> decoded(std::string_view file) {
    return decode_image(std::as_bytes(std::span(file)));
}

int largest_difference(const Image& a, const Image& b) {
    int most = a.pixels.size() == b.pixels.size() ? 0 : 255;
    for (std::size_t at = 0; at < std::min(a.pixels.size(), b.pixels.size()) * 4; ++at)
        most = std::max(most, std::abs(a.pixels[at / 4][at % 4] - b.pixels[at / 4][at % 4]));
    return most;
}

std::string ktx2(std::uint32_t format, std::uint32_t side, std::uint32_t scheme, const std::string& data) {
    const std::array<std::uint32_t, 23> words{
        format, 1, side, side, 0, 0, 1, 1,   scheme, 0,
        0,      0, 0,    0,    0, 0, 0, 104, 0,      static_cast<std::uint32_t>(data.size())};
    return "\xABKTX 20\xBB\r\n\x1A\n" + std::string(reinterpret_cast<const char*>(words.data()), sizeof words) + data;
}

Path textured_scene(const Scratch& scratch, const std::string& image) {
    scratch.write("wall.bin", image);
    scratch.write("a.mtl", "newmtl wall\nmap_Kd wall.bin\n");
    return scratch.write("a.obj", "mtllib a.mtl\nusemtl wall\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n");
}

TEST(ImageFormats, DecodeAsAnotherLibraryDoesAndNoticeAFileThatIsCutShort) {
    for (const auto& [name, rounding] :
         {std::pair("bc1.dds", 2), {"bc2.dds", 2}, {"bc3.dds", 2}, {"bc7.dds", 0}, {"lzw.tif", 0}}) {
        const std::string file = read_file(test_data("images") / name);
        const Image expected = decoded(read_file((test_data("images") / name).replace_extension("png"))).value();
        EXPECT_LE(largest_difference(decoded(file).value(), expected), rounding) << name;
        for (std::size_t size = 0; size < file.size() * 3 / 4; size += 7)
            EXPECT_FALSE(decoded(file.substr(0, size))) << name << size;
    }
}

TEST(ImageFormats, NetpbmIsScaledToItsOwnWhite) {
    EXPECT_EQ(decoded("P6 1 1 65535\n\xC8\x01\x64\x01\x32\x01").value().pixels[0], (Rgba8{199, 100, 50, 255}));
    EXPECT_EQ(decoded("P2 # grey\n1 1 15 5").value().pixels[0], (Rgba8{85, 85, 85, 255}));
}

TEST(ImageFormats, Ktx2MayBePlainOrInAZstdFrame) {
    EXPECT_EQ(decoded(ktx2(43, 1, 0, "abcd")).value().pixels[0], (Rgba8{'a', 'b', 'c', 'd'}));
    using std::operator""s;
    EXPECT_EQ(decoded(ktx2(50, 1, 2, "\x28\xB5\x2F\xFD\x20\x04\x21\0\0"s + "abcd")).value().pixels[0],
              (Rgba8{'c', 'b', 'a', 'd'}));
    EXPECT_THAT(warnings_from(textured_scene(Scratch(), ktx2(0, 4, 1, "basis"))), testing::HasSubstr("Basis"));
}

TEST(ImageFormats, BlocksThatSuitAreStoredAsTheyAre) {
    const std::string file = read_file(test_data("images/bc3.dds"));
    const Scratch scratch;
    const Level level = level_from(textured_scene(scratch, file));
    const Texture& texture = level.textures()[0];
    EXPECT_EQ(texture.mips.size(), 6U);
    EXPECT_TRUE(std::ranges::equal(texture.mips[0].data, std::as_bytes(std::span(file).subspan(128))));
    EXPECT_EQ(level_from(scratch / "a.obj", {.lossless_textures = true}).textures()[0].format, TextureFormat::rgba8);
}

}  // namespace
}  // namespace leafbin::test
