// Turns the subtrees that the walk selected inside instances into few instanced draws.
//
// Instances that show the same subtree of the same mesh form a *group*, which is one draw for each of its materials.
// Most are drawn whole, at one level of detail. One that is largely hidden, or is out of view, can be a group of its
// own, which has just the triangles that may show.
#pragma once

#include "runtime/cull/batcher.h"
#include "runtime/cull/blend_order.h"

namespace leafbin {

struct InstancedDraw {
    ViewDraw draw;
    /// How many of BlendOrder::batches() to draw first. It is 0 unless the draw is blended and sorted.
    std::uint32_t batches_behind = 0;
};

class InstanceBatcher {
public:
    explicit InstanceBatcher(const LevelData& level);

    /// If there is a `blend_order`, blended draws are sorted from far to near and given their places among its batches.
    void run(const TreeWalk& walk, std::uint32_t join_gap, const BlendOrder* blend_order);

    /// Opaque and masked draws come first, in the order of state_key().
    std::span<const InstancedDraw> draws() const { return draws_; }
    /// True if some of draws() must be drawn between the batches of the blend order.
    bool has_sorted_draws() const { return !blended_.empty(); }
    std::uint64_t triangle_count() const { return index_count_ / 3; }

private:
    struct Member {
        std::span<const Selection> selections;
        /// One version of the mesh that has all the triangles of the selections, as a slice of the level's batches.
        Slice whole;
        /// How many triangles fewer it has in a group of its own. It is `none` if there is no such version.
        std::uint32_t saving = 0;
        std::uint32_t group = 0;
    };
    struct Group {
        /// Empty if the group draws `whole`.
        std::span<const Selection> selections;
        Slice whole;
        /// A slice of `instances_`.
        Slice instances;
        /// Its entry of `group_of_subtree_`, or `none`.
        std::uint32_t key = none;
    };
    /// A draw whose spans are still slices, because the lists that they point into are growing.
    struct Part {
        std::uint32_t material = 0;
        Slice batches;
        Slice instances;
        std::uint32_t batches_behind = 0;
    };
    struct Blended {
        std::uint32_t batches_behind = 0;
        float distance = 0;
        std::uint32_t instance = 0;
        /// The group's blended materials, as a slice of `blended_parts_`.
        Slice parts;
    };

    void list_members(const TreeWalk& walk);
    std::uint32_t least_saving_for_own_draw(std::uint32_t join_gap);
    void form_groups(std::uint32_t least_saving);
    void add_parts(const Group& group, const TreeWalk& walk, std::uint32_t join_gap, const BlendOrder* blend_order);
    void add_blended(const Blended& blended, const Projection& projection);
    void add_sorted_faces(const Blended& blended, const Projection& projection);

    const LevelData& level_;
    Batcher batcher_;
    /// The index is twice the first of a subtree's batches, plus 1 for mirrored instances.
    std::vector<std::uint32_t> group_of_subtree_;
    std::vector<Group> groups_;
    std::vector<Member> members_;
    std::vector<std::uint32_t> savings_;
    std::vector<std::uint32_t> instances_;
    std::vector<Batch> batches_;
    std::vector<Part> parts_;
    std::vector<Part> blended_parts_;
    std::vector<Blended> blended_;
    /// For sorting one instance's faces: whether each faces the camera, its negated distance and its index.
    std::vector<SortedFace> faces_;
    std::vector<InstancedDraw> draws_;
    std::uint64_t index_count_ = 0;
};

}  // namespace leafbin
