// The transform of an FBX model, which has ten parts besides the three that can be animated.
#pragma once

#include "compiler/import/fbx/document.h"

namespace leafbin {

/// The values of "Lcl Translation", "Lcl Rotation" in degrees, and "Lcl Scaling", in the order of Channel.
using FbxChannels = std::array<DVec3, 3>;
inline constexpr std::array<std::string_view, 3> fbx_channel_names{"Lcl Translation", "Lcl Rotation", "Lcl Scaling"};

/// The scales above a model, which it may inherit in other ways than a matrix does.
struct FbxScales {
    DVec3 of_parent{1, 1, 1};
    /// The product, axis by axis, of all that the parent is scaled by.
    DVec3 gathered{1, 1, 1};
};

class FbxPose {
public:
    FbxPose(const FbxObject& model, const FbxScales& above);

    const FbxChannels& rest() const { return rest_; }
    /// From the model's space to its parent's.
    Affine local(const FbxChannels& channels) const;
    /// The same for a key, which keeps the signs of the scale but cannot shear.
    Transform key(const FbxChannels& channels) const;
    FbxScales scales_for_children() const;

private:
    Affine rotation(const FbxChannels& channels) const;
    /// How much of the scale above it the model takes on.
    DVec3 kept_scale() const;

    FbxChannels rest_;
    FbxScales above_;
    DVec3 rotation_offset_, rotation_pivot_, scaling_offset_, scaling_pivot_;
    Affine before_rotation_, after_rotation_;
    std::size_t order_ = 0;
    double inheritance_ = 1;
};

/// The transform that places a model's mesh within it. The model's children do not inherit this one.
Affine geometric_transform_of(const FbxObject& model);

}  // namespace leafbin
