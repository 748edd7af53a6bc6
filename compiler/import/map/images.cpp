// Looks for the image of a map's texture under each spelling and extension that Quake's tools use, and in WAD files.
#include "compiler/import/map/images.h"

#include "compiler/support/text.h"

namespace leafbin {
namespace {

// Tools that unpack WADs write the clear colour of a cut-out as it is: pink for Quake, and blue for Half-Life.
constexpr std::array clear_colors{Rgba8{159, 91, 83, 255}, Rgba8{0, 0, 255, 255}};

// An image counts as having alpha if any pixel's is below this. Paint programs leave values just under 255 by accident.
constexpr std::uint8_t nearly_opaque_alpha = 250;

// How a texture's name is spelled as a file's, where some characters are not allowed.
std::vector<std::string> spellings_of(const std::string& name) {
    std::vector<std::string> spellings{name};
    const std::size_t start = name.rfind('/') + 1;
    for (const auto& [mark, spelled] :
         {std::pair{'*', "star_"}, {'*', "#"}, {'*', ""}, {'+', "plus_"}, {'-', "minu_"}}) {
        if (name[start] == mark) spellings.push_back(std::string(name).replace(start, 1, spelled));
    }
    return spellings;
}

}  // namespace

std::vector<Path> game_folders(const Import& import) {
    const Path folder = folder_of(import.path);
    std::vector<Path> folders{folder, folder / "..", folder / "../.."};
    for (const Path& given : import.options().texture_dirs) folders.insert(folders.end(), {given, given / ".."});
    return folders;
}

MapImages::MapImages(Import& import, std::string_view wads)
    : import_(import), places_(import.files.places_around(folder_of(import.path))) {
    places_.push_back(folder_of(import.path) / "../../textures");
    for (const Path& given : import.options().texture_dirs) places_.push_back(given / "textures");
    std::vector<Path> wad_places = places_;
    for (const Path& folder : game_folders(import))
        wad_places.insert(wad_places.end(), {folder, folder / "wads", folder / "gfx"});
    while (!wads.empty()) {
        const std::string_view name = wads.substr(0, wads.find(';'));
        wads.remove_prefix(std::min(name.size() + 1, wads.size()));
        const std::optional<Path> path = import.files.find(name, wad_places);
        if (!path && !trim(name).empty()) missing_wads_ += fmt::format(" \"{}\"", name);
        try {
            if (path) wads_.emplace_back(*path, Wad(import.files.read(*path)));
        } catch (const Failure& failure) {
            import.warn(fmt::format("\"{}\" is left out: {}", name, failure.what()));
        }
    }
}

std::optional<Path> MapImages::find_file(std::string name) {
    if (name.find('.') != std::string::npos) {
        if (std::optional<Path> exact = import_.files.find(name, places_)) return exact;
    }
    // Quake 3's shaders say .tga for any kind of image.
    if (name.ends_with(".tga") || name.ends_with(".jpg")) name.resize(name.size() - 4);
    for (const std::string& spelling : spellings_of(name)) {
        for (const char* extension :
             {".png", ".tga", ".jpg", ".jpeg", ".webp", ".dds", ".ktx2", ".bmp", ".tif", ".tiff"}) {
            if (std::optional<Path> path = import_.files.find(spelling + extension, places_)) return path;
        }
    }
    return std::nullopt;
}

void MapImages::read_from_wads(const std::string& name, bool is_cut_out, bool needs_pixels, MapImage& found) {
    const auto wad = std::ranges::find_if(wads_, [&](const auto& entry) { return entry.second.has(name); });
    if (wad == wads_.end()) return;
    Image image = wad->second.read(name, {}, is_cut_out);
    found.width = image.width;
    found.height = image.height;
    found.complaint.clear();
    if (!needs_pixels) return;
    if (image.pixels.empty()) {
        std::vector<Path> places = game_folders(import_);
        places.insert(places.begin(), folder_of(wad->first));
        places.insert(places.end(), places_.begin(), places_.end());
        if (const std::optional<Path> palette = import_.files.find("gfx/palette.lmp", places))
            image = wad->second.read(name, import_.files.read(*palette).bytes, is_cut_out);
    }
    if (image.pixels.empty()) {
        found.complaint =
            fmt::format("the textures of {} are left out: put Quake's palette.lmp beside it", wad->first.string());
    } else {
        found.image = import_.add_image(name, encode_png(image));
    }
}

void MapImages::read_from_file(const Path& path, bool is_cut_out, bool needs_size, MapImage& found) {
    const MappedFile file = import_.files.read(path);
    const std::string name = path.filename().string();
    found.image = import_.add_image(name, file.bytes);
    const std::optional<Image> size = peek_image(file.bytes);
    if (!size) return;
    if (needs_size) {
        found.width = size->width;
        found.height = size->height;
        found.complaint.clear();
    }
    // Old games keep other things in the alpha of their TGA files, so only these formats are taken at their word.
    const std::string extension = lower_case(path.extension().string());
    if (!is_cut_out && extension != ".png" && extension != ".webp") return;
    Image image = decode_image(file.bytes).value_or(Image{});
    found.has_alpha = std::ranges::any_of(image.pixels, [](Rgba8 pixel) { return pixel[3] < nearly_opaque_alpha; });
    if (found.has_alpha || !is_cut_out || image.pixels.empty()) return;
    for (Rgba8& pixel : image.pixels) {
        if (std::ranges::count(clear_colors, pixel) > 0) pixel[3] = 0;
    }
    found.image = import_.add_image(name, encode_png(image));
}

MapImage MapImages::find(const std::string& name, bool is_cut_out, std::span<const std::string> stand_ins) {
    MapImage found;
    found.complaint = fmt::format("texture \"{}\" was not found, so its size was guessed as {}x{}; {}{}{}", name,
                                  found.width, found.height, import_.files.where_looked(places_),
                                  missing_wads_.empty() ? "" : "; nor were the WADs", missing_wads_);
    std::optional<Path> path = name.empty() ? std::nullopt : find_file(name);
    try {
        read_from_wads(name, is_cut_out, !path, found);
    } catch (const Failure& failure) {
        found.complaint =
            fmt::format("texture \"{}\" is left out of its WAD, and its size was guessed: {}", name, failure.what());
    }
    for (const std::string& stand_in : stand_ins) {
        if (path || found.image != none) break;
        path = find_file(stand_in);
    }
    if (path) read_from_file(*path, is_cut_out, !found.complaint.empty(), found);
    return found;
}

}  // namespace leafbin
