// The scene is walked twice. The first walk finds the levels and the large meshes in the frustum, which are then drawn
// from near to far into one occlusion buffer, so that each hides the others. The second finds the nodes that the buffer
// does not hide.
#include "runtime/scene/scene_walk.h"

#include "runtime/cull/view_state.h"
#include "runtime/math/harmonics.h"

namespace leafbin {
namespace {

// An orthographic camera has no distance. A `lod` node takes the one at which a 60 degree lens would show it at the
// same size, which is this many times the height of the picture.
constexpr float distance_per_height = 0.8660254F;

// A mesh node that is fewer pixels across than this hides too little to be worth drawing as an occluder.
constexpr float least_occluder_pixels = 48;

// The radius, in metres, over which light_at() softens shadows. A node fades into shadow over twice this distance.
constexpr float shadow_softness = 0.15F;

Mat4 turned(const Mat4* turn, const Mat4& matrix) {
    return turn != nullptr ? *turn * matrix : matrix;
}

Box turned(const Mat4* turn, const Box& box) {
    return turn != nullptr ? transform_box(*turn, box) : box;
}

}  // namespace

void SceneWalk::run(const Scene& scene, const Camera& camera, const CullOptions& options) {
    scene_ = &scene.state();
    root_ = scene.root();
    camera_ = camera;
    options_ = options;
    projection = Projection(camera, reach_of(scene.bounds(root_)));
    options_.lod = options.lod && options.cull && projection.invertible();
    occlusion_.begin(camera, options);
    find_levels_and_occluders();
    start_levels();
    draw_occluders();
    for (View* view : started_) view->state().walk.advance_to(0);
    for (View* view : started_) view->state().finish_cull();
    drawables.clear();
    walk(0, [&](NodeId id, const Mat4* turn) { add_node(id, turn); });
    add_baked_lights();
    add_lights();
}

bool SceneWalk::shows(const Box& bounds) const {
    if (bounds.empty() || !options_.cull) return !bounds.empty();
    return projection.touches_frustum(bounds) && !occlusion_.hides(projection, bounds);
}

template <class Visit>
void SceneWalk::walk(float least_pixels, Visit visit) {
    turns_.clear();
    stack_.assign(1, {root_});
    while (!stack_.empty()) {
        Pending pending = stack_.back();
        stack_.pop_back();
        const SceneNode& node = scene_->nodes[pending.node.slot];
        const Mat4* turn = pending.turn != none ? &turns_[pending.turn] : nullptr;
        if (!shows(turned(turn, node.bounds))) continue;
        visit(pending.node, turn);
        if (node.desc.kind == NodeKind::billboard) {
            turns_.push_back(turn_to_camera(node, turn != nullptr ? *turn : Mat4{}));
            pending.turn = count_of(turns_) - 1;
        }
        for (const NodeId child : shown_children(node)) {
            const SceneNode& below = scene_->nodes[child.slot];
            if (least_pixels == 0 || below.leads_to_tree ||
                (least_pixels < infinity && projection.pixels_across(below.bounds) >= least_pixels))
                stack_.push_back({child, pending.turn});
        }
    }
}

void SceneWalk::find_levels_and_occluders() {
    // A view keeps its level mapped, so it goes when its node does.
    std::erase_if(views_, [&](const auto& entry) {
        return entry.first >= scene_->nodes.size() || scene_->nodes[entry.first].level != entry.second.level();
    });
    found_levels_.clear();
    found_occluders_.clear();
    const bool occludes = occlusion_.is_on() && projection.invertible();
    walk(occludes ? least_occluder_pixels : infinity, [&](NodeId id, const Mat4* turn) {
        const SceneNode& node = scene_->nodes[id.slot];
        const Box bounds = turned(turn, node.own_bounds);
        const bool is_opaque_mesh = node.desc.kind == NodeKind::mesh && node.desc.color.w >= 1;
        if (occludes && is_opaque_mesh && node.desc.pass != Pass::background) {
            // std::max turns NaN into 0, because sorting needs numbers.
            const float nearness = std::max(0.0F, rect_around(projection.screen(), bounds).nearness);
            found_occluders_.push_back({id, turned(turn, model_matrix(node)), bounds, nearness});
        }
        if (!node.holds_tree) return;
        found_levels_.push_back({id, turned(turn, node.world), projection.sort_distance(bounds)});
    });
    std::ranges::sort(found_levels_, {},
                      [](const FoundLevel& found) { return std::pair(found.distance, found.node.slot); });

    std::ranges::sort(found_occluders_, {},
                      [](const FoundOccluder& found) { return std::pair(-found.nearness, found.node.slot); });
}

void SceneWalk::start_levels() {
    levels.clear();
    started_.clear();
    for (const FoundLevel& found : found_levels_) {
        const SceneNode& node = scene_->nodes[found.node.slot];
        if (!node.level) continue;
        View& view = views_.try_emplace(found.node.slot, *node.level).first->second;
        Camera camera = camera_;
        camera.view_projection = camera.view_projection * found.model;
        view.state().start_cull(camera, options_, occlusion_, node.hidden);
        started_.push_back(&view);
        levels.push_back({{&view, found.model}, inverse(found.model), node.desc.pass});
    }
}

void SceneWalk::draw_occluders() {
    for (const FoundOccluder& found : found_occluders_) {
        for (View* view : started_) view->state().walk.advance_to(found.nearness);
        const SceneNode& node = scene_->nodes[found.node.slot];
        if (!occlusion_.may_draw()) return;
        if (!node.level || !node.level->data().can_occlude() || !shows(found.bounds)) continue;
        const MeshInstance placed = instance_with(found.model);
        unused_batches_.clear();
        occlusion_.draw(projection, node.level->data(), batches_to_draw(node, *node.level, found.model, found.bounds),
                        &placed, none, unused_batches_);
    }
}

void SceneWalk::add_node(NodeId id, const Mat4* turn) {
    const SceneNode& node = scene_->nodes[id.slot];
    const CustomKind* custom = scene_->kind_of(node);
    const bool is_mesh = node.desc.kind == NodeKind::mesh;
    if (!is_mesh && (custom == nullptr || !custom->draw)) return;
    const Box own = turned(turn, node.own_bounds);
    if (node.own_bounds != node.bounds && !shows(own)) return;
    const Mat4 model = turned(turn, model_matrix(node));
    if (!is_mesh) {
        drawables.push_back({.instance = {model, node.desc.color},
                             .pass = node.desc.pass,
                             .blended = custom->blended,
                             .center = own.center(),
                             .custom = id});
    } else if (node.level) {
        add_mesh(node, *node.level, model, own);
    }
}

std::span<const NodeId> SceneWalk::shown_children(const SceneNode& node) const {
    const std::span<const NodeId> children = scene_->children_of(node);
    std::size_t shown = node.desc.active_child;
    if (node.desc.kind == NodeKind::lod) {
        float distance = 0;
        if (options_.lod) {
            distance = projection.is_perspective() ? length(node.world.column(3) - projection.eye())
                                                   : projection.orthographic_height() * distance_per_height;
        }
        shown = static_cast<std::size_t>(
            std::ranges::count_if(node.desc.lod_distances, [&](float limit) { return limit < distance; }));
    } else if (node.desc.kind != NodeKind::switcher) {
        return children;
    }
    return shown < children.size() ? children.subspan(shown, 1) : std::span<const NodeId>{};
}

std::span<const Batch> SceneWalk::batches_to_draw(const SceneNode& node, const Level& level, const Mat4& model,
                                                  const Box& bounds) const {
    if (!level.has_render_data() || (options_.lod && projection.pixels_across(bounds) < options_.small_feature))
        return {};
    assert(node.desc.mesh < level.meshes().size() && "Scene::create() checks the mesh");
    const Mesh& mesh = level.meshes()[node.desc.mesh];
    std::span<const Batch> batches = mesh.levels[0].batches;
    if (options_.lod) {
        const float allowed = options_.lod_error / (projection.pixels_per_metre(bounds) * largest_scale(model));
        for (const MeshLevel& coarser : mesh.levels) {
            if (coarser.error <= allowed) batches = coarser.batches;
        }
        // A mesh that has been flattened has no direction of its own in which the camera could be.
        if (!mesh.impostors.empty() && mesh.impostor_error <= allowed && is_finite(inverse(model).column(3))) {
            const Vec3 seen_from = projection.is_perspective() ? projection.eye() : bounds.center() + projection.eye();
            const Vec3 toward = transform_point(inverse(model), seen_from) - mesh.bounds.center();
            const auto nearest_card = std::ranges::max_element(
                mesh.impostors, {}, [&](const Impostor& card) { return dot(card.direction, toward); });
            batches = {&nearest_card->batch, 1};
        }
    }
    return batches;
}

void SceneWalk::add_mesh(const SceneNode& node, const Level& level, const Mat4& model, const Box& bounds) {
    const std::span<const Batch> batches = batches_to_draw(node, level, model, bounds);
    for_each_material_run(level.bins(), batches, [&](const Draw& run) {
        const Material& material = level.materials()[run.material];
        if (material.collision_only) return;
        drawables.push_back({.level = &level,
                             .material = run.material,
                             .batches = run.batches,
                             .instance = {model, node.desc.color},
                             .pass = node.desc.pass,
                             .blended = material.alpha == AlphaMode::blend || node.desc.color.w < 1,
                             .center = bounds.center()});
    });
}

// Returns the rotation about the billboard's own position that turns it to the camera, after the turns of the
// billboards above it. Being only a rotation, it leaves the billboard as scaled, mirrored or flattened as it was.
Mat4 SceneWalk::turn_to_camera(const SceneNode& billboard, const Mat4& outer_turn) const {
    const Facing rest = facing_of(*scene_, billboard);
    const Vec3 pivot = transform_point(outer_turn, billboard.world.column(3));
    const Vec3 up = normalize(transform_point(outer_turn, rest.up) - outer_turn.column(3));
    Vec3 toward = projection.is_perspective() ? projection.eye() - pivot : projection.eye();
    if (billboard.desc.upright) toward = toward - up * dot(toward, up);
    if (!(length_squared(toward) > 0)) return outer_turn;
    return to_matrix({pivot}) * inverse(look_at({}, -toward, up)) * look_at({}, -rest.back, rest.up) *
           to_matrix({-billboard.world.column(3)});
}

// A node is lit by the nearest baked level in view. The drawables of one node follow each other, and share their light.
void SceneWalk::add_baked_lights() {
    baked_lights.clear();
    for (std::size_t p = 0; p < drawables.size(); ++p) {
        const Vec3 center = drawables[p].center;
        const auto distance_to = [&](const VisibleLevel& visible) {
            const Level& level = visible.placed.view->level();
            return level.exposure() > 0 ? level.bounds().distance_squared(transform_point(visible.inverse, center))
                                        : infinity;
        };
        const auto nearest = std::ranges::min_element(levels, {}, distance_to);
        if (nearest == levels.end() || !(distance_to(*nearest) < infinity)) continue;
        if (baked_lights.empty() || center != drawables[p - 1].center) {
            const BakedLight light =
                light_at(nearest->placed.view->level(), transform_point(nearest->inverse, center), shadow_softness);
            baked_lights.push_back(turned_light(light, nearest->placed.model));
        }
        drawables[p].baked_light = count_of(baked_lights) - 1;
    }
}

void SceneWalk::add_lights() {
    lights.clear();
    for (const NodeId id : scene_->lights) {
        const SceneNode* node = scene_->find(id);
        if (node == nullptr) continue;
        // A light shines only if the climb reaches the root: it is attached, and no switch or lod node leaves it out.
        NodeId top = id;
        for (const SceneNode* parent = scene_->find(node->parent); parent != nullptr;
             parent = scene_->find(parent->parent)) {
            const std::span<const NodeId> shown = shown_children(*parent);
            if (shown.size() < scene_->children_of(*parent).size() && (shown.empty() || shown[0] != top)) break;
            top = scene_->nodes[top.slot].parent;
        }
        const PlacedLight placed{node->desc.light, node->world.column(3), -facing_of(*scene_, *node).back};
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
