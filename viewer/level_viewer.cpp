#include "viewer/level_viewer.h"

#include <chrono>
#include <deque>
#include <utility>

#include "cli/shared/palette.h"
#include "leafbin/debug.h"

namespace leafbin {
namespace {

// Full detail is green. As the error grows, the colour goes through yellow and red to violet.
Vec3 detail_color(float error) {
    constexpr std::array<Vec3, 6> steps{{{0.8F, 0.75F, 0.05F},
                                         {0.9F, 0.35F, 0.03F},
                                         {0.8F, 0.05F, 0.05F},
                                         {0.7F, 0.06F, 0.5F},
                                         {0.2F, 0.08F, 0.8F},
                                         {0.05F, 0.4F, 0.8F}}};
    constexpr float first_step_error = 0.02F;  // Metres.
    constexpr float doublings_per_step = 1.5F;
    if (error == 0) return {0.1F, 0.55F, 0.12F};
    const float step = std::log2(error / first_step_error) / doublings_per_step;
    return steps[static_cast<std::size_t>(std::clamp(step, 0.0F, steps.size() - 1.0F))];
}

// Like an eye, the viewer adapts part of the way to the light around it, and by no more than three stops.
float exposure_at(const Level& level, Vec3 eye) {
    constexpr float most_change = 8;
    // Where the mean irradiance times the level's exposure is this much, the exposure stays as it is.
    constexpr float exposed_lux = 1.2F;
    if (level.exposure() == 0) return 0;
    const Vec3 mean = light_at(level, eye).harmonics[0];
    const float around = std::max({mean.x, mean.y, mean.z}) * level.exposure() / exposed_lux;
    return around > 0 ? level.exposure() * std::clamp(1 / std::sqrt(around), 1 / most_change, most_change)
                      : level.exposure();
}

// The colourings that the renderer has. The rest are made here, from flat colours.
std::optional<Shading> shading_of(Coloring coloring) {
    switch (coloring) {
        case Coloring::lit: return Shading::lit;
        case Coloring::overdraw: return Shading::overdraw;
        case Coloring::lightmap: return Shading::light;
        case Coloring::density: return Shading::texels;
        default: return std::nullopt;
    }
}

}  // namespace

Result<std::unique_ptr<LevelViewer>> LevelViewer::open(const Result<Level>& level, const GpuOptions& gpu,
                                                       std::span<const std::string> hide) {
    if (!level) return level.error();
    if (!level->has_render_data())
        return Error{ErrorCode::bad_input,
                     level->path().string() + ": it was compiled with --no-render-data, and has nothing to draw"};
    Result<Scene> scene = scene_of(*level, hide);
    if (!scene) return scene.error();
    return std::make_unique<LevelViewer>(*level, std::move(*scene), gpu);
}

LevelViewer::LevelViewer(Level opened, Scene placed, const GpuOptions& gpu)
    : level(std::move(opened)), scene(std::move(placed)), renderer_(gpu) {}

std::vector<NodeId> LevelViewer::nodes_of_kind(NodeKind kind) const {
    std::vector<NodeId> found;
    for (std::vector<NodeId> stack{scene.root()}; !stack.empty();) {
        const NodeId node = stack.back();
        stack.pop_back();
        stack.insert(stack.end(), scene.children(node).rbegin(), scene.children(node).rend());
        if (scene.desc(node)->kind == kind) found.push_back(node);
    }
    return found;
}

void LevelViewer::advance(const Display& display, Vec3 eye) {
    std::ranges::copy(scene.stream(eye, display.camera.far_distance), std::back_inserter(problems_));
    scene.animate(display.seconds);
    scene.update();
    adapted_exposure_ = exposure_at(level, eye);
}

Result<FrameReport> LevelViewer::draw(const Display& display, const Camera& camera, const Camera& culling) {
    const auto start = std::chrono::steady_clock::now();
    queue.build(scene, culling, display.camera.culling);
    const std::chrono::duration<double, std::micro> cull_time = std::chrono::steady_clock::now() - start;

    const std::optional<Shading> shading = shading_of(display.coloring);
    if (const std::optional<Error> error = canvas.begin(
            camera.width, camera.height, shading == Shading::overdraw ? Rgb8{} : display.background, display.samples))
        return *error;
    // A level with lights of its own gets half as much light from the sky, so that they show.
    const DrawOptions options{.shading = shading.value_or(Shading::flat),
                              .wireframe = display.wireframe,
                              .ambient = queue.lights().empty() ? 1 : 0.5F,
                              .exposure = display.exposure,
                              .baked_exposure = adapted_exposure_};
    const Result<FrameStats> stats =
        shading ? renderer_.draw(queue.items(), queue.lights(), camera, options) : draw_colored(display, camera);
    if (!stats) return stats.error();
    draw_probes(display, camera);
    draw_debug(display, camera);
    canvas.resolve();
    if (display.depth_buffer && !queue.views().empty()) debug_.draw_depth(*queue.views()[0].view, camera);
    return FrameReport{*stats, cull_time.count(), std::exchange(problems_, {})};
}

Result<FrameStats> LevelViewer::draw_colored(const Display& display, const Camera& camera) {
    std::vector<RenderItem> items;
    std::deque<Instance> instances;
    const auto add = [&](const Level& source, std::span<const Batch> batches, const Mat4& model, Vec3 color) {
        for (const Batch& batch : batches) {
            const Bin& bin = source.bins()[batch.bin];
            if (display.coloring == Coloring::buffer) color = distinct_color(bin.vertex_buffer);
            instances.push_back({model, {color.x, color.y, color.z, 1}});
            if (!source.materials()[bin.material].collision_only)
                items.push_back({&source, bin.material, {&batch, 1}, {&instances.back(), 1}});
        }
    };
    for (const auto& [view, model] : queue.views()) {
        for (const DrawnSubtree& subtree : drawn_subtrees(*view)) {
            if (display.coloring != Coloring::leaf || subtree.lod_error > 0 || subtree.instance != none) {
                const Vec3 color = display.coloring == Coloring::leaf ? distinct_color(subtree.leaves.first)
                                                                      : detail_color(subtree.lod_error);
                add(view->level(), subtree.batches, model * subtree.model, color);
                continue;
            }
            for (std::uint32_t leaf = subtree.leaves.first; leaf < subtree.leaves.end(); ++leaf)
                add(view->level(), view->level().leaf_batches(leaf), model, distinct_color(leaf));
        }
    }
    // What is left are the meshes of nodes, which are in no leaf.
    for (const RenderItem& item : queue.items()) {
        if (item.level == nullptr || std::ranges::any_of(queue.views(), [&](const PlacedView& placed) {
                return &placed.view->level() == item.level;
            }))
            continue;
        const bool is_coarse = display.coloring == Coloring::detail &&
                               item.batches[0].first_index >= item.level->bins()[item.batches[0].bin].index_count;
        for (const Instance& instance : item.instances)
            add(*item.level, item.batches, instance.model, is_coarse ? detail_color(0.01F) : Vec3{0.5F, 0.5F, 0.5F});
    }
    return renderer_.draw(items, {}, camera, {Shading::flat, display.wireframe});
}

void LevelViewer::draw_debug(const Display& display, const Camera& camera) {
    for (const auto& [view, model] : queue.views()) {
        if (display.box_depth >= 0) {
            for (const Box& box : tree_boxes(view->level(), display.box_depth)) {
                if (view->is_visible(box)) debug_.add_box(box, model);
            }
            debug_.flush(camera, {0.1F, 0.9F, 1});
        }
        if (display.occluders) {
            for (const std::span<const Vec3> corners : used_occluders(*view)) debug_.add_loop(corners, model);
            debug_.flush(camera, {1, 0.1F, 0.6F});
        }
    }
    if (queue.camera().view_projection != camera.view_projection) debug_.add_frustum(queue.camera());
    if (!display.outlined.empty()) debug_.add_box(display.outlined, {});
    debug_.flush(camera, {1, 0.9F, 0.1F});
}

void LevelViewer::draw_probes(const Display& display, const Camera& camera) {
    std::map<const LevelData*, ProbeMarkers> earlier = std::exchange(probe_markers_, {});
    if (!display.probes) return;
    for (const auto& [view, model] : queue.views()) {
        const Level& seen = view->level();
        probe_markers_.insert(earlier.extract(&seen.data()));
        const float exposure = (adapted_exposure_ > 0 ? adapted_exposure_ : seen.exposure()) * display.exposure;
        probe_markers_.try_emplace(&seen.data(), seen).first->second.draw(debug_, camera, model, exposure);
    }
}

}  // namespace leafbin
