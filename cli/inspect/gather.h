// Takes triangles back out of compiled levels.
#pragma once

#include "cli/shared/camera.h"
#include "compiler/model/soup.h"
#include "compiler/support/image.h"
#include "runtime/level/attributes.h"

namespace leafbin {

struct GatheredMaterial {
    Level level;
    std::uint32_t index = 0;

    const Material& get() const { return level.materials()[index]; }
};

/// Triangles from one or more levels. The soup is not snapped, and is relative to the origin of the outermost level.
struct Gathered {
    Soup soup;
    std::vector<GatheredMaterial> materials;
    /// The attributes that any of the triangles have.
    AttributeSet attributes = 0;

    Corners corners(const Triangle& t) const {
        return {soup.vertices[t.vertices[0]].position, soup.vertices[t.vertices[1]].position,
                soup.vertices[t.vertices[2]].position};
    }

    const Material& material_of(const Triangle& t) const { return materials[soup.material_of(t)].get(); }

    /// `outer_model` is applied after the instance's own matrix.
    void add(const Level& level, const Batch& batch, const Instance& instance = {}, const Mat4& outer_model = {});
};

/// What the runtime draws from a viewpoint, or without one, everything that can be drawn. Nodes are at rest.
Gathered gather_drawn(const Level& level, const std::optional<Viewpoint>& viewpoint, const CameraSettings& settings);
/// The triangles of the static tree, collision-only ones included.
Gathered gather_tree(const Level& level);
/// The tree's triangles and those of every mesh node and embedded level, at rest, whether they are shown or not.
Gathered gather_all(const Level& level);

/// Decodes one mip of a stored texture.
Image image_of_mip(TextureFormat format, const Mip& mip);

}  // namespace leafbin
