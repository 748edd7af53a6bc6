// Puts what the walk found in drawing order, and joins repeats of a mesh into instances.
#include "leafbin/render_queue.h"

#include "runtime/cull/view_state.h"
#include "runtime/scene/placement.h"
#include "runtime/scene/scene_walk.h"

namespace leafbin {

struct QueueState {
    struct Place {
        /// An index into SceneWalk::drawables.
        std::uint32_t drawable = 0;
        /// For a blended drawable, how many of the main level's blended batches are behind it. The *main level* is the
        /// one that add_level_draws() returns.
        std::uint32_t batches_behind = 0;
        float distance = 0;
    };

    Camera camera;
    SceneWalk walk;
    std::vector<Place> solid;
    std::vector<Place> blended;
    std::vector<Instance> instances;
    std::vector<RenderItem> items;
    std::vector<PlacedView> views;
};

namespace {

using Place = QueueState::Place;

bool is_blended(const Level& level, std::uint32_t material) {
    return level.materials()[material].alpha == AlphaMode::blend;
}

std::span<const Batch> blended_batches_of(const VisibleLevel& level) {
    return level.placed.view->state().blend_order.batches();
}

Drawable drawable_of(const VisibleLevel& level, std::uint32_t material, std::span<const Batch> batches) {
    const Level& source = level.placed.view->level();
    return {.level = &source,
            .material = material,
            .batches = batches,
            .instance = {level.placed.model},
            .pass = level.pass,
            .blended = is_blended(source, material),
            .center = transform_point(level.placed.model, source.bounds().center())};
}

// Adds the draws of each visible level to the walk's drawables. Blended nodes can be sorted among the blended pieces of
// only one level, so the level with the most pieces is returned for that, and its pieces are left out here. Returns
// null if there is nothing to sort among them.
const VisibleLevel* add_level_draws(SceneWalk& walk) {
    const auto most = std::ranges::max_element(
        walk.levels, {}, [](const VisibleLevel& level) { return blended_batches_of(level).size(); });
    const auto blending_levels = std::ranges::count_if(
        walk.levels, [](const VisibleLevel& level) { return !blended_batches_of(level).empty(); });
    const bool has_blended_nodes = std::ranges::any_of(walk.drawables, &Drawable::blended);
    const bool must_interleave = blending_levels > 1 || (blending_levels == 1 && has_blended_nodes);
    const VisibleLevel* main = must_interleave ? &*most : nullptr;
    for (const VisibleLevel& level : walk.levels) {
        const Level& source = level.placed.view->level();
        for (const ViewDraw& draw : level.placed.view->draw_list()) {
            const bool is_in_place = draw.instances.empty();
            if (is_in_place && &level == main && is_blended(source, draw.material)) continue;
            Drawable& drawable = walk.drawables.emplace_back(drawable_of(level, draw.material, draw.batches));
            drawable.static_instances = draw.instances;
            // In any other level with pieces, all draws keep the level's centre, and so stay in the view's own order.
            if (!is_in_place && (&level == main || blended_batches_of(level).empty()))
                drawable.center = transform_point(level.placed.model, source.data().center_of(draw.instances[0]));
        }
    }
    return main;
}

void sort_drawables(QueueState& state, const VisibleLevel* main) {
    const std::vector<Drawable>& drawables = state.walk.drawables;
    state.solid.clear();
    state.blended.clear();
    for (std::uint32_t p = 0; p < drawables.size(); ++p) {
        const Vec3 center = drawables[p].center;
        Place place{.drawable = p, .distance = state.walk.projection.sort_distance({center, center})};
        if (drawables[p].blended && main != nullptr) {
            const ViewState& view = main->placed.view->state();
            place.batches_behind = view.blend_order.batches_behind(transform_point(main->inverse, drawables[p].center),
                                                                   view.walk.projection());
        }
        std::vector<Place>& list = drawables[p].blended ? state.blended : state.solid;
        list.push_back(place);
    }
    std::ranges::sort(state.blended, {}, [](const Place& place) {
        return std::tuple(place.batches_behind, -place.distance, place.drawable);
    });
    std::ranges::sort(state.solid, {}, [&](const Place& place) {
        // A custom node has no material. This one sorts it after the opaque and masked items of its pass.
        static const Material of_custom_nodes{.alpha = AlphaMode::blend};
        const Drawable& drawable = drawables[place.drawable];
        const Batch first = drawable.batches.empty() ? Batch{} : drawable.batches[0];
        return std::tuple(
            drawable.pass,
            state_key(drawable.level != nullptr ? drawable.level->materials()[drawable.material] : of_custom_nodes),
            drawable.material, first.bin, first.first_index, is_mirrored(drawable.instance.model), place.distance,
            place.drawable);
    });
}

void add_instanced_item(QueueState& state, const Drawable& drawable) {
    const std::size_t first = state.instances.size();
    assert(first + drawable.static_instances.size() <= state.instances.capacity() && "items point into the instances");
    for (const std::uint32_t index : drawable.static_instances) {
        state.instances.push_back(placement_of(*drawable.level, index));
    }
    state.items.push_back({.level = drawable.level,
                           .material = drawable.material,
                           .batches = drawable.batches,
                           .instances = std::span(state.instances).subspan(first),
                           .pass = drawable.pass,
                           .blended = drawable.blended,
                           .outer_model = drawable.instance.model});
}

// True if the drawable can be one more instance of the item. A node with baked light cannot, because an item has just
// one BakedLight.
bool is_repeat_of(const RenderItem& item, const Drawable& drawable) {
    return drawable.level != nullptr && item.batches.data() == drawable.batches.data() &&
           drawable.baked_light == none && item.pass == drawable.pass && item.blended == drawable.blended &&
           is_mirrored(item.instances[0].model) == is_mirrored(drawable.instance.model);
}

void add_item(QueueState& state, const Scene& scene, const Drawable& drawable) {
    if (!drawable.static_instances.empty()) return add_instanced_item(state, drawable);
    assert(state.instances.size() < state.instances.capacity() && "items point into the instances");
    state.instances.push_back(drawable.instance);
    if (!state.items.empty() && is_repeat_of(state.items.back(), drawable)) {
        std::span<const Instance>& instances = state.items.back().instances;
        assert(instances.data() + instances.size() == &state.instances.back());
        instances = {instances.data(), instances.size() + 1};
        return;
    }
    state.items.push_back({.level = drawable.level,
                           .material = drawable.material,
                           .batches = drawable.batches,
                           .instances = {&state.instances.back(), 1},
                           .pass = drawable.pass,
                           .blended = drawable.blended});
    if (drawable.baked_light != none) state.items.back().baked_light = &state.walk.baked_lights[drawable.baked_light];
    if (!drawable.custom) return;
    state.items.back().draw_custom = [&scene, &state, &drawable] {
        scene.state()
            .kind_of(scene.state().nodes[drawable.custom.slot])
            ->draw(scene, drawable.custom, drawable.instance.model, state.camera);
    };
}

}  // namespace

RenderQueue::RenderQueue() : state_(std::make_unique<QueueState>()) {}
RenderQueue::RenderQueue(RenderQueue&& other) noexcept = default;
RenderQueue& RenderQueue::operator=(RenderQueue&& other) noexcept = default;
RenderQueue::~RenderQueue() = default;

void RenderQueue::build(const Scene& scene, const Camera& camera, const CullOptions& options) {
    QueueState& state = *state_;
    state.camera = camera;
    state.walk.run(scene, camera, options);
    const VisibleLevel* main = add_level_draws(state.walk);
    sort_drawables(state, main);
    state.views.clear();
    for (const VisibleLevel& level : state.walk.levels) state.views.push_back(level.placed);

    const std::span<const Batch> pieces = main != nullptr ? blended_batches_of(*main) : std::span<const Batch>{};
    state.items.clear();
    state.instances.clear();
    // Items point into the instances, which therefore must not move.
    std::size_t most_instances = state.walk.drawables.size() + pieces.size();
    for (const Drawable& drawable : state.walk.drawables) most_instances += drawable.static_instances.size();
    state.instances.reserve(most_instances);
    BlendCursor cursor = main != nullptr ? BlendCursor(main->placed.view->level().bins(), pieces) : BlendCursor();
    const auto add_pieces = [&](const Draw& run) {
        add_item(state, scene, drawable_of(*main, run.material, run.batches));
    };
    for (const Place& place : state.solid) add_item(state, scene, state.walk.drawables[place.drawable]);
    for (const Place& place : state.blended) {
        cursor.advance_to(place.batches_behind, add_pieces);
        add_item(state, scene, state.walk.drawables[place.drawable]);
    }
    cursor.finish(add_pieces);
}

std::uint64_t RenderQueue::triangle_count() const {
    std::uint64_t indices = 0;
    for (const RenderItem& item : state_->items) {
        for (const Batch& batch : item.batches) indices += batch.index_count * item.instances.size();
    }
    return indices / 3;
}

// clang-format off
const Camera& RenderQueue::camera() const { return state_->camera; }
std::span<const RenderItem> RenderQueue::items() const { return state_->items; }
std::span<const PlacedLight> RenderQueue::lights() const { return state_->walk.lights; }
std::span<const PlacedView> RenderQueue::views() const { return state_->views; }
// clang-format on

}  // namespace leafbin
