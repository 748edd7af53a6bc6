// Reads MTL files, with the physically based extension (Pr, Pm and their maps) and the habits of common exporters.
#include "compiler/import/obj/mtl.h"

#include "compiler/import/statements.h"
#include "compiler/support/unicode.h"

namespace leafbin {
namespace {

bool is_map(const std::string& keyword) {
    return (keyword.starts_with("map_") && keyword != "map_aat") || keyword == "norm" || keyword == "bump" ||
           keyword == "disp" || keyword == "decal" || keyword == "refl";
}

// Exporters sign a library in a comment on its first lines.
Exporter exporter_of(std::span<const std::byte> file) {
    std::string converted;
    std::string_view text = decode_text(as_text(file), converted);
    const std::string_view first = trim(take_line(text));
    return first.starts_with('#') ? exporter_named_in(first) : Exporter::unknown;
}

Vec3 read_color(std::string_view text) {
    std::array<double, 3> rgb{};
    if (read_numbers(text, rgb) == 1) rgb = {rgb[0], rgb[0], rgb[0]};
    return Vec3(DVec3{rgb[0], rgb[1], rgb[2]});
}

// Blender writes roughness as the specular exponent, Ns. It writes metalness as the ambient colour, Ka, and marks that
// by an illumination model with reflection.
void read_numbers_of_blender(const std::map<std::string, float>& numbers, Material& material) {
    constexpr float smoothest_exponent = 1000;
    constexpr float reflection_model = 3;
    constexpr float reflection_and_refraction_model = 6;
    const auto number = [&](const char* keyword) { return numbers.contains(keyword) ? numbers.at(keyword) : 0; };
    if (numbers.contains("ns") && !numbers.contains("pr"))
        material.roughness = 1 - std::sqrt(std::max(number("ns"), 0.0F) / smoothest_exponent);
    const bool reflects = number("illum") == reflection_model || number("illum") == reflection_and_refraction_model;
    if (reflects && !numbers.contains("pm")) material.metallic = number("ka");
}

}  // namespace

void MtlLibrary::load(std::string_view names) {
    const std::vector<Path> places = import_.files.places_around(folder_of(import_.path));
    // The line is first tried as one name, which may have spaces in it.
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
        const Exporter exporter = exporter_of(file.bytes);
        for_each_statement(file.bytes, [&](const Statement& statement) {
            if (statement.keyword == "newmtl") {
                entries_.push_back({{.name = to_utf8(as_name(statement.rest))}, folder_of(path), exporter});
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
    std::string_view words = rest;
    if (const std::optional<double> number = parse_real(take_word(words)))
        entry.numbers[keyword] = static_cast<float>(*number);
    if (is_map(keyword)) {
        if (!rest.empty()) entry.map_lines[keyword] = rest;
    } else if (keyword == "kd") {
        const Vec3 color = read_color(rest);
        material.base_color = {color.x, color.y, color.z, material.base_color.w};
    } else if (keyword == "ke") {
        material.emissive = read_color(rest);
    } else if (keyword == "d") {
        material.base_color.w = read_color(rest.starts_with("-halo") ? rest.substr(5) : rest).x;
        entry.numbers[keyword] = material.base_color.w;
    } else if (keyword == "tr" && !entry.numbers.contains("d")) {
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

MtlLibrary::Map MtlLibrary::read_map(std::string_view line, const Path& folder) {
    constexpr std::array<std::string_view, 9> one_word_options{"-blendu", "-blendv", "-cc", "-clamp", "-imfchan",
                                                               "-type",   "-texres", "-bm", "-boost"};
    Map map;
    while (true) {
        std::string_view rest = line;
        const std::string option = lower_case(take_word(rest));
        if (std::ranges::count(one_word_options, option) > 0) {
            const std::string value = lower_case(take_word(rest));
            const std::size_t channel =
                value.size() == 1 ? std::string_view("rgbm").find(value) : std::string_view::npos;
            if (option == "-clamp" && value == "on") {
                map.wrap_u = Wrap::clamp;
                map.wrap_v = Wrap::clamp;
            }
            if (option == "-bm") map.bump_strength = static_cast<float>(parse_real(value).value_or(1));
            if (option == "-imfchan" && channel != std::string_view::npos)
                map.channel = static_cast<std::uint8_t>(channel);
        } else if (option == "-o" || option == "-s" || option == "-t" || option == "-mm") {
            Vec3 values = option == "-s" ? Vec3{1, 1, 1} : Vec3{};
            for (std::size_t k = 0; k < 3; ++k) {
                std::string_view after = rest;
                const std::optional<double> value = parse_real(take_word(after));
                // The last word is the file's name, even if it looks like a number.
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
    set_transform_with_v_up(map, map.scale, 0, map.offset);
    const bool keeps_hash = import_.files.find(as_name(line), import_.files.places_around(folder)).has_value();
    map.texture = import_.find_image(keeps_hash ? as_name(line) : trim(before_comment(line)), folder);
    return map;
}

MtlLibrary::Map MtlLibrary::take_map(Entry& entry, std::initializer_list<const char*> keywords) {
    std::optional<Map> map;
    for (const char* keyword : keywords) {
        if (const auto line = entry.map_lines.extract(keyword); line && !map)
            map = read_map(line.mapped(), entry.folder);
    }
    return map.value_or(Map{});
}

SourceMaterial MtlLibrary::convert(Entry entry) {
    SourceMaterial source{.material = entry.material, .infer_alpha = true};
    Material& material = source.material;
    const bool is_blender = entry.exporter == Exporter::blender;
    if (is_blender) read_numbers_of_blender(entry.numbers, material);
    // Many exporters repeat the colour map as the ambient one.
    if (entry.map_lines.contains("map_kd"))
        std::erase_if(entry.map_lines, [&](const auto& line) {
            return line.first == "map_ka" && line.second == entry.map_lines.at("map_kd");
        });

    material.maps[Material::base_color_map] = take_map(entry, {"map_kd"});
    // In these programs a texture takes the colour's place, but they write the colour all the same.
    if (entry.exporter != Exporter::unknown && material.maps[Material::base_color_map].texture != none)
        material.base_color = {1, 1, 1, material.base_color.w};
    material.maps[Material::emissive_map] = take_map(entry, {"map_ke"});
    material.occlusion_map = take_map(entry, {"map_ao"});
    const Map normals = take_map(entry, {"norm", "map_kn", "map_bump", "bump"});
    material.maps[Material::normal_map] = normals;
    material.normal_scale = normals.bump_strength;
    const Map opacity = take_map(entry, {"map_d"});
    set_opacity_map(source, opacity, import_, {.channel = opacity.channel.value_or(ChannelSource::alpha_or_red)});
    const Map roughness = take_map(entry, {"map_pr", is_blender ? "map_ns" : ""});
    set_roughness_map(source, roughness, import_, {.channel = roughness.channel.value_or(0)});
    const Map metallic = take_map(entry, {"map_pm", is_blender ? "map_refl" : "", is_blender ? "refl" : ""});
    source.metallic.channel = metallic.channel.value_or(0);
    set_metallic_map(source, metallic, import_);
    for (const auto& [keyword, line] : entry.map_lines)
        import_.drop(fmt::format("maps of a material's {}", keyword.substr(0, 40)));
    settle_classic_material(source, import_);
    return source;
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

    return import_.add_material(convert(*entry));
}

}  // namespace leafbin
