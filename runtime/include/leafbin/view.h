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
    /// From level coordinates to clip space: perspective or orthographic, with any far plane.
    Mat4 view_projection;
    /// The pixels that you draw. Occlusion is exact at this size; past 8192 either way it is off.
    std::uint32_t width = 1280;
    std::uint32_t height = 720;
    DepthRange depth_range = DepthRange::minus_one_to_one;
};

struct CullOptions {
    /// False selects everything at full detail, whatever the other options say.
    bool cull = true;
    bool occlusion = true;
    /// False selects full detail and drops no small feature.
    bool lod = true;
    /// How far simplified geometry may stray on screen, in pixels.
    float lod_error = 1;
    /// Isolated pieces and moving objects smaller than this are dropped, in pixels.
    float small_feature = 1;
    /// Two batches join across a hidden gap of up to this many triangles.
    std::uint32_t join_gap = 16;
    /// False leaves blended batches in material order, for shadow maps and order-independent transparency.
    bool sort_blended = true;
};

/// Batches of one material, in the order to draw them: one multi-draw call.
struct Draw {
    std::uint32_t material = 0;
    std::span<const Batch> batches;
};

struct ViewState;

/// The state of one camera. Use a view from one thread at a time; views of one level are independent.
/// Results last until the next cull(), which allocates only when a result outgrows all earlier ones.
class View {
public:
    explicit View(Level level);
    View(View&& other) noexcept;
    View& operator=(View&& other) noexcept;
    ~View();

    void cull(const Camera& camera, const CullOptions& options = {});

    const Level& level() const;
    const Camera& camera() const;

    /// The frame in drawing order: opaque materials, masked ones, then blended pieces far to near.
    std::span<const Draw> draws() const;
    /// The same triangles merged as far as they can be and grouped by material, blended ones unsorted.
    std::span<const Batch> batches() const;
    /// The visible part of one material, from batches().
    std::span<const Batch> batches(std::uint32_t material) const;
    std::uint64_t triangle_count() const;

    /// Runs of visible leaves, ascending.
    std::span<const Slice> leaves() const;
    /// Indices of the visible detail areas, ascending.
    std::span<const std::uint32_t> detail_areas() const;
    /// False only if the box is outside the frustum or hidden behind the level.
    bool is_visible(const Box& box) const;

    /// For Leafbin's own libraries.
    ViewState& state() { return *state_; }
    const ViewState& state() const { return *state_; }

private:
    std::unique_ptr<ViewState> state_;
};

}  // namespace leafbin
