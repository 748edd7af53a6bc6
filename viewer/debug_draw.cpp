#include "viewer/debug_draw.h"

#include "leafbin/debug.h"

namespace leafbin {
namespace {

// The small step toward the camera keeps a line from fighting the surface that it outlines.
constexpr const char* line_vertex_shader = R"(#version 330 core
layout(location = 0) in vec3 position;
layout(location = 1) in vec4 vertex_color;
uniform mat4 view_projection;
out vec4 color;
void main() {
    gl_Position = view_projection * vec4(position, 1) - vec4(0, 0, 0.001, 0);
    color = vertex_color;
})";

constexpr const char* line_fragment_shader = R"(#version 330 core
in vec4 color;
out vec4 fragment;
void main() { fragment = color; })";

}  // namespace

DebugDraw::DebugDraw() : program_(glCreateProgram()) {
    for (const auto& [shader_type, source] :
         {std::pair(GL_VERTEX_SHADER, line_vertex_shader), std::pair(GL_FRAGMENT_SHADER, line_fragment_shader)}) {
        const GLuint shader = glCreateShader(shader_type);
        glShaderSource(shader, 1, &source, nullptr);
        glCompileShader(shader);
        glAttachShader(program_, shader);
        glDeleteShader(shader);
    }
    glLinkProgram(program_);
    glGenVertexArrays(1, &vertex_array_);
    glGenBuffers(1, &buffer_);
    glGenTextures(1, &texture_);
    glGenFramebuffers(1, &framebuffer_);
}

DebugDraw::~DebugDraw() {
    glDeleteProgram(program_);
    glDeleteVertexArrays(1, &vertex_array_);
    glDeleteBuffers(1, &buffer_);
    glDeleteTextures(1, &texture_);
    glDeleteFramebuffers(1, &framebuffer_);
}

void DebugDraw::add_loop(std::span<const Vec3> corners, const Mat4& model) {
    for (std::size_t k = 0; k < corners.size(); ++k) {
        ends_.insert(ends_.end(),
                     {transform_point(model, corners[k]), transform_point(model, corners[(k + 1) % corners.size()])});
    }
}

void DebugDraw::add_edges(const std::array<Vec3, 8>& corners) {
    for (unsigned k = 0; k < 8; ++k) {
        for (const unsigned axis : {1U, 2U, 4U}) {
            if ((k & axis) == 0) ends_.insert(ends_.end(), {corners[k], corners[k | axis]});
        }
    }
}

void DebugDraw::add_box(const Box& box, const Mat4& model) {
    std::array<Vec3, 8> corners;
    for (unsigned k = 0; k < 8; ++k) corners[k] = transform_point(model, box.corner(k));
    add_edges(corners);
}

void DebugDraw::add_frustum(const Camera& camera) {
    const Mat4 back = inverse(camera.view_projection);
    std::array<Vec3, 8> corners;
    // Just short of the far plane, which may be at infinity.
    for (unsigned k = 0; k < 8; ++k) corners[k] = unproject(back, Box{{-1, -1, -1}, {1, 1, 0.9999F}}.corner(k));
    add_edges(corners);
}

void DebugDraw::begin(const Camera& camera, std::span<const std::byte> vertices, GLsizei stride) const {
    glUseProgram(program_);
    glUniformMatrix4fv(glGetUniformLocation(program_, "view_projection"), 1, GL_FALSE, camera.view_projection.m.data());
    glBindVertexArray(vertex_array_);
    glBindBuffer(GL_ARRAY_BUFFER, buffer_);
    glBufferData(GL_ARRAY_BUFFER, std::ssize(vertices), vertices.data(), GL_STREAM_DRAW);
    glEnableVertexAttribArray(0);
    glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, stride, nullptr);
}

void DebugDraw::flush_triangles(const Camera& camera) {
    if (corners_.empty()) return;
    begin(camera, std::as_bytes(std::span(corners_)), 2 * sizeof(Vec3));
    glEnableVertexAttribArray(1);
    // NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes an offset into a buffer as a pointer.
    glVertexAttribPointer(1, 3, GL_FLOAT, GL_FALSE, 2 * sizeof(Vec3), reinterpret_cast<const void*>(sizeof(Vec3)));
    glDisable(GL_CULL_FACE);
    glDepthFunc(GL_LEQUAL);
    glDrawArrays(GL_TRIANGLES, 0, static_cast<GLsizei>(corners_.size()));
    glDisableVertexAttribArray(1);
    corners_.clear();
}

void DebugDraw::flush(const Camera& camera, Vec3 color) {
    if (ends_.empty()) return;
    begin(camera, std::as_bytes(std::span(ends_)), sizeof(Vec3));
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    glDepthMask(GL_FALSE);
    for (const auto& [test, alpha] : {std::pair(GL_GREATER, 0.06F), std::pair(GL_LEQUAL, 1.0F)}) {
        glDepthFunc(test);
        glVertexAttrib4f(1, color.x, color.y, color.z, alpha);
        glDrawArrays(GL_LINES, 0, static_cast<GLsizei>(ends_.size()));
    }
    glDepthMask(GL_TRUE);
    glDisable(GL_BLEND);
    ends_.clear();
}

void DebugDraw::draw_depth(const View& view, const Camera& camera) const {
    const std::vector<float> nearness = occlusion_image(view);
    const float nearest = std::ranges::max(nearness);
    std::vector<std::array<std::uint8_t, 4>> image;
    for (const float value : nearness) {
        const auto grey = static_cast<std::uint8_t>(value > 0 ? 30 + 225 * std::sqrt(value / nearest) : 0);
        image.push_back({grey, grey, value > 0 ? grey : std::uint8_t{90}, 255});
    }
    const auto side = [](std::uint32_t pixels) { return static_cast<GLint>(pixels); };
    glBindTexture(GL_TEXTURE_2D, texture_);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, side(view.camera().width), side(view.camera().height), 0, GL_RGBA,
                 GL_UNSIGNED_BYTE, image.data());
    glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer_);
    glFramebufferTexture2D(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture_, 0);
    glDisable(GL_FRAMEBUFFER_SRGB);
    glBlitFramebuffer(0, 0, side(view.camera().width), side(view.camera().height), side(camera.width * 2 / 3), 0,
                      side(camera.width), side(camera.height / 3), GL_COLOR_BUFFER_BIT, GL_LINEAR);
}

}  // namespace leafbin
