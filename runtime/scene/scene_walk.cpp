#include "runtime/scene/scene_walk.h"

namespace leafbin {
namespace {

// Every box is tested against this many levels at most, beside the one that it is in.
constexpr std::uint32_t max_main_levels = 4;
// A placed level with fewer leaves than this hides too little to pay for a depth buffer of its own.
constexpr std::uint32_t min_leaves_to_occlude = 32;

}  // namespace

void SceneWalk::run(const Scene& scene, const Camera& camera, const CullOptions& options) {
    scene_ = &scene.state();
    camera_ = camera;
    options_ = options;
    projection = Projection(camera, reach_of(scene.bounds(scene.root())));
    options_.lod = options.lod && options.cull && projection.invertible();
    ++frame_;
    levels.clear();
    parts.clear();
    turns_.clear();

    main_levels_ = none;
    for (const NodeId child : scene.children(scene.root())) {
        const NodeId id = scene_->nodes[child.slot].contents;
        const SceneNode* contents = scene_->find(id);
        if (contents != nullptr && contents->level && contents->parent == child && levels.size() < max_main_levels) {
            cull_level(id, *contents->level, contents->world, contents->desc.pass);
        }
    }
    main_levels_ = count_of(levels);
    for (stack_.assign(1, {scene.root()}); !stack_.empty();) {
        const Pending pending = stack_.back();
        stack_.pop_back();
        visit(pending);
    }
    // A view keeps its level mapped, so it goes when its node does.
    std::erase_if(views_, [&](const auto& entry) {
        return entry.first >= scene_->nodes.size() || scene_->nodes[entry.first].level != entry.second.view.level();
    });
    add_lights();
}

bool SceneWalk::shows(const Box& bounds, std::uint32_t inside) const {
    if (bounds.empty() || !options_.cull) return !bounds.empty();
    if (!projection.touches_frustum(bounds)) return false;
    const auto hides = [&](const VisibleLevel& level) {
        return !level.placed.view->is_visible(transform_box(level.inverse, bounds));
    };
    return !options_.occlusion || (std::ranges::none_of(std::span(levels).first(main_levels_), hides) &&
                                   (inside == none || inside < main_levels_ || !hides(levels[inside])));
}

void SceneWalk::visit(Pending pending) {
    const SceneNode& node = scene_->nodes[pending.node.slot];
    const auto turned = [&](const Mat4& matrix) {
        return pending.turn == none ? matrix : turns_[pending.turn] * matrix;
    };
    const auto turned_box = [&](const Box& box) {
        return pending.turn == none ? box : transform_box(turns_[pending.turn], box);
    };
    if (!shows(turned_box(node.bounds), pending.inside)) return;

    const CustomKind* custom = scene_->kind_of(node);
    const Box own = turned_box(node.own_bounds);
    if (node.level && node.holds_tree) {
        pending.inside = cull_level(pending.node, *node.level, turned(node.world), node.desc.pass);
    } else if (node.desc.kind == NodeKind::billboard) {
        turns_.push_back(turn_to_camera(turned(node.world), node.desc.upright) * inverse(node.world));
        pending.turn = count_of(turns_) - 1;
    } else if (node.level && node.desc.kind == NodeKind::mesh &&
               (node.children.empty() || shows(own, pending.inside))) {
        add_mesh(node, *node.level, turned(model_matrix(node)), own);
    } else if (custom != nullptr && custom->draw && shows(own, pending.inside)) {
        parts.push_back({nullptr,
                         0,
                         {},
                         {turned(model_matrix(node)), node.desc.color},
                         node.desc.pass,
                         custom->blended,
                         own.center(),
                         pending.node});
    }
    for (const NodeId child : shown_children(node)) stack_.push_back({child, pending.inside, pending.turn});
}

std::span<const NodeId> SceneWalk::shown_children(const SceneNode& node) const {
    std::size_t shown = node.desc.active_child;
    if (node.desc.kind == NodeKind::lod) {
        const float distance =
            options_.lod && projection.is_perspective() ? length(node.world.column(3) - projection.eye()) : 0;
        shown = static_cast<std::size_t>(
            std::ranges::count_if(node.desc.lod_distances, [&](float limit) { return limit < distance; }));
    } else if (node.desc.kind != NodeKind::switcher) {
        return node.children;
    }
    return shown < node.children.size() ? std::span(node.children).subspan(shown, 1) : std::span<const NodeId>{};
}

std::uint32_t SceneWalk::cull_level(NodeId id, const Level& level, const Mat4& model, Pass pass) {
    auto cached = views_.find(id.slot);
    if (cached == views_.end() || cached->second.view.level() != level)
        cached = views_.insert_or_assign(id.slot, CachedView{View(level)}).first;
    CachedView& entry = cached->second;
    if (std::exchange(entry.frame, frame_) == frame_) return entry.listed_as;

    Camera camera = camera_;
    camera.view_projection = camera.view_projection * model;
    CullOptions options = options_;
    options.occlusion &= main_levels_ == none || level.leaf_count() >= min_leaves_to_occlude;
    entry.view.cull(camera, options);
    levels.push_back({{&entry.view, model}, inverse(model), pass});
    return entry.listed_as = count_of(levels) - 1;
}

void SceneWalk::add_mesh(const SceneNode& node, const Level& level, const Mat4& model, const Box& bounds) {
    if (!level.has_render_data() || (options_.lod && projection.pixels_across(bounds) < options_.small_feature)) return;
    const Mesh& mesh = level.meshes()[node.desc.mesh];
    std::span<const Batch> batches = mesh.levels[0].batches;
    if (options_.lod) {
        const float allowed = options_.lod_error / (projection.pixels_per_metre(bounds) * largest_scale(model));
        for (const MeshLevel& coarser : mesh.levels) {
            if (coarser.error <= allowed) batches = coarser.batches;
        }
        if (!mesh.impostors.empty() && mesh.impostor_error <= allowed) {
            const Vec3 seen_from = projection.is_perspective() ? projection.eye() : bounds.center() + projection.eye();
            const Vec3 toward = transform_point(inverse(model), seen_from) - mesh.bounds.center();
            batches = {&std::ranges::max_element(mesh.impostors, {},
                                                 [&](const Impostor& card) { return dot(card.direction, toward); })
                            ->batch,
                       1};
        }
    }
    for (std::size_t first = 0, end = 0; first < batches.size(); first = end) {
        const std::uint32_t index = level.bins()[batches[first].bin].material;
        while (end < batches.size() && level.bins()[batches[end].bin].material == index) ++end;
        const Material& material = level.materials()[index];
        if (material.collision_only) continue;
        parts.push_back({&level,
                         index,
                         batches.subspan(first, end - first),
                         {model, node.desc.color},
                         node.desc.pass,
                         material.alpha == AlphaMode::blend || node.desc.color.w < 1,
                         bounds.center()});
    }
}

Mat4 SceneWalk::turn_to_camera(const Mat4& world, bool upright) const {
    const Vec3 up = normalize(world.column(1));
    Vec3 toward = projection.is_perspective() ? projection.eye() - world.column(3) : projection.eye();
    if (upright) toward = toward - up * dot(toward, up);
    if (!(length_squared(toward) > 0)) return world;
    const Vec3 scale{length(world.column(0)), length(world.column(1)), length(world.column(2))};
    return to_matrix({world.column(3)}) * inverse(look_at({}, -toward, up)) * to_matrix({.scale = scale});
}

void SceneWalk::add_lights() {
    lights.clear();
    for (const NodeId id : scene_->lights) {
        const SceneNode* node = scene_->find(id);
        if (node == nullptr) continue;
        NodeId top = id;
        for (const SceneNode* parent = scene_->find(node->parent); parent != nullptr;
             parent = scene_->find(parent->parent)) {
            const std::span<const NodeId> shown = shown_children(*parent);
            if (shown.size() < parent->children.size() && (shown.empty() || shown[0] != top)) break;
            top = scene_->nodes[top.slot].parent;
        }
        const PlacedLight placed{node->desc.light, node->world.column(3), -normalize(node->world.column(2))};
        const bool has_range = placed.light.type != LightType::directional && placed.light.range > 0;
        if (top.slot == 0 &&
            (!has_range || projection.touches_frustum(Box{placed.position, placed.position}.grown(placed.light.range))))
            lights.push_back(placed);
    }
    std::ranges::sort(lights, std::greater(), [&](const PlacedLight& placed) {
        if (placed.light.type == LightType::directional) return infinity;
        // std::max turns NaN into a number, which sorting needs.
        return std::max(0.0F, placed.light.intensity / (1 + length_squared(placed.position - projection.eye())));
    });
}

}  // namespace leafbin
