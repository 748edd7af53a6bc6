// The material libraries (MTL files) of a Wavefront OBJ file.
#pragma once

#include "compiler/import/classic_material.h"
#include "compiler/import/conventions.h"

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
        Exporter exporter = Exporter::unknown;
        /// The rest of each map's line, by its keyword.
        std::map<std::string, std::string> map_lines;
        /// The first number of each statement that starts with one, by its keyword.
        std::map<std::string, float> numbers;
    };

    /// A texture map with the options that TextureMap has no place for.
    struct Map : TextureMap {
        /// From `-bm`.
        float bump_strength = 1;
        /// From `-imfchan`: 0 to 3 for red, green, blue and alpha.
        std::optional<std::uint8_t> channel;
    };

    void read(const Path& path);
    static void read_statement(Entry& entry, const std::string& keyword, std::string_view rest);

    Map read_map(std::string_view line, const Path& folder);
    /// Reads the first of these maps that the entry has, and removes them all from it.
    Map take_map(Entry& entry, std::initializer_list<const char*> keywords);
    SourceMaterial convert(Entry entry);

    Import& import_;
    std::vector<Entry> entries_;
    bool is_missing_a_file_ = false;
};

}  // namespace leafbin
