// A shader is a name and a block of commands. Each inner block is one pass of drawing, which Quake 3 calls a stage.
#include "compiler/import/map/shaders.h"

#include "compiler/import/map/tokens.h"
#include "compiler/support/text.h"

namespace leafbin {
namespace {

using Words = std::vector<std::string>;

// The longest command that is read is q3map_sun, with this many arguments.
constexpr std::size_t sun_arguments = 6;
// A larger number is a mistake, and counts as 0.
constexpr double largest_shader_number = 1e9;

// A command ends with its line.
Words read_command(Tokens& tokens) {
    Words words;
    for (const std::uint32_t line = tokens.line();
         tokens.line() == line && tokens.peek() != 0 && tokens.peek() != '{' && tokens.peek() != '}';)
        words.push_back(lower_case(tokens.name()));
    // Missing arguments then read as empty.
    words.resize(std::max<std::size_t>(words.size(), 1 + sun_arguments));
    return words;
}

double number_in(const std::string& word) {
    const double value = parse_real(word).value_or(0);
    return std::abs(value) < largest_shader_number ? value : 0;
}

void apply_parameter(const std::string& name, MapShader& shader) {
    if (name == "sky") shader.meaning = TextureMeaning::sky;
    if (name == "nodraw" || name == "fog") shader.meaning = TextureMeaning::nodraw;
    if (name == "water" || name == "slime" || name == "lava") shader.meaning = TextureMeaning::liquid;
    if (name == "trans" && !shader.meaning) shader.meaning = TextureMeaning::fence;
    if (name == "nonsolid") shader.is_solid = false;
}

void apply_command(const Words& words, MapShader& shader) {
    if (words[0] == "surfaceparm") apply_parameter(words[1], shader);
    if (words[0] == "qer_editorimage") shader.images.insert(shader.images.begin(), words[1]);
    if (words[0] == "cull") shader.two_sided = words[1] == "none" || words[1] == "disable" || words[1] == "twosided";
    if (words[0] == "q3map_surfacelight") shader.surface_light = std::max(number_in(words[1]), 0.0);
    if (words[0] == "q3map_sun" || words[0] == "q3map_sunext") {
        shader.sun.clear();
        for (std::size_t k = 1; k <= sun_arguments; ++k) shader.sun.push_back(number_in(words[k]));
    }
}

// Only the first pass is drawn over what is behind the surface, so it decides whether that shows.
void apply_pass_command(const Words& words, bool is_first, MapShader& shader) {
    if ((words[0] == "map" || words[0] == "clampmap") && !words[1].starts_with('$')) shader.images.push_back(words[1]);
    if (words[0] == "animmap") shader.images.push_back(words[2]);
    const bool blends = words[0] == "blendfunc" && !(words[1] == "gl_one" && words[2] == "gl_zero");
    if (!is_first || (!blends && words[0] != "alphafunc")) return;
    if (!shader.meaning) shader.meaning = TextureMeaning::fence;
    shader.is_translucent |= blends && words[1] != "blend" && words[1] != "gl_src_alpha";
}

MapShader read_shader(Tokens& tokens) {
    MapShader shader;
    tokens.expect('{');
    std::size_t passes = 0;
    for (std::size_t depth = 1; depth > 0;) {
        if (tokens.peek() == 0) tokens.refuse("\"}\"");
        if (tokens.take('{')) {
            ++depth;
            ++passes;
        } else if (tokens.take('}')) {
            --depth;
        } else if (depth == 1) {
            apply_command(read_command(tokens), shader);
        } else {
            apply_pass_command(read_command(tokens), passes == 1, shader);
        }
    }
    return shader;
}

}  // namespace

std::map<std::string, MapShader> read_shaders(Import& import, std::span<const Path> folders) {
    constexpr std::string_view prefix = "textures/";
    std::map<std::string, MapShader> shaders;
    for (const Path& folder : folders) {
        for (const Path& path : import.files.list(folder, ".shader")) {
            const MappedFile file = import.files.read(path);
            std::string converted;
            try {
                for (Tokens tokens(decode_text(as_text(file.bytes), converted)); tokens.peek() != 0;) {
                    const std::string name = lower_case(to_utf8(tokens.name()));
                    shaders.emplace(name.substr(name.starts_with(prefix) ? prefix.size() : 0), read_shader(tokens));
                }
            } catch (const Failure& failure) {
                import.warn(fmt::format("the rest of {} is left out: {}", path.string(), failure.what()));
            }
        }
    }
    return shaders;
}

}  // namespace leafbin
