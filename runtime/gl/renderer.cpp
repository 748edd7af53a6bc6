// Draws render items: it has their resources made resident, and then issues one multi-draw or instanced call for each.
#include <tuple>

#include "runtime/gl/engine_state.h"
#include "runtime/gl/residency.h"
#include "runtime/gl/uniforms.h"
#include "runtime/scene/placement.h"

namespace leafbin {

struct RendererState {
    explicit RendererState(const GpuOptions& options) : residency(options), anisotropy(options.anisotropy) {}

    Residency residency;
    float anisotropy;
    Programs programs;
    std::map<std::tuple<Wrap, Wrap, Filter, Filter, MipFilter>, GlObject> samplers;
    std::uint64_t frame = 0;
    // Scratch, kept so that a frame allocates nothing.
    std::vector<RenderItem> items;
    std::vector<Instance> instances;
    std::vector<GLsizei> counts;
    std::vector<const void*> offsets;
    std::vector<GLint> base_vertices;
};

namespace {

void enable(GLenum capability, bool on) {
    if (on) {
        glEnable(capability);
    } else {
        glDisable(capability);
    }
}

Error out_of_memory() {
    return {ErrorCode::graphics, "the GPU is out of memory: give the renderer a budget"};
}

Baking baking_of(const Level& level, const Material& material, const BakedLight* light, Shading shading) {
    if (shading == Shading::texels)
        return light == nullptr && !level.lightmaps().empty() ? Baking::lightmaps : Baking::unbaked;
    if ((shading != Shading::lit && shading != Shading::light) || material.unlit) return Baking::unbaked;
    if (light != nullptr) return Baking::probes;
    return level.exposure() > 0 ? Baking::lightmaps : Baking::unbaked;
}

bool has_textures(const GpuLevel& gpu, const Material& material) {
    const auto is_there = [&](std::uint32_t resource) { return resource == none || gpu.resources[resource].resident; };
    return std::ranges::all_of(maps_of(material), is_there, &TextureMap::texture) &&
           (gpu.first_lightmap == none || (is_there(gpu.first_lightmap) && is_there(gpu.first_lightmap + 1)));
}

// The camera and lights for surfaces without baked light, and for those with it.
using BothUniforms = std::array<FrameUniforms, 2>;

// Sets OpenGL's state for drawing when it is made, and unbinds everything when it is destroyed.
class Frame {
public:
    Frame(RendererState& state, const Camera& camera, const BothUniforms& uniforms, const DrawOptions& options,
          FrameStats& stats)
        : state_(state), camera_(camera), uniforms_(uniforms), options_(options), stats_(stats) {
        begin();
    }
    Frame(const Frame&) = delete;
    Frame& operator=(const Frame&) = delete;
    ~Frame() { end(); }

    std::optional<Error> draw(const RenderItem& item) {
        if (item.level == nullptr) {
            end();
            if (item.draw_custom) item.draw_custom();
            begin();
            return std::nullopt;
        }
        if (item.batches.empty() || item.instances.empty()) return std::nullopt;
        const Material& material = item.level->materials()[item.material];
        const Baking baking = baking_of(*item.level, material, item.baked_light, options_.shading);
        const Result<Program*> program =
            state_.programs.get(material, item.level->vertex_layout(), options_.shading, baking);
        if (!program) return program.error();
        use_program(**program, baking);

        const GpuLevel& gpu = state_.residency.gpu_level(*item.level);
        if (stats_.waiting_bytes > 0 && !has_textures(gpu, material)) return std::nullopt;
        set_material(*program_, material, item.blended);
        bind_material(material, gpu);
        if (baking == Baking::lightmaps && options_.shading != Shading::texels) bind_lightmaps(gpu);
        enable(GL_BLEND, item.blended || options_.shading == Shading::overdraw);
        glDepthMask(item.blended ? GL_FALSE : GL_TRUE);
        const bool is_flipped = is_mirrored(item.instances[0].model) != is_mirrored(item.outer_model);
        glFrontFace(is_flipped != uniforms_[0].is_mirrored ? GL_CW : GL_CCW);
        const std::size_t most = baking == Baking::lightmaps ? max_lightmapped_instances : max_instances;
        for (std::size_t first = 0; first < item.instances.size(); first += most) {
            const auto instances = item.instances.subspan(first, std::min(most, item.instances.size() - first));
            if (baking != Baking::unbaked) set_baked_light(*program_, item, instances, options_);
            set_instances(*program_, instances, item.outer_model);
            draw_batches(*item.level, gpu, item.batches, static_cast<GLsizei>(instances.size()));
        }
        return std::nullopt;
    }

private:
    void begin() {
        program_ = nullptr;
        rasterising_.emplace();
        glEnable(GL_FRAMEBUFFER_SRGB);
        glEnable(GL_DEPTH_TEST);
        glDepthFunc(camera_.depth_range == DepthRange::one_to_zero ? GL_GEQUAL : GL_LEQUAL);
        glCullFace(GL_BACK);
        glBlendEquation(GL_FUNC_ADD);
        const GLenum behind = options_.shading == Shading::overdraw ? GL_ONE : GL_ONE_MINUS_SRC_ALPHA;
        glBlendFuncSeparate(GL_SRC_ALPHA, behind, GL_ONE, behind);
        glPolygonMode(GL_FRONT_AND_BACK, options_.wireframe ? GL_LINE : GL_FILL);
    }

    void end() {
        rasterising_.reset();
        for (GLuint unit = units_used_; unit-- > 0;) {
            glActiveTexture(GL_TEXTURE0 + unit);
            glBindTexture(unit < first_lightmap_unit ? GL_TEXTURE_2D : GL_TEXTURE_2D_ARRAY, 0);
            glBindSampler(unit, 0);
        }
        glBindVertexArray(0);
        glUseProgram(0);
        glDisable(GL_BLEND);
        glDepthMask(GL_TRUE);
        glFrontFace(GL_CCW);
        glPolygonMode(GL_FRONT_AND_BACK, GL_FILL);
    }

    void use_program(Program& program, Baking baking) {
        if (program_ != &program) glUseProgram(program.object.name());
        program_ = &program;
        if (program.frame != state_.frame) set_frame(program, uniforms_[baking == Baking::unbaked ? 0 : 1]);
        program.frame = state_.frame;
    }

    void bind_material(const Material& material, const GpuLevel& gpu) {
        enable(GL_CULL_FACE, !material.two_sided);
        for (GLuint unit = 0; unit < map_count; ++unit) {
            const TextureMap& map = *maps_of(material)[unit];
            if (map.texture == none) continue;
            GlObject& sampler =
                state_.samplers[{map.wrap_u, map.wrap_v, map.mag_filter, map.min_filter, map.mip_filter}];
            if (sampler.name() == 0) sampler = make_sampler(map, state_.anisotropy);
            glActiveTexture(GL_TEXTURE0 + unit);
            glBindTexture(GL_TEXTURE_2D, gpu.resources[map.texture].gpu_texture.name());
            glBindSampler(unit, sampler.name());
            units_used_ = std::max(units_used_, unit + 1);
        }
    }

    void bind_lightmaps(const GpuLevel& gpu) {
        assert(gpu.first_lightmap != none && "baking_of() asks for lightmaps only in a baked level");
        units_used_ = first_lightmap_unit + lightmap_image_count;
        for (GLuint k = 0; k < lightmap_image_count; ++k) {
            glActiveTexture(GL_TEXTURE0 + first_lightmap_unit + k);
            glBindTexture(GL_TEXTURE_2D_ARRAY, gpu.resources[gpu.first_lightmap + k].gpu_texture.name());
            glBindSampler(first_lightmap_unit + k, 0);
        }
    }

    // Makes one multi-draw call for each run of batches that share a resource, which without a budget is all of them.
    // OpenGL 3.3 has no instanced multi-draw, so with several instances each batch is a call.
    void draw_batches(const Level& level, const GpuLevel& gpu, std::span<const Batch> batches, GLsizei instances) {
        const std::span<const Bin> bins = level.bins();
        const std::size_t index_size = level.index_bits() / 8;
        const GLenum type = index_size == 2 ? GL_UNSIGNED_SHORT : GL_UNSIGNED_INT;
        const auto place_of = [&](const Batch& batch) -> const GpuLevel::Place& {
            return gpu.places[bins[batch.bin].vertex_buffer];
        };
        for (std::size_t at = 0; at < batches.size();) {
            const std::uint32_t resource = place_of(batches[at]).resource;
            if (!gpu.resources[resource].resident) {
                ++at;
                continue;
            }
            state_.counts.clear();
            state_.offsets.clear();
            state_.base_vertices.clear();
            do {
                const Batch& batch = batches[at++];
                state_.counts.push_back(static_cast<GLsizei>(batch.index_count));
                state_.offsets.push_back(
                    buffer_offset(place_of(batch).index_offset +
                                  (std::size_t{bins[batch.bin].first_index} + batch.first_index) * index_size));
                state_.base_vertices.push_back(place_of(batch).base_vertex);
                stats_.triangles += std::uint64_t{batch.index_count} / 3 * instances;
            } while (instances == 1 && at < batches.size() && place_of(batches[at]).resource == resource);

            glBindVertexArray(gpu.resources[resource].gpu_geometry.vertex_array.name());
            if (instances == 1) {
                glMultiDrawElementsBaseVertex(GL_TRIANGLES, state_.counts.data(), type, state_.offsets.data(),
                                              static_cast<GLsizei>(state_.counts.size()), state_.base_vertices.data());
            } else {
                glDrawElementsInstancedBaseVertex(GL_TRIANGLES, state_.counts[0], type, state_.offsets[0], instances,
                                                  state_.base_vertices[0]);
            }
            stats_.batches += count_of(state_.counts);
            ++stats_.draw_calls;
        }
    }

    RendererState& state_;
    const Camera& camera_;
    const BothUniforms& uniforms_;
    const DrawOptions& options_;
    FrameStats& stats_;
    Program* program_ = nullptr;
    /// How many texture units end() unbinds. Those past the first four keep the engine's bindings unless a level needs
    /// them, as the comment on Renderer promises.
    GLuint units_used_ = 4;
    std::optional<PlainRasterising> rasterising_;
};

// Lists a view's items, or if `only` is not `none`, just those of that material.
void list_items(RendererState& state, const View& view, std::uint32_t only) {
    const Level& level = view.level();
    std::size_t instance_count = 1;
    for (const ViewDraw& draw : view.draw_list()) instance_count += draw.instances.size();
    // Items point into the instances, which therefore must not move.
    state.instances.reserve(instance_count);
    // Triangles that are already in place all use the first instance, which is the identity.
    state.instances.assign(1, {});
    constexpr Slice in_place{0, 1};
    state.items.clear();
    const auto add = [&](std::uint32_t material, std::span<const Batch> batches, Slice instances) {
        state.items.push_back({.level = &level,
                               .material = material,
                               .batches = batches,
                               .instances = slice_of(state.instances, instances),
                               .pass = Pass::statics,
                               .blended = level.materials()[material].alpha == AlphaMode::blend});
    };
    if (only != none) add(only, view.batches(only), in_place);
    for (const ViewDraw& draw : view.draw_list()) {
        if (draw.instances.empty()) {
            if (only == none) add(draw.material, draw.batches, in_place);
        } else if (only == none || draw.material == only) {
            const Slice instances{count_of(state.instances), count_of(draw.instances)};
            assert(instances.end() <= state.instances.capacity());
            for (const std::uint32_t index : draw.instances) state.instances.push_back(placement_of(level, index));
            add(draw.material, draw.batches, instances);
        }
    }
}

}  // namespace

Renderer::Renderer(const GpuOptions& options) : state_(std::make_unique<RendererState>(options)) {}
Renderer::Renderer(Renderer&& other) noexcept = default;
Renderer& Renderer::operator=(Renderer&& other) noexcept = default;
Renderer::~Renderer() = default;

std::optional<Error> Renderer::upload(const Level& level) {
    if (!level.has_render_data()) return std::nullopt;
    if (!state_->residency.upload_whole(level)) return out_of_memory();
    for (const Material& material : level.materials()) {
        if (material.collision_only) continue;
        const Result<Program*> program = state_->programs.get(material, level.vertex_layout(), Shading::lit,
                                                              baking_of(level, material, nullptr, Shading::lit));
        if (!program) return program.error();
    }
    for (const Level& embedded : level.embedded_levels()) {
        if (std::optional<Error> error = upload(embedded)) return error;
    }
    return std::nullopt;
}

Result<FrameStats> Renderer::draw(const View& view, const DrawOptions& options) {
    list_items(*state_, view, none);
    return draw(state_->items, {}, view.camera(), options);
}

Result<FrameStats> Renderer::draw_material(const View& view, std::uint32_t material, const DrawOptions& options) {
    if (material >= view.level().materials().size())
        return Error{ErrorCode::bad_usage, "the level has no material " + std::to_string(material)};
    list_items(*state_, view, material);
    return draw(state_->items, {}, view.camera(), options);
}

Result<FrameStats> Renderer::draw(const RenderQueue& queue, const DrawOptions& options) {
    return draw(queue.items(), queue.lights(), queue.camera(), options);
}

Result<FrameStats> Renderer::draw(std::span<const RenderItem> items, std::span<const PlacedLight> lights,
                                  const Camera& camera, const DrawOptions& options) {
    FrameStats stats;
    const Projection projection(camera, 0);
    const std::optional<Vec3> eye = projection.is_perspective() ? std::optional(projection.eye()) : std::nullopt;
    if (!state_->residency.prepare(items, camera, eye, stats)) return out_of_memory();

    ++state_->frame;
    const BothUniforms uniforms{
        {{camera, projection, lights, options, false}, {camera, projection, lights, options, true}}};
    Frame frame(*state_, camera, uniforms, options, stats);
    for (const RenderItem& item : items) {
        if (const std::optional<Error> error = frame.draw(item)) return *error;
    }
    return stats;
}

}  // namespace leafbin
