// Finds the images of a map's textures, in folders and in WAD files.
#pragma once

#include "compiler/import/map/syntax.h"
#include "compiler/import/map/wad.h"

namespace leafbin {

struct MapImage {
    /// An index into Assets::images, or `none`.
    std::uint32_t image = none;
    /// Pixels. This is the size that the editor saw, which the texture coordinates depend on. The default is a guess.
    std::uint32_t width = 64, height = 64;
    bool has_alpha = false;
    /// A warning to give if any face with the texture is drawn.
    std::string complaint;
};

/// The folder of the map and the two above it, where a game keeps its textures, models and scripts.
std::vector<Path> game_folders(const Import& import);

class MapImages {
public:
    /// `wads` is the world's list of WAD files, with semicolons between them.
    MapImages(Import& import, std::string_view wads);

    /// A file in a folder replaces a texture in a WAD, but keeps its size. If there is neither, the files named in
    /// `stand_ins` are tried in order.
    MapImage find(const std::string& name, bool is_cut_out, std::span<const std::string> stand_ins);

private:
    std::optional<Path> find_file(std::string name);
    void read_from_wads(const std::string& name, bool is_cut_out, bool needs_pixels, MapImage& found);
    void read_from_file(const Path& path, bool is_cut_out, bool needs_size, MapImage& found);

    Import& import_;
    std::vector<Path> places_;
    std::vector<std::pair<Path, Wad>> wads_;
    /// The names of the WAD files that were not found, spelled for a message.
    std::string missing_wads_;
};

}  // namespace leafbin
