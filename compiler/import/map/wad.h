// The textures in the WAD2 files of Quake and the WAD3 files of Half-Life.
#pragma once

#include "compiler/import/files.h"
#include "compiler/support/image.h"

namespace leafbin {

class Wad {
public:
    /// 256 colours of three bytes.
    static constexpr std::size_t palette_size = 768;

    /// Fails if the file is not a WAD, or its directory is damaged.
    explicit Wad(MappedFile file);

    /// The name must be in lower case.
    bool has(const std::string& name) const { return textures_.contains(name); }
    /// A WAD2 texture needs a palette, and if neither the file nor the caller has one, the image has only its size.
    /// Fails if the texture is damaged.
    Image read(const std::string& name, std::span<const std::byte> palette, bool is_cut_out) const;

private:
    MappedFile file_;
    bool has_own_palettes_ = false;
    std::span<const std::byte> palette_;
    std::map<std::string, std::span<const std::byte>> textures_;
};

}  // namespace leafbin
