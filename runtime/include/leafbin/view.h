// Finds what a camera sees of a level, and merges it into few draws.
#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "leafbin/level.h"

namespace leafbin {

/// Where a projection puts its near and far planes in clip space.
enum class DepthRange {
    minus_one_to_one,  ///< OpenGL.
    zero_to_one,       ///< Vulkan, Direct3D and Metal.
    one_to_zero,       ///< Reversed Z.
};

struct Camera {
    /// From level coordinates to clip space. It may be perspective or orthographic, off-centre, jittered or mirrored,
    /// with an oblique near plane and any far plane.
    Mat4 view_projection;
    /// The size in pixels of the picture that you will draw. Occlusion is exact at this size, and is turned off if
    /// either side is above 8192.
    std::uint32_t width = 1280;
    std::uint32_t height = 720;
    DepthRange depth_range = DepthRange::minus_one_to_one;
};

/// Triangles of the engine's own that hide what is behind them. The engine must draw something opaque that covers them.
struct OccluderMesh {
    std::span<const Vec3> positions;
    /// Three for each triangle, anticlockwise when seen from the front. A triangle with one out of range is ignored.
    std::span<const std::uint32_t> indices;
    /// From the positions to the space that the camera's matrix starts from.
    Mat4 model;
    bool two_sided = false;
};

struct CullOptions {
    /// If false, everything is selected at full detail, whatever the other options say.
    bool cull = true;
    /// Drops what is hidden, and one-sided triangles that face away. If false, only the frustum culls. Turn it off for
    /// shadow maps, which need back faces too.
    bool occlusion = true;
    /// If false, full detail is always used and no small feature is dropped.
    bool lod = true;
    /// How far simplified geometry may stray on screen, in pixels.
    float lod_error = 1;
    /// Isolated geometry and moving boxes that are fewer pixels across than this are dropped.
    float small_feature = 1;
    /// Two batches are joined across up to this many hidden triangles, because a few extra triangles cost less than
    /// another draw.
    std::uint32_t join_gap = 16;
    /// If false, blended batches stay grouped by material and are not sorted. That suits shadow maps and
    /// order-independent transparency.
    bool sort_blended = true;
    /// About how many triangles occlusion may draw, nearest first. It bounds the time that a cull takes.
    std::uint32_t occlusion_budget = 200'000;
    /// The engine's own occluders. The view reads them only during the cull.
    std::span<const OccluderMesh> occluders;
};

/// One entry of View::draw_list(): batches of one material, to be drawn in place or once for each instance.
struct ViewDraw {
    /// An index into Level::materials().
    std::uint32_t material = 0;
    /// The ranges of indices, in the order to draw them.
    std::span<const Batch> batches;
    /// Indices into Level::instances(), in the order to draw them. It is empty for triangles that are already in place,
    /// which are drawn once.
    std::span<const std::uint32_t> instances;
    /// True if the instances are mirrored, so that their front faces wind clockwise.
    bool is_mirrored = false;
    /// The instances' index into Level::meshes(), or `none` if there are no instances.
    std::uint32_t mesh = none;
};

/// The older form of a ViewDraw that has no instances.
struct Draw {
    std::uint32_t material = 0;
    std::span<const Batch> batches;
};

/// The older form of a ViewDraw that has instances.
struct InstanceDraw {
    std::uint32_t material = 0;
    std::uint32_t mesh = 0;
    std::span<const Batch> batches;
    std::span<const std::uint32_t> instances;
    bool is_mirrored = false;
    /// How many of View::draws() to draw before this one.
    std::uint32_t draws_before = 0;
};

struct ViewState;

/// What one camera sees of a level. While one thread is in cull(), no other may use the view. At other times, any
/// number of threads may make const calls. Different views are independent, even of the same level. The view owns every
/// span that it returns, and they last until its next cull().
class View {
public:
    /// The view keeps the level alive. It sees nothing until its first cull().
    explicit View(Level level);
    View(View&& other) noexcept;
    View& operator=(View&& other) noexcept;
    ~View();

    /// Finds what the camera sees, and replaces the last results. They depend only on the arguments, never on earlier
    /// frames. It cannot fail, and allocates nothing once the view's lists have grown to fit.
    void cull(const Camera& camera, const CullOptions& options = {});

    /// From the next cull() on, a hidden instance is neither drawn nor an occluder. Queries still find it. Returns
    /// false if the level has no such instance.
    bool set_hidden(std::uint32_t instance, bool hidden);

    /// The level that this view was made for.
    const Level& level() const;
    /// The camera of the last cull().
    const Camera& camera() const;

    /// The whole frame in drawing order: opaque and masked draws, then blended ones from far to near.
    std::span<const ViewDraw> draw_list() const;
    /// The older form of the entries of draw_list() that have no instances.
    std::span<const Draw> draws() const;
    /// The older form of the entries of draw_list() that have instances.
    std::span<const InstanceDraw> instance_draws() const;
    /// The triangles of draw_list() that are already in place, merged as far as they can be and grouped by material.
    /// Blended ones are not sorted.
    std::span<const Batch> batches() const;
    /// The part of batches() that has one material. It is empty if there is no such material.
    std::span<const Batch> batches(std::uint32_t material) const;
    /// How many triangles draw_list() holds, counting every instance.
    std::uint64_t triangle_count() const;

    /// Runs of visible leaves, ascending.
    std::span<const Slice> leaves() const;
    /// Indices of the visible detail areas, ascending.
    std::span<const std::uint32_t> detail_areas() const;
    /// Tests a box in the level's coordinates against the last cull(). It is false only if the box is outside the
    /// frustum or hidden behind the level.
    bool is_visible(const Box& box) const;

    /// The view's private state, for Leafbin's own libraries. ViewState may change in any release.
    ViewState& state() { return *state_; }
    const ViewState& state() const { return *state_; }

private:
    std::unique_ptr<ViewState> state_;
};

}  // namespace leafbin
