// Copies from a level's mapping into static GPU objects.
#pragma once

#include "leafbin/level.h"
#include "runtime/gl/gl_object.h"

namespace leafbin {

struct GpuGeometry {
    GlObject vertex_array;
    GlObject vertices;
    GlObject indices;
};

/// Puts the buffers one after another into one pair of OpenGL buffers.
GpuGeometry upload_geometry(std::span<const VertexBuffer> buffers, const VertexLayout& layout);

/// The bytes that it will take on this device.
std::uint64_t gpu_size_of(const Texture& texture);
GlObject upload_texture(const Texture& texture);
GlObject make_sampler(const TextureMap& map);

/// OpenGL takes offsets into buffers as pointers.
inline const void* buffer_offset(std::size_t bytes) {
    return reinterpret_cast<const void*>(bytes);  // NOLINT(performance-no-int-to-ptr)
}

}  // namespace leafbin
