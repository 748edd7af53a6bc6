// Walks the tree for one camera, and selects the subtrees to draw. At an instance, it goes on into the tree of its
// mesh.
//
// Without occlusion the walk is depth first, and stops at any subtree that is wholly in the frustum or far enough away
// to be drawn simplified. With occlusion it goes from near to far: each box is tested against what has been drawn so
// far, and each visible leaf or simplified subtree is then drawn too.
#pragma once

#include <vector>

#include "runtime/cull/frustum_culling.h"
#include "runtime/cull/hidden_instances.h"
#include "runtime/cull/occlusion_buffer.h"
#include "runtime/cull/selection.h"

namespace leafbin {

/// Optimisations that do not change what is visible. They are always on, except in the benchmark that measures what
/// each is worth.
struct CullShortcuts {
    bool whole_subtrees = true;
    bool merging = true;
};

class TreeWalk {
public:
    explicit TreeWalk(const LevelData& level);

    /// The buffer must have been begun. It and `hidden` must outlive the results.
    void start(const Camera& camera, const CullOptions& options, const CullShortcuts& shortcuts,
               OcclusionBuffer& occlusion, const HiddenInstances& hidden);
    /// Draws into the buffer whatever is visible and comes nearer than this.
    void advance_to(float nearness);
    /// Completes the selections. Others may have drawn into the buffer meanwhile.
    void finish();

    /// In the order of their leaves.
    std::span<const Selection> selections() const { return std::span(selections_).first(baked_count_); }
    /// In the order of their instances, and then of their leaves.
    std::span<const Selection> instance_selections() const { return std::span(selections_).subspan(baked_count_); }
    std::span<const Batch> trimmed_batches() const { return trimmed_; }
    const Projection& projection() const { return projection_; }
    /// Null before the first start().
    const OcclusionBuffer* occlusion() const { return occlusion_; }

    bool is_visible(const Box& box) const;
    bool is_too_small(const Box& box) const;

private:
    /// A subtree that touches the frustum and is yet to be looked at.
    struct Pending {
        /// In the space of the instance's mesh, if there is one.
        Box bounds;
        std::uint32_t child = 0;
        /// True if the subtree is wholly inside the frustum, or if nothing is to be culled.
        bool is_inside = false;
        std::uint32_t instance = none;
        /// Metres in a unit of the instance's mesh.
        float scale = 1;
    };
    struct Queued {
        Pending subtree;
        ScreenRect rect;
        /// How much the buffer had drawn when the rectangle was last tested.
        std::uint64_t tested_at = 0;
    };

    const MeshInstance* instance_of(const Pending& subtree) const {
        return subtree.instance != none ? &level_.instances[subtree.instance] : nullptr;
    }
    /// Returns a selection if there is nothing to gain by looking inside the subtree.
    std::optional<Selection> select_whole(Pending& subtree, bool may_hide_parts) const;
    ChildrenInFrustum children_in_frustum(const Pending& subtree) const;
    std::optional<Pending> child_of(const Pending& subtree, std::uint32_t slot, ChildrenInFrustum children) const;
    void walk_in_order(Pending subtree);
    void push(const Pending& subtree, const ScreenRect& rect);
    void push_children(const Pending& subtree);
    bool has_become_hidden(const Queued& queued) const;

    const LevelData& level_;
    CullOptions options_;
    CullShortcuts shortcuts_;
    Projection projection_;
    OcclusionBuffer* occlusion_ = nullptr;
    const HiddenInstances* hidden_ = nullptr;
    bool occludes_ = false;
    std::vector<Queued> queued_;
    /// A heap. The high half of an entry is a nearness, and the low half an index into `queued_`.
    std::vector<std::uint64_t> queue_;
    /// What the walk from near to far selected, each with its index into `queued_`.
    std::vector<std::pair<Selection, std::uint32_t>> drawn_;
    std::vector<std::pair<std::uint64_t, std::uint32_t>> order_;
    std::vector<Selection> selections_;
    std::size_t baked_count_ = 0;
    std::vector<Batch> trimmed_;
};

}  // namespace leafbin
