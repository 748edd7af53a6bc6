// A point is scaled about the scaling pivot and moved by the scaling offset. It is then turned about the rotation pivot
// by the inverse of the post-rotation, by the rotation and by the pre-rotation, and moved by the rotation offset and
// the translation.
#include "compiler/import/fbx/pose.h"

#include "compiler/support/angles.h"

namespace leafbin {
namespace {

// The values of InheritType besides the usual one, which multiplies matrices.
constexpr double inherits_scale_by_axis = 0;
constexpr double ignores_parents_scale = 2;

// For each value of RotationOrder, the axes from the first that is turned about to the last.
constexpr std::array<std::array<std::size_t, 3>, 6> orders{
    {{0, 1, 2}, {0, 2, 1}, {1, 2, 0}, {1, 0, 2}, {2, 0, 1}, {2, 1, 0}}};

Affine euler(DVec3 degrees, std::size_t order = 0) {
    Affine whole;
    for (const std::size_t axis : orders[order]) {
        const std::size_t u = (axis + 1) % 3;
        const std::size_t v = (axis + 2) % 3;
        Affine turn;
        turn.axes[u][u] = cos_degrees(degrees[axis]);
        turn.axes[v][v] = turn.axes[u][u];
        turn.axes[u][v] = sin_degrees(degrees[axis]);
        turn.axes[v][u] = -turn.axes[u][v];
        whole = turn * whole;
    }
    return whole;
}

DVec3 reciprocals(DVec3 scale) {
    for (std::size_t axis = 0; axis < 3; ++axis) scale[axis] = scale[axis] != 0 ? 1 / scale[axis] : 1;
    return scale;
}

}  // namespace

FbxPose::FbxPose(const FbxObject& model, const FbxScales& above)
    : rest_{model.vector(fbx_channel_names[0], {}), model.vector(fbx_channel_names[1], {}),
            model.vector(fbx_channel_names[2], {1, 1, 1})},
      above_(above),
      rotation_offset_(model.vector("RotationOffset", {})),
      rotation_pivot_(model.vector("RotationPivot", {})),
      scaling_offset_(model.vector("ScalingOffset", {})),
      scaling_pivot_(model.vector("ScalingPivot", {})),
      inheritance_(model.number("InheritType", 1)) {
    if (model.number("RotationActive", 1) == 0 || model.number("RotationSpaceForLimitOnly", 0) != 0) return;
    before_rotation_ = euler(model.vector("PreRotation", {}));
    after_rotation_ = euler(model.vector("PostRotation", {})).inverse();
    if (const double order = model.number("RotationOrder", 0); order > 0 && order < orders.size())
        order_ = static_cast<std::size_t>(order);
}

Affine FbxPose::rotation(const FbxChannels& channels) const {
    return before_rotation_ * euler(channels[1], order_) * after_rotation_;
}

Affine FbxPose::local(const FbxChannels& channels) const {
    Affine own = translation(channels[0] + rotation_offset_ + rotation_pivot_) * rotation(channels) *
                 translation(scaling_offset_ + scaling_pivot_ - rotation_pivot_) * scaling(channels[2]) *
                 translation(-scaling_pivot_);
    if (inheritance_ != inherits_scale_by_axis && inheritance_ != ignores_parents_scale) return own;
    // Both take the inherited scale off before the rotation, and put what they keep of it back afterwards.
    own.axes = (scaling(reciprocals(above_.gathered)) * Affine{own.axes} * scaling(kept_scale())).axes;
    return own;
}

DVec3 FbxPose::kept_scale() const {
    return inheritance_ == ignores_parents_scale ? scaling(above_.gathered).direction(reciprocals(above_.of_parent))
                                                 : above_.gathered;
}

Transform FbxPose::key(const FbxChannels& channels) const {
    const Affine whole = local(channels);
    const Affine turn = rotation(channels);
    const DVec3 scale{dot(whole.axes[0], turn.axes[0]), dot(whole.axes[1], turn.axes[1]),
                      dot(whole.axes[2], turn.axes[2])};
    return {Vec3(whole.position), decompose(turn).value_or(Transform{}).rotation, Vec3(scale)};
}

FbxScales FbxPose::scales_for_children() const {
    return {rest_[2], scaling(kept_scale()).direction(rest_[2])};
}

Affine geometric_transform_of(const FbxObject& model) {
    return translation(model.vector("GeometricTranslation", {})) * euler(model.vector("GeometricRotation", {})) *
           scaling(model.vector("GeometricScaling", {1, 1, 1}));
}

}  // namespace leafbin
