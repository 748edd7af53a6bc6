// Turns the subtrees that the walk selected inside instances into few instanced draws.
//
// Instances that show the same version of the same mesh, and are all mirrored or all not, form a *group*. A group is
// one draw for each of its materials, and draws that version whole. An instance that is largely hidden or out of view
// can be a group of its own instead, which has just the triangles that may show. Blended materials are the exception:
// their draws are made instance by instance, from far to near.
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
    bool has_sorted_draws() const { return !blended_instances_.empty(); }
    std::uint64_t triangle_count() const { return index_count_ / 3; }

private:
    struct VisibleInstance {
        /// The subtrees of its mesh that the walk selected.
        std::span<const Selection> selections;
        /// One version of the mesh that has all the triangles of the selections, as a slice of the level's batches.
        Slice whole;
        /// How many triangles it saves by drawing `selections` instead of `whole`. It is `none` if the selections mix
        /// versions, which forces a group of its own.
        std::uint32_t saving = 0;
        /// An index into `groups_`.
        std::uint32_t group = 0;
    };
    struct Group {
        /// What an instance in a group of its own draws. It is empty in a shared group, which draws `whole`.
        std::span<const Selection> selections;
        Slice whole;
        /// A slice of `instances_`.
        Slice instances;
        /// A shared group's index into `group_of_subtree_`, or `none`.
        std::uint32_t key = none;
    };
    /// A draw that has slices of `batches_` and `instances_` in place of spans, because those lists are still growing.
    struct PendingDraw {
        std::uint32_t material = 0;
        Slice batches;
        Slice instances;
        std::uint32_t batches_behind = 0;
    };
    /// A visible instance that has a blended material.
    struct BlendedInstance {
        /// BlendOrder::batches_behind() of the instance's centre.
        std::uint32_t batches_behind = 0;
        /// Projection::sort_distance() of the instance's centre.
        float distance = 0;
        std::uint32_t instance = 0;
        /// Its group's blended draws, as a slice of `blended_of_groups_`.
        Slice draws;
    };

    void list_visible(const TreeWalk& walk);
    std::uint32_t least_saving_for_own_draw(std::uint32_t join_gap);
    void form_groups(std::uint32_t least_saving);
    void add_draws(const Group& group, const TreeWalk& walk, std::uint32_t join_gap, const BlendOrder* blend_order);
    void add_blended(const BlendedInstance& blended, const Projection& projection);
    void add_sorted_faces(const BlendedInstance& blended, const Projection& projection);

    const LevelData& level_;
    Batcher batcher_;
    /// The shared group of each version of a mesh. The index is twice the version's first batch, plus 1 for mirrored
    /// instances. Outside form_groups(), every entry is `none`.
    std::vector<std::uint32_t> group_of_subtree_;
    std::vector<Group> groups_;
    std::vector<VisibleInstance> visible_;
    /// Scratch space for least_saving_for_own_draw().
    std::vector<std::uint32_t> savings_;
    /// Indices into the level's instances: those of each group in turn, and then the blended ones again, far to near.
    std::vector<std::uint32_t> instances_;
    std::vector<Batch> batches_;
    /// The frame's draws, in the order that `draws_` will have.
    std::vector<PendingDraw> pending_;
    /// Each group's draws of blended materials, which add_blended() copies for one instance at a time.
    std::vector<PendingDraw> blended_of_groups_;
    std::vector<BlendedInstance> blended_instances_;
    /// Scratch space for sorting one instance's faces.
    std::vector<SortedFace> faces_;
    std::vector<InstancedDraw> draws_;
    std::uint64_t index_count_ = 0;
};

}  // namespace leafbin
