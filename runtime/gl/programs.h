// The variants of the one surface shader, compiled as they are first needed.
#pragma once

#include <map>

#include "leafbin/gl.h"
#include "runtime/gl/gl_object.h"
#include "runtime/level/material_maps.h"

namespace leafbin {

/// OpenGL 3.3 promises 256 vectors of uniforms to a vertex shader, and an instance takes four.
inline constexpr std::size_t max_instances = 56;
/// An instance with a lightmap takes five vectors, so fewer fit.
inline constexpr std::size_t max_lightmapped_instances = 44;
inline constexpr std::size_t max_lights = 16;
/// The texture units of the lightmaps' irradiance and direction, which follow those of a material's maps.
inline constexpr GLuint first_lightmap_unit = map_count;

/// Where a surface gets its baked light from.
enum class Baking : std::uint8_t { unbaked, lightmaps, probes };

struct Program {
    GlObject object;
    /// The last frame whose camera and lights were set as this program's uniforms.
    std::uint64_t frame = 0;
    GLint view_projection = -1;
    GLint instances = -1;
    GLint outer_rows = -1;
    GLint map_rows = -1;
    GLint map_offsets = -1;
    GLint base_color = -1;
    GLint emissive = -1;
    GLint least_alpha = -1;
    GLint normal_map_turn = -1;
    GLint surface = -1;
    GLint occlusion_strength = -1;
    GLint stand_in_lights = -1;
    GLint eye = -1;
    GLint ambient = -1;
    GLint light_count = -1;
    GLint lights = -1;
    GLint lightmap_offsets = -1;
    GLint level_turn = -1;
    GLint baked_scales = -1;
    GLint probe_light = -1;
};

class Programs {
public:
    Result<Program*> get(const Material& material, const VertexLayout& layout, Shading shading, Baking baking);

private:
    /// The value of each of the shader's switches.
    using Variant = std::array<std::uint8_t, 10>;
    std::map<Variant, Program> programs_;
};

}  // namespace leafbin
