#include "compiler/lod/blend_mix.h"

#include <cassert>

#include "compiler/support/disjoint_sets.h"
#include "compiler/support/renumbering.h"

namespace leafbin {
namespace {

// Blended surfaces may be drawn in the wrong order where they overlap by fewer pixels across than this. The runtime
// uses the same size to decide whether to sort the faces within a blend piece.
constexpr float max_unsorted_pixels = 24;

}  // namespace

void BlendMix::add(std::uint32_t material, float size) {
    if (is_empty() || material == largest_.material) {
        largest_ = {material, std::max(largest_.size, size)};
    } else if (size > largest_.size) {
        second_ = largest_;
        largest_ = {material, size};
    } else if (size >= second_.size) {
        second_ = {material, size};
    }
    assert(second_.material != largest_.material && second_.size <= largest_.size);
}

void BlendMix::add(const BlendMix& other) {
    for (const Component& component : {other.largest_, other.second_}) {
        if (component.material != none) add(component.material, component.size);
    }
}

// Where two surfaces overlap on the screen, the overlap is no larger than the smaller of them. A version is drawn
// when its error is about one pixel.
float BlendMix::least_error() const {
    return second_.size / max_unsorted_pixels;
}

std::vector<BlendMix> blend_mixes_of_leaves(const LevelDraft& draft) {
    const Soup& soup = draft.soup;
    struct Blended {
        std::uint32_t leaf, material;
        std::array<std::uint32_t, 3> points;
    };
    std::vector<Blended> blended;
    for (std::uint32_t leaf = 0; leaf < draft.tree.leaves.size(); ++leaf) {
        for (const Triangle& triangle : slice_of(soup.triangles, draft.tree.leaves[leaf].triangles)) {
            const Tag& tag = soup.tag_of(triangle);
            if (!tag.collision_only && draft.materials[tag.material].alpha == AlphaMode::blend)
                blended.push_back({.leaf = leaf, .material = tag.material, .points = soup.points_of(triangle)});
        }
    }
    Renumbering points;
    points.reset(blended.size() * 3);
    for (Blended& triangle : blended) {
        for (std::uint32_t& point : triangle.points) point = points.number(point);
    }
    DisjointSets components(points.originals().size());
    for (const Blended& triangle : blended) {
        for (const std::uint32_t point : triangle.points) components.join(point, triangle.points[0]);
    }
    std::vector<Box> bounds(points.originals().size());
    for (std::uint32_t p = 0; p < bounds.size(); ++p)
        bounds[components.find(p)].add(soup.points[points.originals()[p]]);
    std::vector<BlendMix> mixes(draft.tree.leaves.size());
    for (const Blended& triangle : blended)
        mixes[triangle.leaf].add(triangle.material, diagonal_of(bounds[components.find(triangle.points[0])]));
    return mixes;
}

}  // namespace leafbin
