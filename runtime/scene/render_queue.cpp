// Puts what the walk found in drawing order, and joins repeats of a mesh into instances.
#include "leafbin/render_queue.h"

#include "runtime/cull/view_state.h"
#include "runtime/scene/placement.h"
#include "runtime/scene/scene_walk.h"

namespace leafbin {

struct QueueState {
    struct Place {
        std::uint32_t part = 0;
        /// For a blended part, how many of the main level's pieces are behind it.
        std::uint32_t pieces_behind = 0;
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

std::span<const Batch> pieces_of(const VisibleLevel& level) {
    return level.placed.view->state().blend_order.batches();
}

Visible part_of(const VisibleLevel& level, std::uint32_t material, std::span<const Batch> batches) {
    const Level& source = level.placed.view->level();
    return {&source,
            material,
            batches,
            {level.placed.model},
            level.pass,
            is_blended(source, material),
            transform_point(level.placed.model, source.bounds().center())};
}

// Adds the draws of each visible level to the walk's parts. Blended nodes can be sorted among the blended pieces of
// only one level, so the level with the most pieces is returned for that, and its pieces are left out here. Returns
// null if there is nothing to sort among them.
const VisibleLevel* add_level_parts(SceneWalk& walk) {
    const auto most =
        std::ranges::max_element(walk.levels, {}, [](const VisibleLevel& level) { return pieces_of(level).size(); });
    const auto blending_levels =
        std::ranges::count_if(walk.levels, [](const VisibleLevel& level) { return !pieces_of(level).empty(); });
    const bool must_interleave = blending_levels > (std::ranges::any_of(walk.parts, &Visible::blended) ? 0 : 1);
    const VisibleLevel* main = must_interleave ? &*most : nullptr;
    for (const VisibleLevel& level : walk.levels) {
        const Level& source = level.placed.view->level();
        for (const ViewDraw& draw : level.placed.view->draw_list()) {
            const bool is_in_place = draw.instances.empty();
            if (is_in_place && &level == main && is_blended(source, draw.material)) continue;
            Visible& part = walk.parts.emplace_back(part_of(level, draw.material, draw.batches));
            part.static_instances = draw.instances;
            // In any other level with pieces, all draws keep the level's centre, and so stay in the view's own order.
            if (!is_in_place && (&level == main || pieces_of(level).empty()))
                part.center = transform_point(level.placed.model, source.data().center_of(draw.instances[0]));
        }
    }
    return main;
}

void sort_parts(QueueState& state, const VisibleLevel* main) {
    const std::vector<Visible>& parts = state.walk.parts;
    state.solid.clear();
    state.blended.clear();
    for (std::uint32_t p = 0; p < parts.size(); ++p) {
        Place place{p, 0, state.walk.projection.sort_distance({parts[p].center, parts[p].center})};
        if (parts[p].blended && main != nullptr) {
            const ViewState& view = main->placed.view->state();
            place.pieces_behind = view.blend_order.batches_behind(transform_point(main->inverse, parts[p].center),
                                                                  view.walk.projection());
        }
        (parts[p].blended ? state.blended : state.solid).push_back(place);
    }
    std::ranges::sort(state.blended, {},
                      [](const Place& place) { return std::tuple(place.pieces_behind, -place.distance, place.part); });
    std::ranges::sort(state.solid, {}, [&](const Place& place) {
        static const Material of_custom_nodes{.alpha = AlphaMode::blend};
        const Visible& part = parts[place.part];
        const Batch first = part.batches.empty() ? Batch{} : part.batches[0];
        return std::tuple(
            part.pass, state_key(part.level != nullptr ? part.level->materials()[part.material] : of_custom_nodes),
            part.material, first.bin, first.first_index, is_mirrored(part.instance.model), place.distance, place.part);
    });
}

void add_instanced_item(QueueState& state, const Visible& part) {
    const std::size_t first = state.instances.size();
    for (const std::uint32_t index : part.static_instances) {
        state.instances.push_back(placement_of(*part.level, index));
    }
    state.items.push_back({part.level,
                           part.material,
                           part.batches,
                           std::span(state.instances).subspan(first),
                           part.pass,
                           part.blended,
                           {},
                           part.instance.model});
}

void add_item(QueueState& state, const Scene& scene, const Visible& part) {
    if (!part.static_instances.empty()) return add_instanced_item(state, part);
    assert(state.instances.size() < state.instances.capacity() && "items point into the instances");
    state.instances.push_back(part.instance);
    if (RenderItem* last = state.items.empty() ? nullptr : &state.items.back();
        last != nullptr && part.level != nullptr && last->batches.data() == part.batches.data() &&
        part.baked_light == none && last->pass == part.pass && last->blended == part.blended &&
        is_mirrored(last->instances[0].model) == is_mirrored(part.instance.model)) {
        last->instances = {last->instances.data(), last->instances.size() + 1};
        return;
    }
    state.items.push_back(
        {part.level, part.material, part.batches, {&state.instances.back(), 1}, part.pass, part.blended});
    if (part.baked_light != none) state.items.back().baked_light = &state.walk.baked_lights[part.baked_light];
    if (!part.custom) return;
    state.items.back().draw_custom = [&scene, &state, &part] {
        scene.state()
            .kind_of(scene.state().nodes[part.custom.slot])
            ->draw(scene, part.custom, part.instance.model, state.camera);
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
    const VisibleLevel* main = add_level_parts(state.walk);
    sort_parts(state, main);
    state.views.clear();
    for (const VisibleLevel& level : state.walk.levels) state.views.push_back(level.placed);

    const std::span<const Batch> pieces = main != nullptr ? pieces_of(*main) : std::span<const Batch>{};
    state.items.clear();
    state.instances.clear();
    // Items point into the instances, which therefore must not move.
    std::size_t most_instances = state.walk.parts.size() + pieces.size();
    for (const Visible& part : state.walk.parts) most_instances += part.static_instances.size();
    state.instances.reserve(most_instances);
    BlendCursor cursor = main != nullptr ? BlendCursor(main->placed.view->level().bins(), pieces) : BlendCursor();
    const auto add_pieces = [&](const Draw& run) { add_item(state, scene, part_of(*main, run.material, run.batches)); };
    for (const Place& place : state.solid) add_item(state, scene, state.walk.parts[place.part]);
    for (const Place& place : state.blended) {
        cursor.advance_to(place.pieces_behind, add_pieces);
        add_item(state, scene, state.walk.parts[place.part]);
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
