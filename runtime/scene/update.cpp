// Brings world transforms and bounds up to date. One walk visits just the subtrees that have changed: it computes
// transforms on the way down, and bounds on the way back up. It keeps its own stack, so a tree may be any depth.
#include "runtime/scene/scene_state.h"

namespace leafbin {
namespace {

// Two unit axes count as parallel if the squared sine of the angle between them is no more than this.
constexpr float parallel_sine_squared = 1e-10F;

Box local_bounds(const Scene& scene, const SceneNode& node, NodeId id) {
    if (node.level && node.holds_tree) return node.level->bounds();
    if (node.level && node.desc.kind == NodeKind::mesh) return node.level->meshes()[node.desc.mesh].bounds;
    if (node.desc.kind == NodeKind::level) return node.desc.level.bounds;
    const CustomKind* kind = scene.state().kind_of(node);
    return kind != nullptr && kind->bounds ? kind->bounds(scene, id) : Box{};
}

// Returns a box that holds `box` however it is turned about the pivot, as a billboard's contents can be.
Box swept_about(const Box& box, Vec3 pivot) {
    if (box.empty()) return box;
    return Box{pivot, pivot}.grown(length(max_each(abs_each(box.min - pivot), abs_each(box.max - pivot))));
}

void absorb(SceneNode& parent, const SceneNode& child) {
    parent.bounds.add(child.bounds);
    parent.leads_to_tree |= child.leads_to_tree;
}

}  // namespace

Facing facing_of(const SceneState& state, const SceneNode& node) {
    const Facing scaled{normalize(node.world.column(2)), normalize(node.world.column(1))};
    if (length_squared(cross(scaled.back, scaled.up)) > parallel_sine_squared) return scaled;
    Mat4 rotation;
    for (const SceneNode* above = &node; above != nullptr; above = state.find(above->parent))
        rotation = to_matrix({.rotation = above->desc.transform.rotation}) * rotation;
    return {scaled.back != Vec3{} ? scaled.back : rotation.column(2), rotation.column(1)};
}

std::size_t Scene::update() {
    SceneState& state = *state_;
    std::size_t visited = 0;
    const auto enter = [&](NodeId id, const SceneNode* parent) {
        SceneNode& node = state.nodes[id.slot];
        node.moved |= parent != nullptr && parent->moved;
        if (!node.moved && !node.stale) return false;
        if (node.moved)
            node.world =
                parent != nullptr ? parent->world * to_matrix(node.desc.transform) : to_matrix(node.desc.transform);
        node.own_bounds = transform_box(model_matrix(node), local_bounds(*this, node, id));
        node.bounds = node.own_bounds;
        node.leads_to_tree = node.holds_tree;
        state.path.push_back({.slot = id.slot});
        ++visited;
        return true;
    };
    enter(root(), nullptr);
    while (!state.path.empty()) {
        SceneState::PathStep& step = state.path.back();
        SceneNode& node = state.nodes[step.slot];
        const std::span<const NodeId> children = state.children_of(node);
        if (step.next_child < children.size()) {
            const NodeId child = children[step.next_child];
            ++step.next_child;
            assert(state.find(child) != nullptr && state.nodes[child.slot].parent.slot == step.slot);
            if (!enter(child, &node)) absorb(node, state.nodes[child.slot]);
            continue;
        }
        if (node.desc.kind == NodeKind::billboard) node.bounds = swept_about(node.bounds, node.world.column(3));
        node.moved = node.stale = false;
        state.path.pop_back();
        if (node.parent) absorb(state.nodes[node.parent.slot], node);
    }
    return visited;
}

Mat4 Scene::world(NodeId node) const {
    return state_->find(node) != nullptr ? state_->nodes[node.slot].world : Mat4{};
}

Box Scene::bounds(NodeId node) const {
    return state_->find(node) != nullptr ? state_->nodes[node.slot].bounds : Box{};
}

Sphere Scene::bounding_sphere(NodeId node) const {
    const Box box = bounds(node);
    return box.empty() ? Sphere{world(node).column(3), 0} : Sphere{box.center(), diagonal_of(box) / 2};
}

Camera Scene::camera(NodeId node, std::uint32_t width, std::uint32_t height) const {
    const Lens lens = desc(node) != nullptr ? desc(node)->lens : Lens{};
    const Facing facing = facing_of(*state_, state_->nodes[desc(node) != nullptr ? node.slot : 0]);
    const float aspect = static_cast<float>(width) / static_cast<float>(height);
    const Mat4 projection = lens.ortho_height > 0
                                ? orthographic(lens.ortho_height, aspect, lens.near_distance, lens.far_distance)
                                : perspective(lens.fov_y, aspect, lens.near_distance, lens.far_distance);
    return {projection * look_at({}, -facing.back, facing.up) * to_matrix({-world(node).column(3)}), width, height};
}

Box actor_bounds(std::span<const Box> bone_boxes, std::span<const Mat4> bone_poses) {
    Box bounds;
    for (std::size_t bone = 0; bone < std::min(bone_boxes.size(), bone_poses.size()); ++bone)
        bounds.add(transform_box(bone_poses[bone], bone_boxes[bone]));
    return bounds;
}

}  // namespace leafbin
