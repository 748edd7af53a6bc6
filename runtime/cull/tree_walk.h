// Walks the tree for one camera, and selects the subtrees to draw.
//
// Without occlusion the walk is depth first, and stops at any subtree that is wholly in the frustum or far enough away
// to be drawn simplified. With occlusion it goes from near to far: each box is tested against the occluders drawn so
// far, and each visible leaf then draws its own. At an instance, the walk goes on into the tree of its mesh.
#pragma once

#include <vector>

#include "runtime/cull/hidden_instances.h"
#include "runtime/cull/occlusion_buffer.h"
#include "runtime/level/level_data.h"

namespace leafbin {

/// A subtree to draw whole.
struct Selection {
    Slice leaves;
    Slice batches;
    float distance = 0;
    /// How far the selected version strays from the real surface, in metres. It is 0 at full detail.
    float lod_error = 0;
    /// Unless it is `none`, the subtree is part of this instance's mesh.
    std::uint32_t instance = none;
};

/// Optimisations that do not change what is visible. They are always on, except in the benchmark that measures what
/// each is worth.
struct CullShortcuts {
    bool plane_masks = true;
    bool last_plane = true;
    bool whole_subtrees = true;
    bool merging = true;
};

class TreeWalk {
public:
    explicit TreeWalk(const LevelData& level);

    /// Does as much of the walk as draws occluders. The buffer must have been begun, and must outlive the results.
    void start(const Camera& camera, const CullOptions& options, const CullShortcuts& shortcuts,
               OcclusionBuffer& occlusion, const HiddenInstances& hidden);
    /// Completes the selections. Other levels may have drawn into the buffer since start().
    void finish();

    /// In the order of their leaves.
    std::span<const Selection> selections() const { return std::span(selections_).first(baked_count_); }
    /// In the order of their instances, and then of their leaves.
    std::span<const Selection> instance_selections() const { return std::span(selections_).subspan(baked_count_); }
    const Projection& projection() const { return projection_; }
    /// Null before the first start().
    const OcclusionBuffer* occlusion() const { return occlusion_; }
    std::span<const std::uint32_t> used_occluders() const { return used_occluders_; }

    bool is_visible(const Box& box) const;
    bool is_too_small(const Box& box) const;

private:
    /// A subtree that touches the frustum and is yet to be looked at.
    struct Pending {
        Box bounds;
        float distance;
        std::uint32_t child;
        std::uint32_t cutting_planes;
        std::uint32_t instance = none;
        /// Metres in a unit of the instance's mesh.
        float scale = 1;
    };

    void walk_in_order(const Pending& subtree);
    void walk_near_to_far();
    /// Selects the subtree if there is nothing to gain by looking inside it.
    bool select_whole(const Pending& subtree, bool may_hide_parts);
    bool is_worth_its_occluders(const Node& node, const Box& bounds) const;
    template <class Visit>
    void for_children_in_frustum(const Pending& subtree, Visit visit);
    void add_occluders(const Leaf& leaf, const Pending& subtree);
    bool occlusion_pays() const;
    bool is_hidden(const Box& box) const { return occlusion_ != nullptr && occlusion_->hides(projection_, box); }

    const LevelData& level_;
    CullOptions options_;
    CullShortcuts shortcuts_;
    Projection projection_;
    OcclusionBuffer* occlusion_ = nullptr;
    /// How many occluders the buffer had when start() returned.
    std::uint32_t occluders_seen_ = 0;
    const HiddenInstances* hidden_ = nullptr;
    std::vector<Selection> selections_;
    std::size_t baked_count_ = 0;
    std::vector<std::uint8_t> first_plane_;
    std::vector<Pending> queue_;
    std::vector<Box> selected_bounds_;
    std::vector<std::uint32_t> used_occluders_;
    std::vector<bool> occluder_used_;
    /// A subtree counts as large on screen from this many pixels across.
    float large_on_screen_ = 0;
    std::uint32_t boxes_tested_ = 0;
    std::uint32_t leaves_hidden_ = 0;
};

}  // namespace leafbin
