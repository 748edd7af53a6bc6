#pragma once

#include "compiler/import/import.h"

namespace leafbin {

/// The materials of an OBJ file's MTL libraries. Only those that are used look for their textures.
class MtlLibrary {
public:
    explicit MtlLibrary(Import& import) : import_(import) {}

    /// Takes the rest of a `mtllib` line, which names one file or several.
    void load(std::string_view names);
    /// The material for a `usemtl` line. An unknown one is warned of, and keeps its name.
    std::uint32_t material(const std::string& name);

private:
    struct Entry {
        Material material;
        Path folder;
        /// The rest of each map's line; the last is the opacity map.
        std::array<std::string, 5> map_lines;
        bool has_dissolve = false;
    };

    void read(const Path& path);
    static void read_statement(Entry& entry, const std::string& keyword, std::string_view rest);
    TextureMap read_map(std::string_view line, const Path& folder);

    Import& import_;
    std::vector<Entry> entries_;
    bool is_missing_a_file_ = false;
};

}  // namespace leafbin
