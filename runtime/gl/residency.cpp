// With a budget, each draw call first uploads what it needs, and makes room by evicting what has gone undrawn for
// longest. It then prefetches what is near the camera, but only into room that is free or that nothing has wanted for a
// while. So the views of one frame never evict each other's resources for the sake of prefetching.
#include "runtime/gl/residency.h"

#include "leafbin/query.h"
#include "runtime/level/level_data.h"
#include "runtime/level/material_maps.h"

namespace leafbin {
namespace {

// Without a budget a level's buffers are joined, so that one call draws a material across all of them. Once a
// joined buffer is past this many bytes another is started, because drivers limit the size of one.
constexpr std::uint64_t max_joined_bytes = 1ULL << 30U;
// Only a few resources are uploaded ahead of need in one call, so that prefetching does not stall a frame.
constexpr std::size_t max_prefetches_per_call = 4;
// The renderer cannot tell where an engine's frame ends. A frame is taken to have fewer views than this, so a resource
// that has not been wanted while the camera changed this many times belongs to no view any more.
constexpr std::uint64_t max_views_per_frame = 32;

std::uint32_t first_bin_of_instances(const LevelData& level) {
    std::uint32_t first = count_of(level.bins);
    for (std::size_t m = 0; m < level.meshes.size(); ++m) {
        const std::span<const Batch> batches = level.meshes[m].levels[0].batches;
        if (level.mesh_trees[m].root != none && !batches.empty()) first = std::min(first, batches[0].bin);
    }
    return first;
}

}  // namespace

GpuLevel& Residency::gpu_level(const Level& level) {
    const LevelData& data = level.data();
    if (const auto known = levels_.find(&data); known != levels_.end()) return known->second;
    if (!texture_support_) texture_support_ = TextureSupport::of_context();
    GpuLevel& gpu = levels_[&data];
    gpu.source = data.weak_from_this();
    for (std::uint32_t t = 0; t < data.textures.size(); ++t)
        gpu.resources.push_back({.texture = t, .size = gpu_size_of(data.textures[t], *texture_support_)});
    if (data.exposure > 0) {
        gpu.first_lightmap = count_of(gpu.resources);
        // The irradiance and the direction both take four bytes a texel.
        const std::uint64_t size = data.lightmaps.size() * data.lightmaps[0].irradiance.size();
        for (std::uint32_t k = 0; k < lightmap_image_count; ++k)
            gpu.resources.push_back({.texture = gpu.first_lightmap + k, .size = size});
    }
    GpuLevel::Place place;
    for (std::uint32_t b = 0; b < data.vertex_buffers.size(); ++b) {
        if (b == 0 || options_.budget > 0 || options_.upload_limit > 0 ||
            gpu.resources.back().size > max_joined_bytes) {
            place = {count_of(gpu.resources)};
            gpu.resources.push_back({.buffers = {b, 0}});
        }
        const VertexBuffer& buffer = data.vertex_buffers[b];
        gpu.places.push_back(place);
        ++gpu.resources.back().buffers.count;
        gpu.resources.back().size += buffer.vertices.size() + buffer.indices.size();
        place.base_vertex += static_cast<GLint>(buffer.vertex_count);
        place.index_offset += buffer.indices.size();
    }
    return gpu;
}

bool Residency::upload_whole(const Level& level) {
    return options_.budget > 0 || std::ranges::all_of(gpu_level(level).resources, [&](Resource& resource) {
               return resource.resident || upload(level.data(), resource);
           });
}

bool Residency::upload(const LevelData& level, Resource& resource) {
    assert(!resource.resident);
    if (resource.texture != none && resource.texture >= level.textures.size()) {
        resource.gpu_texture = upload_lightmaps(
            level.lightmaps, resource.texture == level.textures.size() ? &Lightmap::irradiance : &Lightmap::direction);
    } else if (resource.texture != none) {
        resource.gpu_texture =
            upload_texture(level.textures[resource.texture], texture_support_.value_or(TextureSupport{}));
    } else {
        resource.gpu_geometry = upload_geometry(slice_of(level.vertex_buffers, resource.buffers), level.layout);
    }
    resource.resident = resource.gpu_texture.name() != 0 || resource.gpu_geometry.vertex_array.name() != 0;
    resident_bytes_ += resource.resident ? resource.size : 0;
    uploaded_bytes_ += resource.resident ? resource.size : 0;
    return resource.resident;
}

std::uint64_t Residency::want(const LevelData& level, GpuLevel& gpu, std::uint32_t bin, bool is_needed) {
    std::uint64_t bytes = 0;
    const auto want_resource = [&](std::uint32_t index) {
        if (index == none || gpu.resources[index].last_wanted == call_) return;
        Resource& resource = gpu.resources[index];
        resource.last_wanted = call_;
        resource.last_camera = camera_changes_;
        if (is_needed) resource.last_needed = call_;
        if (!resource.resident) missing_.push_back({&level, &resource});
        bytes += resource.size;
    };
    want_resource(gpu.places[level.bins[bin].vertex_buffer].resource);
    for (const TextureMap* map : maps_of(level.materials[level.bins[bin].material])) want_resource(map->texture);
    if (gpu.first_lightmap != none) {
        for (std::uint32_t k = 0; k < lightmap_image_count; ++k) want_resource(gpu.first_lightmap + k);
    }
    return bytes;
}

void Residency::want_nearby(const RenderItem& item, Vec3 eye) {
    const LevelData& level = item.level->data();
    if (item.instances.empty() || std::ranges::count(searched_, &level) > 0) return;
    searched_.push_back(&level);
    GpuLevel& gpu = gpu_level(*item.level);
    // The meshes of instances are packed after the merged triangles, and their buffers' bounds are in their own
    // space.
    const std::uint32_t first_mesh_bin = first_bin_of_instances(level);
    const bool is_of_meshes = !item.batches.empty() && item.batches[0].bin >= first_mesh_bin;
    const Vec3 local_eye = transform_point(inverse(is_of_meshes ? item.outer_model : item.instances[0].model), eye);
    near_leaves_.clear();
    if (!level.instances.empty()) find_leaves(*item.level, Sphere{local_eye, options_.prefetch_distance}, near_leaves_);
    for (const std::uint32_t leaf : near_leaves_) {
        if (level.instance_at(leaf) == none) continue;
        for (const Batch& batch : level.meshes[level.instances[level.instance_at(leaf)].mesh].levels[0].batches)
            want(level, gpu, batch.bin, false);
    }
    for (std::uint32_t b = 0; b < first_mesh_bin; ++b) {
        const float squared = level.vertex_buffers[level.bins[b].vertex_buffer].bounds.distance_squared(local_eye);
        if (squared <= options_.prefetch_distance * options_.prefetch_distance) want(level, gpu, b, false);
    }
}

bool Residency::is_stale(const Resource& resource) const {
    return camera_changes_ - resource.last_camera > max_views_per_frame;
}

void Residency::evict_down_to(std::uint64_t bytes, bool only_stale) {
    if (resident_bytes_ <= bytes) return;
    idle_.clear();
    for (auto& [key, gpu] : levels_) {
        for (Resource& resource : gpu.resources) {
            if (resource.resident && resource.last_needed < call_ && (!only_stale || is_stale(resource)))
                idle_.push_back(&resource);
        }
    }
    std::ranges::sort(idle_, {}, [&](const Resource* resource) {
        return std::tuple(!is_stale(*resource), resource->last_needed, resource->last_wanted, resource);
    });
    for (Resource* resource : idle_) {
        if (resident_bytes_ <= bytes) break;
        assert(resident_bytes_ >= resource->size);
        resident_bytes_ -= resource->size;
        *resource = {.texture = resource->texture, .buffers = resource->buffers, .size = resource->size};
    }
}

bool Residency::may_upload(const Resource& resource) const {
    return options_.upload_limit == 0 || uploaded_bytes_ == 0 ||
           uploaded_bytes_ + resource.size <= options_.upload_limit;
}

bool Residency::upload_needed() {
    std::uint64_t incoming = 0;
    for (const Wanted& wanted : missing_) incoming += wanted.resource->size;
    if (options_.budget > 0) evict_down_to(options_.budget - std::min(incoming, options_.budget), false);
    return std::ranges::all_of(missing_, [&](const Wanted& wanted) {
        return !may_upload(*wanted.resource) || upload(*wanted.level, *wanted.resource);
    });
}

// Without a budget, every level in view is to be whole in the end.
bool Residency::upload_rest(std::span<const RenderItem> items) {
    const Level* previous = nullptr;
    for (const RenderItem& item : items) {
        if (item.level == nullptr || item.level == previous) continue;
        previous = item.level;
        for (Resource& resource : gpu_level(*item.level).resources) {
            if (!resource.resident && may_upload(resource) && !upload(item.level->data(), resource)) return false;
        }
    }
    return true;
}

void Residency::upload_nearby() {
    assert(options_.budget > 0 && "without a budget, upload_rest() uploads everything");
    for (const Wanted& wanted : std::span(missing_).first(std::min(missing_.size(), max_prefetches_per_call))) {
        if (wanted.resource->size > options_.budget || !may_upload(*wanted.resource)) continue;
        const std::uint64_t room = options_.budget - wanted.resource->size;
        evict_down_to(room, true);
        if (resident_bytes_ <= room) upload(*wanted.level, *wanted.resource);
    }
}

// The weak pointer keeps a dead level's address from being reused while it is a key here.
void Residency::forget_dead_levels() {
    std::erase_if(levels_, [&](const auto& entry) {
        if (!entry.second.source.expired()) return false;
        for (const Resource& resource : entry.second.resources)
            resident_bytes_ -= resource.resident ? resource.size : 0;
        return true;
    });
}

bool Residency::prepare(std::span<const RenderItem> items, const Camera& camera, std::optional<Vec3> eye,
                        FrameStats& stats) {
    ++call_;
    if (camera_ != camera.view_projection) ++camera_changes_;
    camera_ = camera.view_projection;
    forget_dead_levels();
    missing_.clear();
    for (const RenderItem& item : items) {
        if (item.level == nullptr) continue;
        GpuLevel& gpu = gpu_level(*item.level);
        for (const Batch& batch : item.batches) stats.needed_bytes += want(item.level->data(), gpu, batch.bin, true);
    }
    if (!upload_needed() || (options_.budget == 0 && !upload_rest(items))) return false;
    for (const Wanted& wanted : missing_) stats.waiting_bytes += wanted.resource->resident ? 0 : wanted.resource->size;
    if (options_.budget > 0) {
        missing_.clear();
        searched_.clear();
        for (const RenderItem& item : items) {
            if (eye && item.level != nullptr) want_nearby(item, *eye);
        }
        upload_nearby();
        stats.over_budget = stats.needed_bytes > options_.budget;
    }
    stats.resident_bytes = resident_bytes_;
    stats.uploaded_bytes = std::exchange(uploaded_bytes_, 0);
    return true;
}

}  // namespace leafbin
