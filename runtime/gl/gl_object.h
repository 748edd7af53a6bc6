// Ties the life of an OpenGL object to that of a C++ one.
#pragma once

#include <epoxy/gl.h>

#include <utility>

namespace leafbin {

/// Owns the name of one OpenGL object.
class GlObject {
public:
    using Release = void (*)(GLuint);

    GlObject() = default;
    GlObject(GLuint name, Release release) : name_(name), release_(release) {}
    GlObject(GlObject&& other) noexcept { *this = std::move(other); }
    GlObject& operator=(GlObject&& other) noexcept {
        std::swap(name_, other.name_);
        std::swap(release_, other.release_);
        return *this;
    }
    ~GlObject() {
        if (name_ != 0) release_(name_);
    }

    /// `generate` is a glGen function.
    static GlObject make(void (*generate)(GLsizei, GLuint*), Release release) {
        GLuint name = 0;
        generate(1, &name);
        return {name, release};
    }

    GLuint name() const { return name_; }

private:
    GLuint name_ = 0;
    Release release_ = nullptr;
};

}  // namespace leafbin
