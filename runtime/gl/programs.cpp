#include "runtime/gl/programs.h"

#include "embedded/fragment_shader.h"
#include "embedded/vertex_shader.h"

namespace leafbin {
namespace {

constexpr std::array switch_names{"BASE_COLOR_MAP", "EMISSIVE_MAP",  "METALLIC_ROUGHNESS_MAP",
                                  "NORMAL_MAP",     "OCCLUSION_MAP", "VERTEX_COLORS",
                                  "MASKED",         "TANGENTS",      "SHADING",
                                  "BAKING"};
// The shader's SHADING switch takes the values of Shading, and this further one for an unlit material.
constexpr std::uint8_t unlit_shading = 5;
static_assert(unlit_shading == static_cast<int>(Shading::texels) + 1);

Result<Program> link(const std::string& preamble) {
    Program program{{glCreateProgram(), [](GLuint name) { glDeleteProgram(name); }}};
    const GLuint name = program.object.name();
    std::string log(2048, '\0');
    GLsizei log_size = 0;
    for (const auto& [shader_type, body] : {std::pair(GL_VERTEX_SHADER, embedded::vertex_shader),
                                            std::pair(GL_FRAGMENT_SHADER, embedded::fragment_shader)}) {
        const GlObject shader(glCreateShader(shader_type), [](GLuint own) { glDeleteShader(own); });
        const std::string source = preamble + std::string(body);
        const char* text = source.c_str();
        glShaderSource(shader.name(), 1, &text, nullptr);
        glCompileShader(shader.name());
        glAttachShader(name, shader.name());
        if (log_size == 0) glGetShaderInfoLog(shader.name(), static_cast<GLsizei>(log.size()), &log_size, log.data());
    }
    glLinkProgram(name);
    GLint linked = GL_FALSE;
    glGetProgramiv(name, GL_LINK_STATUS, &linked);
    if (log_size == 0) glGetProgramInfoLog(name, static_cast<GLsizei>(log.size()), &log_size, log.data());
    if (linked == GL_FALSE)
        return Error{ErrorCode::graphics,
                     "OpenGL cannot build a shader (it needs version 3.3): " + log.substr(0, log_size)};

    for (const auto& [location, uniform] : {std::pair(&program.view_projection, "view_projection"),
                                            {&program.instances, "instances"},
                                            {&program.outer_rows, "outer_rows"},
                                            {&program.map_rows, "map_rows"},
                                            {&program.map_offsets, "map_offsets"},
                                            {&program.base_color, "base_color"},
                                            {&program.emissive, "emissive"},
                                            {&program.least_alpha, "least_alpha"},
                                            {&program.normal_map_turn, "normal_map_turn"},
                                            {&program.surface, "surface"},
                                            {&program.occlusion_strength, "occlusion_strength"},
                                            {&program.stand_in_lights, "stand_in_lights"},
                                            {&program.eye, "eye"},
                                            {&program.ambient, "ambient"},
                                            {&program.light_count, "light_count"},
                                            {&program.lights, "lights"},
                                            {&program.lightmap_offsets, "lightmap_offsets"},
                                            {&program.level_turn, "level_turn"},
                                            {&program.baked_scales, "baked_scales"},
                                            {&program.probe_light, "probe_light"}}) {
        *location = glGetUniformLocation(name, uniform);
    }
    GLint current = 0;
    glGetIntegerv(GL_CURRENT_PROGRAM, &current);
    glUseProgram(name);
    glUniform1iv(glGetUniformLocation(name, "maps"), map_count, std::array<GLint, map_count>{0, 1, 2, 3, 4}.data());
    glUniform1iv(glGetUniformLocation(name, "lightmaps"), 2,
                 std::array<GLint, 2>{first_lightmap_unit, first_lightmap_unit + 1}.data());
    // A program that the engine had deleted went away when it stopped being current.
    glUseProgram(glIsProgram(current) == GL_TRUE ? current : 0);
    return program;
}

}  // namespace

Result<Program*> Programs::get(const Material& material, const VertexLayout& layout, Shading shading, Baking baking) {
    const bool is_plain = shading != Shading::lit;
    const auto has = [&](std::size_t map) {
        return maps_of(material)[map]->texture != none &&
               (map == Material::base_color_map || (!is_plain && !material.unlit));
    };
    static_assert(std::tuple_size_v<Variant> == switch_names.size());
    const Variant variant{has(Material::base_color_map),
                          has(Material::emissive_map),
                          has(Material::metallic_roughness_map),
                          has(Material::normal_map),
                          has(occlusion_map),
                          layout.color != none && !is_plain,
                          material.alpha == AlphaMode::mask,
                          has(Material::normal_map) && layout.tangent != none,
                          material.unlit && !is_plain ? unlit_shading : static_cast<std::uint8_t>(shading),
                          static_cast<std::uint8_t>(baking)};
    if (const auto known = programs_.find(variant); known != programs_.end()) return &known->second;

    std::string preamble = "#version 330 core\n";
    const auto define = [&](const char* name, std::size_t value) {
        preamble.append("#define ").append(name).append(" ").append(std::to_string(value)).append("\n");
    };
    define("MAX_INSTANCES", baking == Baking::lightmaps ? max_lightmapped_instances : max_instances);
    define("MAX_LIGHTS", max_lights);
    for (std::size_t k = 0; k < variant.size(); ++k) define(switch_names[k], variant[k]);
    Result<Program> program = link(preamble);
    if (!program) return program.error();
    return &programs_.emplace(variant, std::move(*program)).first->second;
}

}  // namespace leafbin
