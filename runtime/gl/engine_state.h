// Sets aside OpenGL state that an engine may have left behind, and that would spoil an upload or a draw. Each class
// puts the engine's values back when it is destroyed.
#pragma once

#include <epoxy/gl.h>

#include <array>

namespace leafbin {

/// While this exists, pixels are read tightly packed from ordinary memory. The bindings that uploads use come back too.
class PlainUnpacking {
public:
    PlainUnpacking();
    PlainUnpacking(const PlainUnpacking&) = delete;
    PlainUnpacking& operator=(const PlainUnpacking&) = delete;
    ~PlainUnpacking();

private:
    std::array<GLint, 8> settings_{};
    GLint unpack_buffer_ = 0;
    GLint array_buffer_ = 0;
    GLint vertex_array_ = 0;
    GLint texture_ = 0;
};

/// While this exists, the features that would drop, restart or recolour Leafbin's triangles are off.
class PlainRasterising {
public:
    PlainRasterising();
    PlainRasterising(const PlainRasterising&) = delete;
    PlainRasterising& operator=(const PlainRasterising&) = delete;
    ~PlainRasterising();

private:
    std::array<bool, 12> was_on_{};
};

}  // namespace leafbin
