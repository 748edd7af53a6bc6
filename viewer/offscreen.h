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

    /// Binds the canvas at this size, and clears it. It gets `samples` samples a pixel, or as many as the device has.
    std::optional<Error> begin(std::uint32_t width, std::uint32_t height, Rgb8 background, int samples = 1);
    /// Averages the samples of each pixel, and binds the result. After multisampling, call it before the functions
    /// below.
    void resolve() const;
    /// Returns the picture, with its top row first.
    std::vector<Rgb8> pixels() const;
    std::optional<Error> save_png(const std::filesystem::path& path) const;
    /// Copies it to the window, which it leaves bound.
    void present() const;

private:
    struct Target {
        GLuint framebuffer = 0;
        /// Colour, and depth.
        std::array<GLuint, 2> storage{};
    };

    void allocate(const Target& target, GLsizei samples) const;

    Target plain_;
    Target multisampled_;
    int samples_ = 1;
    GLsizei width_ = 0;
    GLsizei height_ = 0;
};

}  // namespace leafbin
