// Packs cameras, lights, materials and instances as the surface shader reads them.
#pragma once

#include "runtime/cull/projection.h"
#include "runtime/gl/programs.h"

namespace leafbin {

struct FrameUniforms {
    FrameUniforms(const Camera& camera, const Projection& projection, std::span<const PlacedLight> placed,
                  const DrawOptions& options, bool is_for_baked);

    Mat4 view_projection;
    Vec4 eye;
    bool is_mirrored = false;
    float ambient = 0;
    /// True if the scene has no lights, so that `lights` stand in for its surroundings.
    bool are_stand_ins = false;
    GLint light_count = 0;
    /// Three vectors for each light, which surface.frag describes.
    std::array<Vec4, 3 * max_lights> lights{};
};

/// Each sets uniforms of the program in use.
void set_frame(const Program& program, const FrameUniforms& frame);
void set_material(const Program& program, const Material& material, bool blended);
/// For an item that has lightmaps or probes. `instances` are those of the item that are about to be drawn.
void set_baked_light(const Program& program, const RenderItem& item, std::span<const Instance> instances,
                     const DrawOptions& options);
/// There may be at most max_instances.
void set_instances(const Program& program, std::span<const Instance> instances, const Mat4& outer_model);

}  // namespace leafbin
