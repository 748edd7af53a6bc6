// Reads TIFF through libtiff, from memory.
#include <tiffio.h>

#include <cstring>
#include <memory>

#include "compiler/support/image_formats/readers.h"

namespace leafbin {
namespace {

struct Stream {
    std::span<const std::byte> file;
    std::uint64_t at = 0;
};

tmsize_t read_stream(thandle_t handle, void* to, tmsize_t wanted) {
    Stream& stream = *static_cast<Stream*>(handle);
    if (stream.at >= stream.file.size()) return 0;
    const std::uint64_t size = std::min<std::uint64_t>(wanted, stream.file.size() - stream.at);
    std::memcpy(to, &stream.file[stream.at], size);
    stream.at += size;
    return static_cast<tmsize_t>(size);
}

toff_t seek_stream(thandle_t handle, toff_t offset, int whence) {
    Stream& stream = *static_cast<Stream*>(handle);
    if (whence == SEEK_SET) stream.at = 0;
    if (whence == SEEK_END) stream.at = stream.file.size();
    stream.at += offset;
    return stream.at;
}

using Tiff = std::unique_ptr<TIFF, void (*)(TIFF*)>;

// libtiff would print its complaints, unless it is given a handler that says it has dealt with them.
Tiff open_quietly(Stream& stream) {
    const std::unique_ptr<TIFFOpenOptions, void (*)(TIFFOpenOptions*)> options(TIFFOpenOptionsAlloc(),
                                                                               TIFFOpenOptionsFree);
    const TIFFErrorHandlerExtR ignore = [](TIFF*, void*, const char*, const char*, va_list) { return 1; };
    TIFFOpenOptionsSetErrorHandlerExtR(options.get(), ignore, nullptr);
    TIFFOpenOptionsSetWarningHandlerExtR(options.get(), ignore, nullptr);
    return {TIFFClientOpenExt(
                "", "rm", &stream, read_stream, read_stream, seek_stream, [](thandle_t) { return 0; },
                [](thandle_t handle) -> toff_t { return static_cast<Stream*>(handle)->file.size(); }, nullptr, nullptr,
                options.get()),
            TIFFClose};
}

}  // namespace

std::optional<Image> read_tiff(std::span<const std::byte> file, ImagePart wanted) {
    if (!is_tiff(file)) return std::nullopt;
    Stream stream{file};
    const Tiff tiff = open_quietly(stream);
    Image image;
    std::array<char, 1024> reason{};
    if (!tiff || TIFFRGBAImageOK(tiff.get(), reason.data()) == 0 ||
        TIFFGetField(tiff.get(), TIFFTAG_IMAGEWIDTH, &image.width) == 0 ||
        TIFFGetField(tiff.get(), TIFFTAG_IMAGELENGTH, &image.height) == 0 || image.width == 0 || image.height == 0)
        return std::nullopt;
    if (wanted == ImagePart::size) return image;
    std::vector<std::uint32_t> raster(std::size_t{image.width} * image.height);
    if (TIFFReadRGBAImageOriented(tiff.get(), image.width, image.height, raster.data(), ORIENTATION_TOPLEFT, 1) == 0)
        return std::nullopt;
    for (const std::uint32_t texel : raster) {
        // libtiff gives colours multiplied by their alpha.
        const std::uint32_t alpha = TIFFGetA(texel);
        const auto straight = [&](std::uint32_t value) {
            return static_cast<std::uint8_t>(std::min((value * 255 + alpha / 2) / std::max(alpha, 1U), 255U));
        };
        image.pixels.push_back({straight(TIFFGetR(texel)), straight(TIFFGetG(texel)), straight(TIFFGetB(texel)),
                                static_cast<std::uint8_t>(alpha)});
    }
    return image;
}

}  // namespace leafbin
