// Decides what is in GPU memory.
#pragma once

#include <map>

#include "leafbin/gl.h"
#include "runtime/gl/upload.h"

namespace leafbin {

/// What is uploaded and evicted as one: a texture, or a run of vertex buffers. The irradiance and the direction of the
/// lightmaps are two more textures, which follow the level's own.
struct Resource {
    /// A texture's index among the level's resources, or `none` for vertex buffers.
    std::uint32_t texture = none;
    /// A slice of the level's vertex buffers, which is empty for a texture.
    Slice buffers;
    /// The bytes that it takes on the GPU.
    std::uint64_t size = 0;
    /// The number of the last call of Residency::prepare() whose items drew from the resource.
    std::uint64_t last_needed = 0;
    /// The number of the last call that either needed the resource or found it near the camera.
    std::uint64_t last_wanted = 0;
    /// How many times the camera had changed at `last_wanted`.
    std::uint64_t last_camera = 0;
    bool resident = false;
    GlObject gpu_texture;
    GpuGeometry gpu_geometry;
};

struct GpuLevel {
    /// Where one of the level's vertex buffers is in its resource.
    struct Place {
        std::uint32_t resource = 0;
        GLint base_vertex = 0;
        std::size_t index_offset = 0;
    };

    std::weak_ptr<const LevelData> source;
    /// The textures come first, in the level's order.
    std::vector<Resource> resources;
    std::vector<Place> places;
    /// The first of the two resources for lightmaps, or `none`.
    std::uint32_t first_lightmap = none;
};

class Residency {
public:
    explicit Residency(const GpuOptions& options) : options_(options) {}

    /// Lays out a level's resources the first time that it is asked for. It uploads nothing.
    GpuLevel& gpu_level(const Level& level);
    /// Without a budget, makes the whole level resident. This and prepare() return false if the GPU is out of memory.
    bool upload_whole(const Level& level);
    /// Makes everything that the items need resident, and fills in the byte counts of the stats. `eye` is where to
    /// prefetch around, if anywhere.
    bool prepare(std::span<const RenderItem> items, const Camera& camera, std::optional<Vec3> eye, FrameStats& stats);

private:
    struct Wanted {
        const LevelData* level;
        Resource* resource;
    };

    void forget_dead_levels();
    /// Marks a bin's resources as wanted by this call, lists those that are missing, and returns the newly marked
    /// bytes.
    std::uint64_t want(const LevelData& level, GpuLevel& gpu, std::uint32_t bin, bool is_needed);
    void want_nearby(const RenderItem& item, Vec3 eye);
    /// False if the upload limit leaves no room for it in this call.
    bool may_upload(const Resource& resource) const;
    bool upload_needed();
    bool upload_rest(std::span<const RenderItem> items);
    void upload_nearby();
    /// True if no view seems to want the resource any more, so that prefetching may evict it.
    bool is_stale(const Resource& resource) const;
    /// Evicts, least recently needed first, until at most `bytes` are resident or nothing more may go.
    void evict_down_to(std::uint64_t bytes, bool only_stale);
    bool upload(const LevelData& level, Resource& resource);

    GpuOptions options_;
    std::optional<TextureSupport> texture_support_;
    std::map<const LevelData*, GpuLevel> levels_;
    /// How many times prepare() has been called. It is the clock for least-recently-used eviction.
    std::uint64_t call_ = 0;
    Mat4 camera_;
    std::uint64_t camera_changes_ = 0;
    std::uint64_t resident_bytes_ = 0;
    /// The bytes uploaded since prepare() last reported them.
    std::uint64_t uploaded_bytes_ = 0;
    // Scratch, kept so that a frame allocates nothing.
    std::vector<Wanted> missing_;
    std::vector<const LevelData*> searched_;
    std::vector<Resource*> idle_;
    std::vector<std::uint32_t> near_leaves_;
};

}  // namespace leafbin
