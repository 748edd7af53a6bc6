#include "compiler/import/obj/mtl.h"

#include "compiler/import/classic_material.h"
#include "compiler/import/statements.h"
#include "compiler/support/unicode.h"

namespace leafbin {
namespace {

constexpr std::size_t opacity_map = 4;

std::optional<std::size_t> map_named(const std::string& keyword) {
    if (keyword == "map_kd") return Material::base_color_map;
    if (keyword == "map_ke") return Material::emissive_map;
    if (keyword == "norm" || keyword == "map_kn" || keyword == "map_bump" || keyword == "bump")
        return Material::normal_map;
    if (keyword == "map_d") return opacity_map;
    return std::nullopt;
}

Vec3 read_color(std::string_view text) {
    std::array<double, 3> rgb{};
    if (read_numbers(text, rgb) == 1) rgb[1] = rgb[2] = rgb[0];
    return Vec3(DVec3{rgb[0], rgb[1], rgb[2]});
}

}  // namespace

void MtlLibrary::load(std::string_view names) {
    const std::vector<Path> places = import_.files.places_around(folder_of(import_.path));
    for (const std::string_view whole : {as_name(names), before_comment(names)}) {
        if (const std::optional<Path> path = import_.files.find(whole, places)) return read(*path);
    }
    names = before_comment(names);
    for (std::string_view name = take_word(names); !name.empty(); name = take_word(names)) {
        if (const std::optional<Path> path = import_.files.find(name, places)) {
            read(*path);
        } else {
            is_missing_a_file_ = true;
            import_.warn(
                fmt::format("material library \"{}\" was not found; {}", name, import_.files.where_looked(places)));
        }
    }
}

void MtlLibrary::read(const Path& path) {
    const MappedFile file = import_.files.read(path);
    const std::size_t first = entries_.size();
    try {
        for_each_statement(file.bytes, [&](const Statement& statement) {
            if (statement.keyword == "newmtl") {
                entries_.push_back({{.name = to_utf8(as_name(statement.rest))}, folder_of(path)});
            } else if (entries_.size() > first) {
                read_statement(entries_.back(), statement.keyword, statement.rest);
            }
        });
    } catch (const Failure& failure) {
        fail("{}: {}", path.string(), failure.what());
    }
}

void MtlLibrary::read_statement(Entry& entry, const std::string& keyword, std::string_view rest) {
    Material& material = entry.material;
    if (const std::optional<std::size_t> map = map_named(keyword)) {
        entry.map_lines[*map] = rest;
    } else if (keyword == "kd") {
        const Vec3 color = read_color(rest);
        material.base_color = {color.x, color.y, color.z, material.base_color.w};
    } else if (keyword == "ke") {
        material.emissive = read_color(rest);
    } else if (keyword == "d") {
        material.base_color.w = read_color(rest.starts_with("-halo") ? rest.substr(5) : rest).x;
        entry.has_dissolve = true;
    } else if (keyword == "tr" && !entry.has_dissolve) {
        // Some exporters write opacity as Tr, and others transparency. None of them means a wholly invisible material,
        // so 1 is taken as opaque.
        const float transparency = read_color(rest).x;
        material.base_color.w = transparency < 1 ? 1 - transparency : 1;
    } else if (keyword == "pm") {
        material.metallic = read_color(rest).x;
    } else if (keyword == "pr") {
        material.roughness = read_color(rest).x;
    }
}

TextureMap MtlLibrary::read_map(std::string_view line, const Path& folder) {
    constexpr std::array<std::string_view, 9> one_word_options{"-blendu", "-blendv", "-cc", "-clamp", "-imfchan",
                                                               "-type",   "-texres", "-bm", "-boost"};
    TextureMap map;
    while (true) {
        std::string_view rest = line;
        const std::string option = lower_case(take_word(rest));
        if (std::ranges::count(one_word_options, option) > 0) {
            if (equal_ignoring_case(take_word(rest), "on") && option == "-clamp") map.wrap_u = map.wrap_v = Wrap::clamp;
        } else if (option == "-o" || option == "-s" || option == "-t" || option == "-mm") {
            Vec3 values = option == "-s" ? Vec3{1, 1, 1} : Vec3{};
            for (std::size_t k = 0; k < 3; ++k) {
                std::string_view after = rest;
                const std::optional<double> value = parse_real(take_word(after));
                if (!value || trim(after).empty()) break;
                values[k] = static_cast<float>(*value);
                rest = after;
            }
            if (option == "-o") map.offset = {values.x, values.y};
            if (option == "-s") map.scale = {values.x, values.y};
        } else {
            break;
        }
        line = rest;
    }
    // OBJ's v runs up the image and ours runs down.
    map.offset.y = 1 - map.scale.y - map.offset.y;
    const bool keeps_hash = import_.files.find(as_name(line), import_.files.places_around(folder)).has_value();
    map.texture = import_.find_image(keeps_hash ? as_name(line) : trim(before_comment(line)), folder);
    return map;
}

std::uint32_t MtlLibrary::material(const std::string& name) {
    auto entry = std::ranges::find(entries_, name, [](const Entry& e) { return e.material.name; });
    if (entry == entries_.end()) {
        entry = std::ranges::find_if(entries_, [&](const Entry& e) {
            return folded(e.material.name) == folded(name) || before_comment(name) == e.material.name ||
                   before_comment(e.material.name) == name;
        });
    }
    if (entry == entries_.end()) {
        if (!is_missing_a_file_ && !entries_.empty())
            import_.warn(fmt::format("material \"{}\" is in no material library", name));
        return import_.add_material({{.name = name}});
    }

    SourceMaterial source{entry->material, true};
    for (std::size_t k = 0; k < entry->map_lines.size(); ++k) {
        if (entry->map_lines[k].empty()) continue;
        const TextureMap map = read_map(entry->map_lines[k], entry->folder);
        if (k == opacity_map) source.opacity_image = map.texture;
        if (k != opacity_map) source.material.maps[k] = map;
    }
    settle_classic_material(source, import_);
    return import_.add_material(std::move(source));
}

}  // namespace leafbin
