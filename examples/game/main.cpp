// A stand-in engine: it plays three frames with no window, and fails unless they show both level and sky.
#include <epoxy/egl.h>
#include <epoxy/gl.h>

#include <cstdio>
#include <vector>

#include "engine.h"

Engine::Engine() {
    const std::array<EGLint, 9> format{
        EGL_BUFFER_SIZE, 24, EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT,
        EGL_DEPTH_SIZE,  24, EGL_NONE};
    const std::array<EGLint, 7> size{
        EGL_WIDTH,         static_cast<EGLint>(width), EGL_HEIGHT, static_cast<EGLint>(height),
        EGL_GL_COLORSPACE, EGL_GL_COLORSPACE_SRGB,     EGL_NONE};
    const std::array<EGLint, 5> version{EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 3, EGL_NONE};
    EGLDisplay display = eglGetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr);
    EGLConfig config = nullptr;
    EGLint configs = 0;
    eglInitialize(display, nullptr, nullptr);
    eglBindAPI(EGL_OPENGL_API);
    eglChooseConfig(display, format.data(), &config, 1, &configs);
    EGLSurface surface = eglCreatePbufferSurface(display, config, size.data());
    if (surface == EGL_NO_SURFACE ||
        eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, nullptr, version.data())) ==
            EGL_FALSE)
        report("there is no OpenGL");
}

bool Engine::next_frame() {
    if (failed_ || frames_ == 3) return false;
    ++frames_;
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    eye.x += 0.5F;
    return true;
}

void Engine::report(const char* problem) {
    std::fprintf(stderr, "game: %s\n", problem);
    failed_ = true;
}

int Engine::exit_code() const {
    if (failed_) return 1;
    std::vector<float> depths(std::size_t{width} * height);
    glReadPixels(0, 0, static_cast<GLsizei>(width), static_cast<GLsizei>(height), GL_DEPTH_COMPONENT, GL_FLOAT,
                 depths.data());
    const auto drawn = std::ranges::count_if(depths, [](float depth) { return depth < 0.9999F; });
    std::printf("the level covers %td of %zu pixels\n", drawn, depths.size());
    return drawn > 0 && drawn < std::ssize(depths) ? 0 : 1;
}

int main(int argc, char** argv) {
    Engine engine;
    play(engine, argc > 1 ? argv[1] : "yard.lfb");
    return engine.exit_code();
}
