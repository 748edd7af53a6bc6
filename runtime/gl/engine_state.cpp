#include "runtime/gl/engine_state.h"

#include <utility>

namespace leafbin {
namespace {

// The settings that affect how OpenGL reads pixels, each with its default value. Compressed uploads ignore them all
// while GL_UNPACK_COMPRESSED_BLOCK_SIZE is 0.
constexpr std::array<std::pair<GLenum, GLint>, 8> unpack_settings{{{GL_UNPACK_ALIGNMENT, 4},
                                                                   {GL_UNPACK_ROW_LENGTH, 0},
                                                                   {GL_UNPACK_SKIP_ROWS, 0},
                                                                   {GL_UNPACK_SKIP_PIXELS, 0},
                                                                   {GL_UNPACK_IMAGE_HEIGHT, 0},
                                                                   {GL_UNPACK_SKIP_IMAGES, 0},
                                                                   {GL_UNPACK_SWAP_BYTES, 0},
                                                                   {GL_UNPACK_COMPRESSED_BLOCK_SIZE, 0}}};

// The surface shader writes no clip distance, so an enabled one would clip at random.
constexpr std::array<GLenum, 12> harmful_features{GL_RASTERIZER_DISCARD, GL_PRIMITIVE_RESTART, GL_COLOR_LOGIC_OP,
                                                  GL_POLYGON_SMOOTH,     GL_CLIP_DISTANCE0,    GL_CLIP_DISTANCE1,
                                                  GL_CLIP_DISTANCE2,     GL_CLIP_DISTANCE3,    GL_CLIP_DISTANCE4,
                                                  GL_CLIP_DISTANCE5,     GL_CLIP_DISTANCE6,    GL_CLIP_DISTANCE7};

// Asking for a setting that the context lacks would raise an error.
bool is_supported(GLenum setting) {
    return setting != GL_UNPACK_COMPRESSED_BLOCK_SIZE || epoxy_gl_version() >= 42;
}

}  // namespace

PlainUnpacking::PlainUnpacking() {
    for (std::size_t k = 0; k < unpack_settings.size(); ++k) {
        const auto [setting, usual] = unpack_settings[k];
        if (!is_supported(setting)) continue;
        glGetIntegerv(setting, &settings_[k]);
        glPixelStorei(setting, usual);
    }
    glGetIntegerv(GL_PIXEL_UNPACK_BUFFER_BINDING, &unpack_buffer_);
    glGetIntegerv(GL_ARRAY_BUFFER_BINDING, &array_buffer_);
    glGetIntegerv(GL_VERTEX_ARRAY_BINDING, &vertex_array_);
    glGetIntegerv(GL_TEXTURE_BINDING_2D, &texture_);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0);
}

PlainUnpacking::~PlainUnpacking() {
    for (std::size_t k = 0; k < unpack_settings.size(); ++k) {
        if (is_supported(unpack_settings[k].first)) glPixelStorei(unpack_settings[k].first, settings_[k]);
    }
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, unpack_buffer_);
    glBindVertexArray(vertex_array_);
    glBindBuffer(GL_ARRAY_BUFFER, array_buffer_);
    glBindTexture(GL_TEXTURE_2D, texture_);
}

PlainRasterising::PlainRasterising() {
    for (std::size_t k = 0; k < harmful_features.size(); ++k) {
        was_on_[k] = glIsEnabled(harmful_features[k]) == GL_TRUE;
        if (was_on_[k]) glDisable(harmful_features[k]);
    }
}

PlainRasterising::~PlainRasterising() {
    for (std::size_t k = 0; k < harmful_features.size(); ++k) {
        if (was_on_[k]) glEnable(harmful_features[k]);
    }
}

}  // namespace leafbin
