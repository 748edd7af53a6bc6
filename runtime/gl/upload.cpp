#include "runtime/gl/upload.h"

#include "runtime/gl/engine_state.h"
#include "runtime/level/attributes.h"
#include "runtime/level/sampler_codes.h"

namespace leafbin {
namespace {

struct GlFormat {
    GLint size;
    GLenum type;
    GLboolean is_normalised = GL_TRUE;
};

// clang-format off
GlFormat gl_format(kind::Normal /*kind*/) { return {4, GL_INT_2_10_10_10_REV}; }
GlFormat gl_format(kind::Tangent /*kind*/) { return {4, GL_INT_2_10_10_10_REV}; }
GlFormat gl_format(kind::TexCoord /*kind*/) { return {2, GL_FLOAT, GL_FALSE}; }
GlFormat gl_format(kind::LightmapCoord /*kind*/) { return {4, GL_UNSIGNED_SHORT, GL_FALSE}; }
GlFormat gl_format(kind::Color /*kind*/) { return {4, GL_UNSIGNED_BYTE}; }
// clang-format on

GlObject upload_joined(GLenum target, std::span<const VertexBuffer> buffers,
                       std::span<const std::byte> VertexBuffer::*contents) {
    GlObject object = GlObject::make(glGenBuffers, [](GLuint name) { glDeleteBuffers(1, &name); });
    GLsizeiptr size = 0;
    for (const VertexBuffer& buffer : buffers) size += std::ssize(buffer.*contents);
    glBindBuffer(target, object.name());
    glBufferData(target, size, nullptr, GL_STATIC_DRAW);
    // glGetError() would take the engine's own errors too, so failure is told by the size that the buffer got.
    GLint64 stored_size = 0;
    glGetBufferParameteri64v(target, GL_BUFFER_SIZE, &stored_size);
    if (stored_size != size) return {};
    GLintptr offset = 0;
    for (const VertexBuffer& buffer : buffers) {
        glBufferSubData(target, offset, std::ssize(buffer.*contents), (buffer.*contents).data());
        offset += std::ssize(buffer.*contents);
    }
    return object;
}

// Returns 0 if the texture is not compressed, or if this device lacks its format and it has to be decoded.
GLenum compressed_format_of(const Texture& texture, TextureSupport support) {
    if (texture.format == TextureFormat::bc5) return GL_COMPRESSED_RG_RGTC2;
    if (texture.format == TextureFormat::rgba8 || !support.has_s3tc) return 0;
    if (texture.format == TextureFormat::bc1)
        return texture.srgb ? GL_COMPRESSED_SRGB_S3TC_DXT1_EXT : GL_COMPRESSED_RGB_S3TC_DXT1_EXT;
    return texture.srgb ? GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT : GL_COMPRESSED_RGBA_S3TC_DXT5_EXT;
}

// Mips that are too large for the device are left out.
std::span<const Mip> usable_mips(const Texture& texture, TextureSupport support) {
    return {std::ranges::find_if(texture.mips,
                                 [&](const Mip& mip) { return std::max(mip.width, mip.height) <= support.max_size; }),
            texture.mips.end()};
}

}  // namespace

TextureSupport TextureSupport::of_context() {
    GLint max_size = 0;
    glGetIntegerv(GL_MAX_TEXTURE_SIZE, &max_size);
    // sRGB is contents of core OpenGL, so a core context need not list GL_EXT_texture_sRGB, and macOS's does not.
    return {epoxy_has_gl_extension("GL_EXT_texture_compression_s3tc"),
            static_cast<std::uint32_t>(std::max(max_size, 1))};
}

GpuGeometry upload_geometry(std::span<const VertexBuffer> buffers, const VertexLayout& layout) {
    const PlainUnpacking unpacking;
    GpuGeometry geometry{GlObject::make(glGenVertexArrays, [](GLuint name) { glDeleteVertexArrays(1, &name); })};
    glBindVertexArray(geometry.vertex_array.name());
    geometry.vertices = upload_joined(GL_ARRAY_BUFFER, buffers, &VertexBuffer::vertices);
    geometry.indices = upload_joined(GL_ELEMENT_ARRAY_BUFFER, buffers, &VertexBuffer::indices);
    if (geometry.vertices.name() == 0 || geometry.indices.name() == 0) return {};
    // The shader has the position at location 0, and then the attributes in the order of their table.
    GLuint location = 0;
    const auto describe_next = [&](std::uint32_t offset, GlFormat format) {
        if (offset != none) {
            glEnableVertexAttribArray(location);
            glVertexAttribPointer(location, format.size, format.type, format.is_normalised,
                                  static_cast<GLsizei>(layout.stride), buffer_offset(offset));
        }
        ++location;
    };
    describe_next(0, {3, GL_FLOAT, GL_FALSE});
    for_each_attribute([&](auto row) { describe_next(layout.*row.offset, gl_format(row.kind)); });
    return geometry;
}

std::uint64_t gpu_size_of(const Texture& texture, TextureSupport support) {
    std::uint64_t size = 0;
    for (const Mip& mip : usable_mips(texture, support))
        size +=
            compressed_format_of(texture, support) != 0 ? mip.data.size() : std::uint64_t{4} * mip.width * mip.height;
    return size;
}

GlObject upload_texture(const Texture& texture, TextureSupport support) {
    const PlainUnpacking unpacking;
    GlObject object = GlObject::make(glGenTextures, [](GLuint name) { glDeleteTextures(1, &name); });
    glBindTexture(GL_TEXTURE_2D, object.name());
    const GLenum compressed = compressed_format_of(texture, support);
    const std::span<const Mip> mips = usable_mips(texture, support);
    for (GLint index = 0; index < std::ssize(mips); ++index) {
        const Mip& mip = mips[index];
        const auto width = static_cast<GLsizei>(mip.width);
        const auto height = static_cast<GLsizei>(mip.height);
        if (compressed != 0) {
            glCompressedTexImage2D(GL_TEXTURE_2D, index, compressed, width, height, 0,
                                   static_cast<GLsizei>(mip.data.size()), mip.data.data());
        } else {
            glTexImage2D(GL_TEXTURE_2D, index, texture.srgb ? GL_SRGB8_ALPHA8 : GL_RGBA8, width, height, 0, GL_RGBA,
                         GL_UNSIGNED_BYTE, decode_mip(texture.format, mip).data());
        }
        GLint stored_width = 0;
        glGetTexLevelParameteriv(GL_TEXTURE_2D, index, GL_TEXTURE_WIDTH, &stored_width);
        if (stored_width != width) return {};
    }
    return object;
}

GlObject upload_lightmaps(std::span<const Lightmap> lightmaps, std::span<const std::byte> Lightmap::*image) {
    const PlainUnpacking unpacking;
    GLint engine_binding = 0;
    glGetIntegerv(GL_TEXTURE_BINDING_2D_ARRAY, &engine_binding);
    GlObject object = GlObject::make(glGenTextures, [](GLuint name) { glDeleteTextures(1, &name); });
    glBindTexture(GL_TEXTURE_2D_ARRAY, object.name());
    const auto width = static_cast<GLsizei>(lightmaps[0].width);
    const auto height = static_cast<GLsizei>(lightmaps[0].height);
    const bool is_light = image == &Lightmap::irradiance;
    const GLenum format = is_light ? GL_RGB : GL_RGBA;
    const GLenum type = is_light ? GL_UNSIGNED_INT_5_9_9_9_REV : GL_UNSIGNED_BYTE;
    glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, is_light ? GL_RGB9_E5 : GL_RGBA8, width, height,
                 static_cast<GLsizei>(lightmaps.size()), 0, format, type, nullptr);
    GLint stored_width = 0;
    glGetTexLevelParameteriv(GL_TEXTURE_2D_ARRAY, 0, GL_TEXTURE_WIDTH, &stored_width);
    if (stored_width == width) {
        for (GLint array_layer = 0; array_layer < std::ssize(lightmaps); ++array_layer)
            glTexSubImage3D(GL_TEXTURE_2D_ARRAY, 0, 0, 0, array_layer, width, height, 1, format, type,
                            (lightmaps[array_layer].*image).data());
    }
    glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    for (const GLenum axis : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T})
        glTexParameteri(GL_TEXTURE_2D_ARRAY, axis, GL_CLAMP_TO_EDGE);
    glBindTexture(GL_TEXTURE_2D_ARRAY, engine_binding);
    return stored_width == width ? std::move(object) : GlObject();
}

GlObject make_sampler(const TextureMap& map, float anisotropy) {
    GlObject sampler = GlObject::make(glGenSamplers, [](GLuint name) { glDeleteSamplers(1, &name); });
    glSamplerParameteri(sampler.name(), GL_TEXTURE_WRAP_S, wrap_code(map.wrap_u));
    glSamplerParameteri(sampler.name(), GL_TEXTURE_WRAP_T, wrap_code(map.wrap_v));
    glSamplerParameteri(sampler.name(), GL_TEXTURE_MAG_FILTER, filter_code(map.mag_filter));
    glSamplerParameteri(sampler.name(), GL_TEXTURE_MIN_FILTER, filter_code(map.min_filter, map.mip_filter));
    // Some devices would blur pixel art, which asks for the nearest texel.
    const bool is_smooth =
        map.mag_filter == Filter::linear && map.min_filter == Filter::linear && map.mip_filter != MipFilter::off;
    if (anisotropy > 1 && is_smooth && epoxy_has_gl_extension("GL_EXT_texture_filter_anisotropic"))
        glSamplerParameterf(sampler.name(), GL_TEXTURE_MAX_ANISOTROPY_EXT, anisotropy);
    return sampler;
}

}  // namespace leafbin
