// Lines and pictures that show what the culler did.
#pragma once

#include <epoxy/gl.h>

#include "leafbin/render_queue.h"

namespace leafbin {

/// Takes a point in clip space through the inverse of a view-projection matrix.
inline Vec3 unproject(const Mat4& back, Vec3 clip) {
    return transform_point(back, clip) / (dot(Vec3{back.m[3], back.m[7], back.m[11]}, clip) + back.m[15]);
}

class DebugDraw {
public:
    DebugDraw();
    DebugDraw(const DebugDraw&) = delete;
    DebugDraw& operator=(const DebugDraw&) = delete;
    ~DebugDraw();

    void add_loop(std::span<const Vec3> corners, const Mat4& model);
    void add_box(const Box& box, const Mat4& model);
    void add_frustum(const Camera& camera);
    /// Draws what has been added, dimly where it is hidden, and forgets it.
    void flush(const Camera& camera, Vec3 color);

    /// Every three corners are a solid triangle.
    void add_corner(Vec3 position, Vec3 color) { corners_.push_back({position, color}); }
    void flush_triangles(const Camera& camera);

    /// Fills the bottom right third of the picture with a view's occlusion buffer.
    void draw_depth(const View& view, const Camera& camera) const;

private:
    void add_edges(const std::array<Vec3, 8>& corners);

    /// Binds the program, and uploads vertices that start with their position.
    void begin(const Camera& camera, std::span<const std::byte> vertices, GLsizei stride) const;

    /// The two ends of each line.
    std::vector<Vec3> ends_;
    /// The position and the colour of each corner of the triangles.
    std::vector<std::array<Vec3, 2>> corners_;
    GLuint program_ = 0;
    GLuint vertex_array_ = 0;
    GLuint buffer_ = 0;
    GLuint texture_ = 0;
    GLuint framebuffer_ = 0;
};

}  // namespace leafbin
