// A whole renderer in one file, which docs/tutorial.md goes through. It links only leafbin::runtime, and draws a
// level's static triangles, instances and lightmaps from the plain data. To stay short, it leaves out nodes and normal
// maps.
//
//   renderer LEVEL.lfb              W, A, S and D walk, the arrow keys turn, and Space jumps
//   renderer LEVEL.lfb OUT.ppm      writes the first frame and exits
#include <epoxy/gl.h>
// GLFW must come after the OpenGL header.
#include <GLFW/glfw3.h>
#include <leafbin/mover.h>
#include <leafbin/view.h>

#include <cstdio>
#include <fstream>

namespace {

using leafbin::Vec3;

constexpr float walking_speed = 4;        // Metres a second.
constexpr float jumping_speed = 5;        // Metres a second.
constexpr float turning_speed = 2;        // Radians a second.
constexpr float gravity = 9.8F;           // Metres a second, each second.
constexpr float eye_height = 1.65F;       // Metres.
constexpr float field_of_view = 1.0472F;  // Radians, from the bottom of the picture to its top.

constexpr const char* vertex_shader = R"(#version 330 core
layout(location = 0) in vec3 position;
layout(location = 1) in vec4 normal;
layout(location = 2) in vec2 uv0;
layout(location = 3) in vec2 uv1;
layout(location = 4) in vec4 color;
layout(location = 5) in vec4 lightmap;
layout(location = 6) in mat3x4 instance_rows;
layout(location = 9) in vec4 instance_color;
layout(location = 10) in vec3 lightmap_offset;
uniform mat4 view_projection;
out vec4 both_uvs, tint, lightmap_place;
out float upness;

void main() {
    vec3 placed = vec4(position, 1) * instance_rows;
    gl_Position = view_projection * vec4(placed, 1);
    both_uvs = vec4(uv0, uv1);
    tint = instance_color * vec4(pow(color.rgb, vec3(2.2)), color.a);
    lightmap_place = lightmap / vec4(16, 16, 1, 16) + vec4(lightmap_offset, 0);
    upness = normalize(normal.xyz * mat3(instance_rows)).y;
})";

constexpr const char* fragment_shader = R"(#version 330 core
in vec4 both_uvs, tint, lightmap_place;
in float upness;
uniform sampler2D base_color_map, emissive_map;
uniform sampler2DArray irradiance;
uniform mat4x2 uv_matrices[2];
uniform vec2 uv_offsets[2];
uniform vec4 base_color;
uniform vec3 emissive;
uniform float alpha_cutoff, lux_per_unit, exposure;
uniform bool is_unlit;
out vec4 fragment;

vec3 lux() {
    vec3 place = lightmap_place.xyz;
    if (!gl_FrontFacing) place.x += lightmap_place.w;
    place.xy /= vec2(textureSize(irradiance, 0).xy);
    return texture(irradiance, place).rgb * lux_per_unit;
}

void main() {
    vec4 color = base_color * tint * texture(base_color_map, uv_matrices[0] * both_uvs + uv_offsets[0]);
    vec3 glow = emissive * texture(emissive_map, uv_matrices[1] * both_uvs + uv_offsets[1]).rgb;
    // A level that is not baked has no exposure, and gets an even light from above.
    vec3 light = exposure > 0.0 ? lux() * exposure / 3.14159 : vec3(0.5 + 0.3 * upness);
    // The tone curve is x^1.15 / (x^1.15 + 0.55), as in leafbin::gl. Use your own engine's instead.
    vec3 radiance = pow(color.rgb * light + glow * max(exposure, 1.0), vec3(1.15));
    fragment = is_unlit ? color : vec4(radiance / (radiance + 0.55), color.a);
    if (color.a < alpha_cutoff) discard;
})";

// What the vertex shader gets for each copy that it draws. Triangles that are not instances are drawn as one copy, in
// place.
struct Placement {
    leafbin::MeshInstance instance;
    Vec3 lightmap_offset;
};

const void* byte_offset(std::size_t bytes) {
    return reinterpret_cast<const void*>(bytes);  // NOLINT(performance-no-int-to-ptr): OpenGL takes offsets so.
}

void set_enabled(GLenum capability, bool is_on) {
    if (is_on) {
        glEnable(capability);
    } else {
        glDisable(capability);
    }
}

GLuint make_program() {
    const GLuint program = glCreateProgram();
    for (const auto& [shader_type, source] :
         {std::pair(GL_VERTEX_SHADER, vertex_shader), {GL_FRAGMENT_SHADER, fragment_shader}}) {
        const GLuint shader = glCreateShader(shader_type);
        glShaderSource(shader, 1, &source, nullptr);
        glCompileShader(shader);
        glAttachShader(program, shader);
    }
    glLinkProgram(program);
    return program;
}

GLuint make_buffer(GLenum target, std::span<const std::byte> bytes) {
    GLuint buffer = 0;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, std::ssize(bytes), bytes.data(), GL_STATIC_DRAW);
    return buffer;
}

GLuint upload_vertices(const leafbin::VertexBuffer& buffer, const leafbin::VertexLayout& layout, GLuint placements) {
    GLuint vertex_array = 0;
    glGenVertexArrays(1, &vertex_array);
    glBindVertexArray(vertex_array);
    make_buffer(GL_ELEMENT_ARRAY_BUFFER, buffer.indices);
    make_buffer(GL_ARRAY_BUFFER, buffer.vertices);
    const auto attribute = [&](GLuint location, std::uint32_t offset, GLint size, GLenum type,
                               GLboolean is_normalised) {
        if (offset == leafbin::none) return;
        glEnableVertexAttribArray(location);
        glVertexAttribPointer(location, size, type, is_normalised, static_cast<GLsizei>(layout.stride),
                              byte_offset(offset));
    };
    attribute(0, 0, 3, GL_FLOAT, GL_FALSE);
    attribute(1, layout.normal, 4, GL_INT_2_10_10_10_REV, GL_TRUE);
    attribute(2, layout.uv0, 2, GL_FLOAT, GL_FALSE);
    attribute(3, layout.uv1, 2, GL_FLOAT, GL_FALSE);
    attribute(4, layout.color, 4, GL_UNSIGNED_BYTE, GL_TRUE);
    attribute(5, layout.lightmap, 4, GL_UNSIGNED_SHORT, GL_FALSE);

    glBindBuffer(GL_ARRAY_BUFFER, placements);
    // Locations 6 to 10 change once for each instance: three rows of its matrix, its colour and its lightmap offset.
    for (GLuint k = 0; k < 5; ++k) {
        const std::size_t offset = k < 4 ? k * sizeof(leafbin::Vec4) : offsetof(Placement, lightmap_offset);
        glEnableVertexAttribArray(6 + k);
        glVertexAttribPointer(6 + k, k < 4 ? 4 : 3, GL_FLOAT, GL_FALSE, sizeof(Placement), byte_offset(offset));
        glVertexAttribDivisor(6 + k, 1);
    }
    return vertex_array;
}

// Decoding works on every device. To save memory, hand the compressed blocks in `mip.data` to the GPU instead.
GLuint upload_texture(const leafbin::Texture& texture) {
    GLuint name = 0;
    glGenTextures(1, &name);
    glBindTexture(GL_TEXTURE_2D, name);
    for (GLint index = 0; index < std::ssize(texture.mips); ++index) {
        const leafbin::Mip& mip = texture.mips[index];
        glTexImage2D(GL_TEXTURE_2D, index, texture.srgb ? GL_SRGB8_ALPHA8 : GL_RGBA8, static_cast<GLsizei>(mip.width),
                     static_cast<GLsizei>(mip.height), 0, GL_RGBA, GL_UNSIGNED_BYTE,
                     leafbin::decode_mip(texture.format, mip).data());
    }
    return name;
}

// All the lightmaps of a level have one size, so they are the array layers of one array texture.
void upload_lightmaps(std::span<const leafbin::Lightmap> lightmaps) {
    std::vector<std::byte> layers;
    for (const leafbin::Lightmap& lightmap : lightmaps)
        layers.insert(layers.end(), lightmap.irradiance.begin(), lightmap.irradiance.end());
    GLuint name = 0;
    glGenTextures(1, &name);
    glActiveTexture(GL_TEXTURE2);
    glBindTexture(GL_TEXTURE_2D_ARRAY, name);
    glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_RGB9_E5, static_cast<GLsizei>(lightmaps[0].width),
                 static_cast<GLsizei>(lightmaps[0].height), static_cast<GLsizei>(lightmaps.size()), 0, GL_RGB,
                 GL_UNSIGNED_INT_5_9_9_9_REV, layers.data());
    glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
}

// Its OpenGL objects last as long as the program does.
class LevelRenderer {
public:
    explicit LevelRenderer(const leafbin::Level& level) : level_(level), view_(level) {
        for (const leafbin::VertexBuffer& buffer : level.vertex_buffers())
            vertex_arrays_.push_back(upload_vertices(buffer, level.vertex_layout(), placement_buffer_));
        for (const leafbin::Texture& texture : level.textures()) textures_.push_back(upload_texture(texture));
        constexpr std::uint32_t white = 0xFFFF'FFFF;
        white_ = upload_texture({.mips = {{1, 1, std::as_bytes(std::span(&white, 1))}}});

        glUseProgram(program_);
        glUniform1i(uniform("emissive_map"), 1);
        glUniform1i(uniform("irradiance"), 2);
        glUniform1f(uniform("exposure"), level.exposure());
        if (level.exposure() > 0) {
            upload_lightmaps(level.lightmaps());
            glUniform1f(uniform("lux_per_unit"), level.lightmaps()[0].lux_per_unit);
        }
        glEnable(GL_FRAMEBUFFER_SRGB);
        glEnable(GL_DEPTH_TEST);
        glDepthFunc(GL_LEQUAL);
        glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    }

    void draw_frame(const leafbin::Camera& camera) {
        glViewport(0, 0, static_cast<GLsizei>(camera.width), static_cast<GLsizei>(camera.height));
        glDepthMask(GL_TRUE);
        glClearColor(0.23F, 0.4F, 0.67F, 1);
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        glUniformMatrix4fv(uniform("view_projection"), 1, GL_FALSE, camera.view_projection.m.data());

        view_.cull(camera);
        for (const leafbin::ViewDraw& draw : view_.draw_list()) {
            bind_material(level_.materials()[draw.material]);
            glFrontFace(draw.is_mirrored ? GL_CW : GL_CCW);
            upload_placements(draw.instances);
            draw_batches(draw.batches);
        }
    }

private:
    GLint uniform(const char* name) const { return glGetUniformLocation(program_, name); }

    void upload_placements(std::span<const std::uint32_t> instances) {
        placements_.clear();
        for (const std::uint32_t index : instances) {
            const Vec3 lightmap_offset = level_.lightmaps().empty() ? Vec3{} : level_.lightmap_offsets()[index];
            placements_.push_back({level_.instances()[index], lightmap_offset});
        }
        if (instances.empty()) placements_.emplace_back();
        glBindBuffer(GL_ARRAY_BUFFER, placement_buffer_);
        glBufferData(GL_ARRAY_BUFFER, std::ssize(std::as_bytes(std::span(placements_))), placements_.data(),
                     GL_STREAM_DRAW);
    }

    void draw_batches(std::span<const leafbin::Batch> batches) const {
        const std::size_t index_size = level_.index_bits() / 8;
        for (const leafbin::Batch& batch : batches) {
            const leafbin::Bin& bin = level_.bins()[batch.bin];
            glBindVertexArray(vertex_arrays_[bin.vertex_buffer]);
            glDrawElementsInstanced(GL_TRIANGLES, static_cast<GLsizei>(batch.index_count),
                                    index_size == 2 ? GL_UNSIGNED_SHORT : GL_UNSIGNED_INT,
                                    byte_offset((bin.first_index + batch.first_index) * index_size),
                                    static_cast<GLsizei>(placements_.size()));
        }
    }

    void bind_material(const leafbin::Material& material) const {
        const bool is_blended = material.alpha == leafbin::AlphaMode::blend;
        set_enabled(GL_BLEND, is_blended);
        set_enabled(GL_CULL_FACE, !material.two_sided);
        glDepthMask(is_blended ? GL_FALSE : GL_TRUE);
        glUniform4fv(uniform("base_color"), 1, &material.base_color.x);
        glUniform3fv(uniform("emissive"), 1, &material.emissive.x);
        glUniform1f(uniform("alpha_cutoff"), material.alpha == leafbin::AlphaMode::mask ? material.alpha_cutoff : 0);
        glUniform1i(uniform("is_unlit"), material.unlit ? 1 : 0);
        // This is what the shader gets if the level has no vertex colours.
        glVertexAttrib4f(4, 1, 1, 1, 1);
        bind_map(0, material.maps[leafbin::Material::base_color_map]);
        bind_map(1, material.maps[leafbin::Material::emissive_map]);
    }

    void bind_map(GLuint unit, const leafbin::TextureMap& map) const {
        constexpr std::array<GLint, 3> wraps{GL_REPEAT, GL_CLAMP_TO_EDGE, GL_MIRRORED_REPEAT};
        glActiveTexture(GL_TEXTURE0 + unit);
        glBindTexture(GL_TEXTURE_2D, map.texture == leafbin::none ? white_ : textures_[map.texture]);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, wraps[static_cast<std::size_t>(map.wrap_u)]);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, wraps[static_cast<std::size_t>(map.wrap_v)]);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER,
                        map.mag_filter == leafbin::Filter::nearest ? GL_NEAREST : GL_LINEAR);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
        // The matrix picks one of the two sets of texture coordinates, and scales and rotates it.
        std::array<leafbin::Vec2, 4> columns{};
        const std::size_t first = map.uv_set == 0 ? 0 : 2;
        columns[first] = {map.scale.x * std::cos(map.rotation), -map.scale.x * std::sin(map.rotation)};
        columns[first + 1] = {map.scale.y * std::sin(map.rotation), map.scale.y * std::cos(map.rotation)};
        glUniformMatrix4x2fv(uniform(unit == 0 ? "uv_matrices[0]" : "uv_matrices[1]"), 1, GL_FALSE, &columns[0].x);
        glUniform2fv(uniform(unit == 0 ? "uv_offsets[0]" : "uv_offsets[1]"), 1, &map.offset.x);
    }

    leafbin::Level level_;
    leafbin::View view_;
    GLuint program_ = make_program();
    GLuint placement_buffer_ = make_buffer(GL_ARRAY_BUFFER, {});
    GLuint white_ = 0;
    std::vector<GLuint> vertex_arrays_;
    std::vector<GLuint> textures_;
    std::vector<Placement> placements_;
};

// The marker named "start", or a brush map's start. Without either, the player drops in from above the middle.
leafbin::Mat4 start_of(const leafbin::Level& level) {
    std::vector<leafbin::Mat4> in_level;
    for (const leafbin::NodeDesc& node : level.nodes()) {
        const leafbin::Mat4 parent = node.parent == leafbin::none ? leafbin::Mat4{} : in_level[node.parent];
        in_level.push_back(parent * leafbin::to_matrix(node.transform));
        if (node.name == "start" || node.name == "info_player_start") return in_level.back();
    }
    return leafbin::to_matrix({{level.bounds().center().x, level.bounds().max.y, level.bounds().center().z}});
}

class Player {
public:
    explicit Player(const leafbin::Mat4& start) : yaw_(std::atan2(-start.column(2).x, start.column(2).z)) {
        body_.teleport(start.column(3));
    }

    void walk(GLFWwindow* window, const leafbin::Level& level, float seconds) {
        const auto held = [&](int key) { return glfwGetKey(window, key) == GLFW_PRESS ? 1.0F : 0.0F; };
        yaw_ += (held(GLFW_KEY_RIGHT) - held(GLFW_KEY_LEFT)) * turning_speed * seconds;
        const Vec3 wish = forward() * (held(GLFW_KEY_W) - held(GLFW_KEY_S)) +
                          cross(forward(), Vec3{0, 1, 0}) * (held(GLFW_KEY_D) - held(GLFW_KEY_A));
        if (body_.ground()) rising_speed_ = jumping_speed * held(GLFW_KEY_SPACE);
        if (body_.hit_ceiling()) rising_speed_ = 0;
        rising_speed_ -= gravity * seconds;
        body_.move(level, (normalize(wish) * walking_speed + Vec3{0, rising_speed_, 0}) * seconds);
    }

    leafbin::Camera camera(int width, int height) const {
        const Vec3 eye = body_.feet() + Vec3{0, eye_height, 0};
        const float aspect = static_cast<float>(width) / static_cast<float>(height);
        return {leafbin::perspective(field_of_view, aspect, 0.1F, 1000) * leafbin::look_at(eye, eye + forward()),
                static_cast<std::uint32_t>(width), static_cast<std::uint32_t>(height)};
    }

private:
    Vec3 forward() const { return {std::sin(yaw_), 0, -std::cos(yaw_)}; }

    leafbin::Mover body_;
    float yaw_;
    float rising_speed_ = 0;
};

bool save_picture(const char* path, int width, int height) {
    std::ofstream file(path, std::ios::binary);
    file << "P6\n" << width << ' ' << height << "\n255\n";
    std::vector<char> row(std::size_t{3} * width);
    glDisable(GL_FRAMEBUFFER_SRGB);
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    for (int y = height - 1; y >= 0; --y) {
        glReadPixels(0, y, width, 1, GL_RGB, GL_UNSIGNED_BYTE, row.data());
        file.write(row.data(), std::ssize(row));
    }
    return file.flush().good();
}

GLFWwindow* open_window() {
    if (glfwInit() == GLFW_FALSE) return nullptr;
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_OPENGL_FORWARD_COMPAT, GLFW_TRUE);
    glfwWindowHint(GLFW_SRGB_CAPABLE, GLFW_TRUE);
    GLFWwindow* window = glfwCreateWindow(960, 540, "My renderer", nullptr, nullptr);
    glfwMakeContextCurrent(window);
    return window;
}

int complain(const std::string& problem) {
    std::fprintf(stderr, "renderer: %s\n", problem.c_str());
    return 1;
}

}  // namespace

int main(int argc, char** argv) {
    if (argc < 2) return complain("give it a compiled level");
    const leafbin::Result<leafbin::Level> level = leafbin::Level::open(argv[1]);
    if (!level) return complain(level.error().message);
    GLFWwindow* window = open_window();
    if (window == nullptr) return complain("cannot open a window with OpenGL 3.3");

    // A key that is pressed and let go within one frame still counts.
    glfwSetInputMode(window, GLFW_STICKY_KEYS, GLFW_TRUE);
    LevelRenderer renderer(*level);
    Player player(start_of(*level));
    for (double last_time = glfwGetTime(); glfwWindowShouldClose(window) == GLFW_FALSE; glfwPollEvents()) {
        int width = 0;
        int height = 0;
        glfwGetFramebufferSize(window, &width, &height);
        renderer.draw_frame(player.camera(std::max(width, 1), std::max(height, 1)));
        if (argc > 2)
            return save_picture(argv[2], width, height) ? 0 : complain(std::string("cannot write ") + argv[2]);
        glfwSwapBuffers(window);
        const double now = glfwGetTime();
        player.walk(window, *level, static_cast<float>(std::min(now - last_time, 0.1)));
        last_time = now;
        if (glfwGetKey(window, GLFW_KEY_ESCAPE) == GLFW_PRESS) break;
    }
    return 0;
}
