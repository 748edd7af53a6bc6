// With a budget, each frame first marks the resources that it draws from, and then some that are near the camera. Room
// is made for those that are missing by evicting the ones that have gone unused for longest.
#include "runtime/gl/residency.h"

#include "runtime/level/level_data.h"

namespace leafbin {
namespace {

// Without a budget a level's buffers are joined, so that one call draws a material across all of them.
constexpr std::uint64_t max_joined_bytes = 1ULL << 30U;
// Only a few resources are uploaded ahead of need in one frame, so that prefetching does not stall it.
constexpr std::size_t max_prefetches_per_frame = 4;

}  // namespace

GpuLevel& Residency::gpu_level(const Level& level) {
    const LevelData& data = level.data();
    if (const auto known = levels_.find(&data); known != levels_.end()) return known->second;
    GpuLevel& gpu = levels_[&data];
    gpu.source = data.weak_from_this();
    for (std::uint32_t t = 0; t < data.textures.size(); ++t)
        gpu.resources.push_back({t, {}, gpu_size_of(data.textures[t])});
    GpuLevel::Place place;
    for (std::uint32_t b = 0; b < data.vertex_buffers.size(); ++b) {
        if (b == 0 || options_.budget > 0 || gpu.resources.back().size > max_joined_bytes) {
            place = {count_of(gpu.resources)};
            gpu.resources.push_back({none, {b, 0}});
        }
        const VertexBuffer& buffer = data.vertex_buffers[b];
        gpu.places.push_back(place);
        ++gpu.resources.back().buffers.count;
        gpu.resources.back().size += buffer.vertices.size() + buffer.indices.size();
        place.base_vertex += static_cast<GLint>(buffer.vertex_count);
        place.index_offset += buffer.indices.size();
    }
    for (Resource& resource : gpu.resources) {
        if (options_.budget == 0) upload(data, resource);
    }
    return gpu;
}

void Residency::upload(const LevelData& level, Resource& resource) {
    assert(!resource.resident);
    if (resource.texture != none) {
        resource.gpu_texture = upload_texture(level.textures[resource.texture]);
    } else {
        resource.gpu_geometry = upload_geometry(slice_of(level.vertex_buffers, resource.buffers), level.layout);
    }
    resource.resident = true;
    resident_bytes_ += resource.size;
    uploaded_bytes_ += resource.size;
}

void Residency::want(const LevelData& level, GpuLevel& gpu, std::uint32_t bin, std::uint64_t& bytes) {
    const auto want_resource = [&](std::uint32_t index) {
        if (index == none || std::exchange(gpu.resources[index].last_used, frame_) == frame_) return;
        bytes += gpu.resources[index].size;
        if (!gpu.resources[index].resident) missing_.push_back({&level, &gpu.resources[index]});
    };
    want_resource(gpu.places[level.bins[bin].vertex_buffer].resource);
    for (const TextureMap& map : level.materials[level.bins[bin].material].maps) want_resource(map.texture);
}

void Residency::want_nearby(const RenderItem& item, Vec3 eye, std::uint64_t& bytes) {
    const LevelData& level = item.level->data();
    if (item.instances.empty() || std::ranges::count(searched_, &level) > 0) return;
    searched_.push_back(&level);
    GpuLevel& gpu = gpu_level(*item.level);
    const Vec3 local_eye = transform_point(inverse(item.instances[0].model), eye);
    const std::size_t limit = missing_.size() + max_prefetches_per_frame;
    for (std::uint32_t b = 0; b < level.bins.size() && missing_.size() < limit; ++b) {
        const Bin& bin = level.bins[b];
        if (level.vertex_buffers[bin.vertex_buffer].bounds.distance_squared(local_eye) >
            options_.prefetch_distance * options_.prefetch_distance)
            continue;
        std::uint64_t most = gpu.resources[gpu.places[bin.vertex_buffer].resource].size;
        for (const TextureMap& map : level.materials[bin.material].maps)
            most += map.texture != none ? gpu.resources[map.texture].size : 0;
        if (bytes + most <= options_.budget) want(level, gpu, b, bytes);
    }
}

void Residency::evict_down_to(std::uint64_t bytes) {
    if (resident_bytes_ <= bytes) return;
    std::vector<Resource*> idle;
    for (auto& [key, gpu] : levels_) {
        for (Resource& resource : gpu.resources) {
            if (resource.resident && resource.last_used < frame_) idle.push_back(&resource);
        }
    }
    std::ranges::stable_sort(idle, {}, &Resource::last_used);
    for (Resource* resource : idle) {
        if (resident_bytes_ <= bytes) break;
        resident_bytes_ -= resource->size;
        *resource = {resource->texture, resource->buffers, resource->size};
    }
}

void Residency::prepare(std::span<const RenderItem> items, std::optional<Vec3> eye, FrameStats& stats) {
    ++frame_;
    // The weak pointer keeps a dead level's address from being reused while it is a key here.
    std::erase_if(levels_, [&](const auto& entry) {
        if (!entry.second.source.expired()) return false;
        for (const Resource& resource : entry.second.resources)
            resident_bytes_ -= resource.resident ? resource.size : 0;
        return true;
    });
    missing_.clear();
    for (const RenderItem& item : items) {
        if (item.level == nullptr) continue;
        GpuLevel& gpu = gpu_level(*item.level);
        for (const Batch& batch : item.batches) want(item.level->data(), gpu, batch.bin, stats.needed_bytes);
    }
    if (options_.budget > 0) {
        std::uint64_t bytes = stats.needed_bytes;
        searched_.clear();
        for (const RenderItem& item : items) {
            if (eye && item.level != nullptr) want_nearby(item, *eye, bytes);
        }
        std::uint64_t incoming = 0;
        for (const Wanted& wanted : missing_) incoming += wanted.resource->size;
        evict_down_to(options_.budget - std::min(incoming, options_.budget));
        for (const Wanted& wanted : missing_) upload(*wanted.level, *wanted.resource);
        stats.over_budget = stats.needed_bytes > options_.budget;
    }
    stats.resident_bytes = resident_bytes_;
    stats.uploaded_bytes = std::exchange(uploaded_bytes_, 0);
}

}  // namespace leafbin
