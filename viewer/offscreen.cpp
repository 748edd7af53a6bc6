#include "viewer/offscreen.h"

// Windows and macOS have no EGL, so there a window that is never shown holds the context.
#if defined(_WIN32) || defined(__APPLE__)
#define LEAFBIN_HIDDEN_WINDOW
#include "viewer/glfw_window.h"
#else
#include <epoxy/egl.h>
#endif

#include <algorithm>
#include <utility>

#include "compiler/support/os.h"
#include "compiler/support/png.h"

namespace leafbin {
namespace {

#ifdef LEAFBIN_HIDDEN_WINDOW

bool start_on_any_platform() {
    if (glfwInit() == GLFW_FALSE) return false;
    glfwWindowHint(GLFW_VISIBLE, GLFW_FALSE);
    return open_gl_window(1, 1) != nullptr;
}

#else

bool make_current_on(EGLDisplay display) {
    if (display == EGL_NO_DISPLAY || eglInitialize(display, nullptr, nullptr) == EGL_FALSE ||
        eglBindAPI(EGL_OPENGL_API) == EGL_FALSE)
        return false;
    constexpr std::array<EGLint, 7> wanted{
        EGL_CONTEXT_MAJOR_VERSION,           3,       EGL_CONTEXT_MINOR_VERSION, 3, EGL_CONTEXT_OPENGL_PROFILE_MASK,
        EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT, EGL_NONE};
    EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, wanted.data());
    return context != EGL_NO_CONTEXT && eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context) == EGL_TRUE;
}

bool start_on_any_platform() {
    if (!epoxy_has_egl()) return false;
    if (epoxy_has_egl_extension(EGL_NO_DISPLAY, "EGL_MESA_platform_surfaceless") &&
        make_current_on(eglGetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, nullptr))) {
        return true;
    }
    return make_current_on(eglGetDisplay(EGL_DEFAULT_DISPLAY));
}

#endif

}  // namespace

std::optional<Error> start_headless_gl() {
    static const bool started = start_on_any_platform();
    if (started) return std::nullopt;
    return Error{ErrorCode::graphics,
                 "cannot start OpenGL 3.3: install a driver, such as Debian's libegl-mesa0 with libgl1-mesa-dri"};
}

Canvas::Canvas() {
    for (Target* target : {&plain_, &multisampled_}) {
        glGenFramebuffers(1, &target->framebuffer);
        glGenRenderbuffers(2, target->storage.data());
    }
}

Canvas::~Canvas() {
    for (const Target* target : {&plain_, &multisampled_}) {
        glDeleteFramebuffers(1, &target->framebuffer);
        glDeleteRenderbuffers(2, target->storage.data());
    }
}

void Canvas::allocate(const Target& target, GLsizei samples) const {
    glBindFramebuffer(GL_FRAMEBUFFER, target.framebuffer);
    for (const std::size_t k : {0, 1}) {
        glBindRenderbuffer(GL_RENDERBUFFER, target.storage[k]);
        glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, k == 0 ? GL_SRGB8_ALPHA8 : GL_DEPTH_COMPONENT32F,
                                         width_, height_);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, k == 0 ? GL_COLOR_ATTACHMENT0 : GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER,
                                  target.storage[k]);
    }
}

std::optional<Error> Canvas::begin(std::uint32_t width, std::uint32_t height, Rgb8 background, int samples) {
    if (std::cmp_not_equal(width, width_) || std::cmp_not_equal(height, height_) || samples != samples_) {
        width_ = static_cast<GLsizei>(width);
        height_ = static_cast<GLsizei>(height);
        samples_ = samples;
        GLint most_samples = 0;
        glGetIntegerv(GL_MAX_SAMPLES, &most_samples);
        allocate(plain_, 0);
        if (samples > 1) allocate(multisampled_, std::min(samples, most_samples));
    }
    glBindFramebuffer(GL_FRAMEBUFFER, (samples > 1 ? multisampled_ : plain_).framebuffer);
    if (glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE) {
        return Error{ErrorCode::graphics,
                     "OpenGL cannot make an image of " + std::to_string(width) + "x" + std::to_string(height)};
    }
    // Without the sRGB conversion, the background gets exactly these bytes.
    glDisable(GL_FRAMEBUFFER_SRGB);
    glViewport(0, 0, width_, height_);
    const auto unit = [&](std::size_t channel) { return static_cast<float>(background[channel]) / 255; };
    glClearColor(unit(0), unit(1), unit(2), 1);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    return std::nullopt;
}

void Canvas::resolve() const {
    if (samples_ == 1) return;
    // With the sRGB conversion on, it is the light that is averaged and not its encoding.
    glEnable(GL_FRAMEBUFFER_SRGB);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, multisampled_.framebuffer);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, plain_.framebuffer);
    glBlitFramebuffer(0, 0, width_, height_, 0, 0, width_, height_, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, plain_.framebuffer);
}

std::vector<Rgb8> Canvas::pixels() const {
    std::vector<Rgb8> image(static_cast<std::size_t>(width_) * height_);
    glBindFramebuffer(GL_FRAMEBUFFER, plain_.framebuffer);
    glDisable(GL_FRAMEBUFFER_SRGB);
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glReadPixels(0, 0, width_, height_, GL_RGB, GL_UNSIGNED_BYTE, image.data());
    const auto row = [&](std::ptrdiff_t y) { return image.begin() + y * width_; };
    for (GLsizei y = 0; y < height_ / 2; ++y) std::swap_ranges(row(y), row(y + 1), row(height_ - 1 - y));
    return image;
}

std::optional<Error> Canvas::save_png(const std::filesystem::path& path) const {
    const std::vector<Rgb8> image = pixels();
    return replace_file(path, encode_png(width_, height_, std::as_bytes(std::span(image))));
}

void Canvas::present() const {
    glDisable(GL_FRAMEBUFFER_SRGB);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, plain_.framebuffer);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, width_, height_, 0, 0, width_, height_, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

}  // namespace leafbin
