// Decides what is in GPU memory.
#pragma once

#include <map>

#include "leafbin/gl.h"
#include "runtime/gl/upload.h"

namespace leafbin {

/// What is uploaded and evicted as one: a texture, or a run of vertex buffers.
struct Resource {
    std::uint32_t texture = none;
    Slice buffers;
    std::uint64_t size = 0;
    std::uint64_t last_used = 0;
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
};

class Residency {
public:
    explicit Residency(const GpuOptions& options) : options_(options) {}

    /// Without a budget, the first call for a level uploads all of it.
    GpuLevel& gpu_level(const Level& level);
    /// Makes everything that the items need resident, and fills in the byte counts of the stats.
    void prepare(std::span<const RenderItem> items, std::optional<Vec3> eye, FrameStats& stats);

private:
    struct Wanted {
        const LevelData* level;
        Resource* resource;
    };

    void want(const LevelData& level, GpuLevel& gpu, std::uint32_t bin, std::uint64_t& bytes);
    void want_nearby(const RenderItem& item, Vec3 eye, std::uint64_t& bytes);
    void evict_down_to(std::uint64_t bytes);
    void upload(const LevelData& level, Resource& resource);

    GpuOptions options_;
    std::map<const LevelData*, GpuLevel> levels_;
    std::uint64_t frame_ = 0;
    std::uint64_t resident_bytes_ = 0;
    std::uint64_t uploaded_bytes_ = 0;
    std::vector<Wanted> missing_;
    std::vector<const LevelData*> searched_;
};

}  // namespace leafbin
