// A cull walks the tree, joins the selected subtrees into batches, and then puts the blended pieces in order.
#include "leafbin/view.h"

#include "runtime/cull/view_state.h"

namespace leafbin {
namespace {

void list_draws(ViewState& state, bool sort_blended) {
    const LevelData& level = state.level.data();
    const auto add_in_place = [&](const Draw& draw) {
        state.draw_list.push_back({.material = draw.material, .batches = draw.batches});
    };
    state.draw_list.clear();
    for (const Draw& draw : state.batcher.draws()) {
        if (!sort_blended || level.materials[draw.material].alpha != AlphaMode::blend) add_in_place(draw);
    }
    BlendCursor blended(level.bins, state.blend_order.batches());
    for (const InstancedDraw& instanced : state.instance_batcher.draws()) {
        blended.advance_to(instanced.batches_behind, add_in_place);
        state.draw_list.push_back(instanced.draw);
    }
    // Regrouping the pieces by material saves draws, but would lose the places between them where instances belong.
    if (state.instance_batcher.has_sorted_draws()) {
        blended.finish(add_in_place);
    } else {
        state.blend_draws.run(state.blend_order, state.draw_list);
    }
}

// Splits the draw list into the two lists that programs written for releases 1.0 and 1.1 read.
void list_older_draws(ViewState& state) {
    state.draws.clear();
    state.instance_draws.clear();
    for (const ViewDraw& draw : state.draw_list) {
        if (draw.instances.empty()) {
            state.draws.push_back({draw.material, draw.batches});
        } else {
            state.instance_draws.push_back({.material = draw.material,
                                            .mesh = draw.mesh,
                                            .batches = draw.batches,
                                            .instances = draw.instances,
                                            .is_mirrored = draw.is_mirrored,
                                            .draws_before = count_of(state.draws)});
        }
    }
}

void list_leaves(ViewState& state) {
    state.leaves.clear();
    const auto add = [&](Slice run) {
        assert((state.leaves.empty() || state.leaves.back().end() <= run.end()) && "runs arrive in ascending order");
        if (!state.leaves.empty() && state.leaves.back().end() >= run.first) {
            state.leaves.back().count = run.end() - state.leaves.back().first;
        } else {
            state.leaves.push_back(run);
        }
    };
    // The two lists have to be merged, because the leaves of a stand-in lie between those of other instances.
    const std::span<const Selection> own_tree = state.walk.selections();
    auto next = own_tree.begin();
    for (const Selection& selection : state.walk.instance_selections()) {
        const std::uint32_t leaf = state.level.data().first_instance_leaf + selection.instance;
        for (; next != own_tree.end() && next->leaves.first < leaf; ++next) add(next->leaves);
        add({leaf, 1});
    }
    for (; next != own_tree.end(); ++next) add(next->leaves);
}

void list_detail_areas(ViewState& state) {
    const LevelData& level = state.level.data();
    state.detail_areas.clear();
    if (level.detail_areas.empty()) return;
    for (const Slice run : state.leaves) {
        const Slice areas = level.across(run, &Leaf::areas);
        for (std::uint32_t area = areas.first; area < areas.end(); ++area) {
            if (state.walk.is_visible(level.detail_areas[area].bounds)) state.detail_areas.push_back(area);
        }
    }
}

}  // namespace

View::View(Level level) : state_(std::make_unique<ViewState>(std::move(level))) {}
View::View(View&& other) noexcept = default;
View& View::operator=(View&& other) noexcept = default;
View::~View() = default;

void ViewState::start_cull(const Camera& seen_by, const CullOptions& wanted, OcclusionBuffer& buffer,
                           const HiddenInstances& hidden) {
    camera = seen_by;
    options = wanted;
    walk.start(camera, options, shortcuts, buffer, hidden);
}

void ViewState::finish_cull() {
    walk.finish();
    const std::span<const Selection> selections = walk.selections();
    batcher.run(selections, walk.trimmed_batches(), options.join_gap, shortcuts.merging);
    const bool sorts = options.sort_blended && level.has_render_data();
    blend_order.run(sorts ? selections : selections.first(0), walk.projection());
    instance_batcher.run(walk, options.join_gap, sorts ? &blend_order : nullptr);
    occluder_corners.clear();
    list_draws(*this, sorts);
    list_older_draws(*this);
    list_leaves(*this);
    list_detail_areas(*this);
}

void View::cull(const Camera& camera, const CullOptions& options) {
    state_->own_occlusion.begin(camera, options);
    state_->start_cull(camera, options, state_->own_occlusion, state_->own_hidden);
    state_->finish_cull();
}

bool View::set_hidden(std::uint32_t instance, bool hidden) {
    return state_->own_hidden.set(state_->level, instance, hidden);
}

// clang-format off
const Level& View::level() const { return state_->level; }
const Camera& View::camera() const { return state_->camera; }
std::span<const ViewDraw> View::draw_list() const { return state_->draw_list; }
std::span<const Draw> View::draws() const { return state_->draws; }
std::span<const Batch> View::batches() const { return state_->batcher.batches(); }
std::span<const Batch> View::batches(std::uint32_t material) const { return state_->batcher.batches(material); }
std::uint64_t View::triangle_count() const { return state_->batcher.triangle_count() + state_->instance_batcher.triangle_count(); }
std::span<const InstanceDraw> View::instance_draws() const { return state_->instance_draws; }
std::span<const Slice> View::leaves() const { return state_->leaves; }
std::span<const std::uint32_t> View::detail_areas() const { return state_->detail_areas; }
bool View::is_visible(const Box& box) const { return state_->walk.is_visible(box); }
// clang-format on

}  // namespace leafbin
