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
    /// A subtree that is wholly in the frustum is selected as one, without a visit to its leaves.
    bool whole_subtrees = true;
    /// Batches that follow each other in a bin are joined.
    bool merging = true;
};

class TreeWalk {
public:
    explicit TreeWalk(const LevelData& level);

    /// OcclusionBuffer::begin() must have been called with a camera of this size. `occlusion` and `hidden` must outlive
    /// the results.
    void start(const Camera& camera, const CullOptions& options, const CullShortcuts& shortcuts,
               OcclusionBuffer& occlusion, const HiddenInstances& hidden);
    /// Selects the visible subtrees whose boxes have at least this nearness, and draws them into the occlusion buffer.
    /// A scene calls it between occluders of its own, so that all are drawn from near to far.
    void advance_to(float nearness);
    /// Walks the rest of the tree, and sorts the selections. Other levels may have drawn into the buffer meanwhile.
    void finish();

    /// The selected subtrees of the level's own tree, in the order of their leaves.
    std::span<const Selection> selections() const { return std::span(selections_).first(merged_count_); }
    /// The selected subtrees of instances' meshes, in the order of their instances and then of their leaves.
    std::span<const Selection> instance_selections() const { return std::span(selections_).subspan(merged_count_); }
    /// The list that Selection::trimmed is a slice of.
    std::span<const Batch> trimmed_batches() const { return trimmed_; }
    const Projection& projection() const { return projection_; }
    /// Null before the first start().
    const OcclusionBuffer* occlusion() const { return occlusion_; }

    bool is_visible(const Box& box) const;
    bool is_too_small(const Box& box) const;

private:
    /// A subtree that touches the frustum and is yet to be looked at.
    struct Pending {
        /// The subtree's box, which is in the space of the instance's mesh if there is an instance.
        Box bounds;
        /// The link to the subtree's tree node or leaf, as in Node::children.
        std::uint32_t child = 0;
        /// True if the subtree is wholly inside the frustum, or if nothing is to be culled.
        bool is_inside = false;
        std::uint32_t instance = none;
        /// Metres in a unit of the instance's mesh.
        float scale = 1;
    };
    /// A subtree that the walk from near to far has reached, and that was not hidden then.
    struct Candidate {
        Pending subtree;
        ScreenRect rect;
        /// OcclusionBuffer::triangles_drawn() when `rect` was last tested. Another test is useless until that grows.
        std::uint64_t drawn_at_last_test = 0;
    };
    struct UnsortedSelection {
        Selection selection;
        /// Its index into `candidates_`, or `none` if the depth-first walk selected it.
        std::uint32_t candidate = none;
    };
    /// Sorting these is quicker than sorting the selections, which are much larger.
    struct SortKey {
        std::uint64_t key = 0;
        /// An index into `unsorted_`.
        std::uint32_t index = 0;
    };

    const MeshInstance* instance_of(const Pending& subtree) const {
        return subtree.instance != none ? &level_.instances[subtree.instance] : nullptr;
    }
    /// Returns a selection if there is nothing to gain by looking inside the subtree.
    std::optional<Selection> select_whole(Pending& subtree, bool tests_occlusion) const;
    ChildrenInFrustum children_in_frustum(const Pending& subtree) const;
    std::optional<Pending> child_of(const Pending& subtree, std::uint32_t slot, ChildrenInFrustum children) const;
    void walk_depth_first(Pending subtree);
    void push(const Pending& subtree, const ScreenRect& rect);
    void push_children(const Pending& subtree);
    bool has_become_hidden(const Candidate& candidate) const;
    bool may_test_more_boxes() const;
    void sort_selections();

    const LevelData& level_;
    CullOptions options_;
    CullShortcuts shortcuts_;
    Projection projection_;
    OcclusionBuffer* occlusion_ = nullptr;
    const HiddenInstances* hidden_ = nullptr;
    /// True if this cull uses the occlusion buffer.
    bool occludes_ = false;
    /// Every subtree that has been put on the heap in this cull. None is removed, so an index stays valid.
    std::vector<Candidate> candidates_;
    /// The candidates that are yet to be visited, as a max-heap of heap_key(), so that the nearest is on top.
    std::vector<std::uint64_t> heap_;
    /// The selections in the order in which they were found.
    std::vector<UnsortedSelection> unsorted_;
    std::vector<SortKey> sort_keys_;
    /// The result: selections() and then instance_selections().
    std::vector<Selection> selections_;
    /// How many of `selections_` are of the level's own tree.
    std::size_t merged_count_ = 0;
    std::vector<Batch> trimmed_;
};

}  // namespace leafbin
