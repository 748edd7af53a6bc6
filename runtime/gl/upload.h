// Copies from a level's mapping into static GPU objects.
#pragma once

#include "leafbin/level.h"
#include "runtime/gl/gl_object.h"

namespace leafbin {

/// A lightmap has two images: its irradiance, and then its direction.
inline constexpr std::uint32_t lightmap_image_count = 2;

struct GpuGeometry {
    GlObject vertex_array;
    GlObject vertices;
    GlObject indices;
};

/// What the current context can take.
struct TextureSupport {
    bool has_s3tc = false;
    /// The most texels along one side of a texture.
    std::uint32_t max_size = 1024;

    static TextureSupport of_context();
};

/// The bytes that the texture will take on such a device.
std::uint64_t gpu_size_of(const Texture& texture, TextureSupport support);

/// The three upload functions leave OpenGL's state as they found it. If the GPU is out of memory, they return an empty
/// object and leave OpenGL's error for the engine to read. The buffers go one after another into one pair of OpenGL
/// buffers.
GpuGeometry upload_geometry(std::span<const VertexBuffer> buffers, const VertexLayout& layout);
GlObject upload_texture(const Texture& texture, TextureSupport support);
/// Makes an array texture of one of the two images of each lightmap.
GlObject upload_lightmaps(std::span<const Lightmap> lightmaps, std::span<const std::byte> Lightmap::*image);
GlObject make_sampler(const TextureMap& map, float anisotropy);

/// OpenGL takes offsets into buffers as pointers.
inline const void* buffer_offset(std::size_t bytes) {
    return reinterpret_cast<const void*>(bytes);  // NOLINT(performance-no-int-to-ptr)
}

}  // namespace leafbin
