// Drawing without a display.
#pragma once

#include <epoxy/gl.h>

#include <array>
#include <filesystem>
#include <optional>
#include <vector>

#include "leafbin/result.h"

namespace leafbin {

using Rgb8 = std::array<std::uint8_t, 3>;

/// Makes an OpenGL 3.3 context current through EGL, for the rest of the process.
std::optional<Error> start_headless_gl();

/// An sRGB framebuffer with depth.
class Canvas {
public:
    Canvas();
    Canvas(const Canvas&) = delete;
    Canvas& operator=(const Canvas&) = delete;
    ~Canvas();

    /// Binds it, at this size, and clears it.
    std::optional<Error> begin(std::uint32_t width, std::uint32_t height, Rgb8 background);
    /// Top row first.
    std::vector<Rgb8> pixels() const;
    std::optional<Error> save_png(const std::filesystem::path& path) const;
    /// Copies it to the window, which it leaves bound.
    void present() const;

private:
    GLuint framebuffer_ = 0;
    std::array<GLuint, 2> storage_{};
    GLsizei width_ = 0;
    GLsizei height_ = 0;
};

}  // namespace leafbin
