#include "cli/inspect/gather.h"

#include "cli/inspect/expect.h"
#include "cli/inspect/summary.h"
#include "compiler/model/attributes.h"
#include "compiler/model/limits.h"
#include "compiler/support/renumbering.h"
#include "runtime/level/level_data.h"
#include "runtime/level/vertex_format.h"
#include "runtime/scene/placement.h"

namespace leafbin {
namespace {

// A small file can place more triangles than any memory holds.
void check_size(const Level& level, std::uint64_t triangles) {
    if (triangles > max_triangles)
        fail("{}: with every instance it has {} triangles, and this command takes at most {}", level.path().string(),
             triangles, max_triangles);
}

void add_tree(Gathered& gathered, const Level& level, const Mat4& model) {
    const LevelData& data = level.data();
    if (data.tree_nodes.empty()) return;
    check_size(level, static_triangles_of(level));
    for (std::uint32_t index = 0; index < data.instances.size(); ++index) {
        for (const Batch& batch : data.meshes[data.instances[index].mesh].levels[0].batches)
            gathered.add(level, batch, placement_of(level, index), model);
    }
    for (const Batch& batch : slice_of(data.batches, data.tree_nodes[0].batches)) gathered.add(level, batch, {model});
}

void add_all(Gathered& gathered, const Level& level, const Mat4& model) {
    add_tree(gathered, level, model);
    std::vector<Mat4> worlds;
    for (const NodeDesc& node : level.nodes()) {
        const Mat4 world =
            worlds.emplace_back((node.parent == none ? model : worlds[node.parent]) * to_matrix(node.transform));
        if (node.level.embedded != none) {
            const Level& inner = level.embedded_levels()[node.level.embedded];
            add_all(gathered, inner, world * to_matrix({Vec3(inner.origin())}));
        }
        if (node.kind != NodeKind::mesh) continue;
        for (const Batch& batch : level.meshes()[node.mesh].levels[0].batches)
            gathered.add(level, batch, {world * to_matrix({.scale = node.model_scale}), node.color});
    }
}

}  // namespace

void Gathered::add(const Level& level, const Batch& batch, const Instance& instance, const Mat4& outer_model) {
    const Mat4 model = outer_model * instance.model;
    const LevelData& data = level.data();
    const Bin& bin = data.bins[batch.bin];
    const VertexBuffer& buffer = data.vertex_buffers[bin.vertex_buffer];
    const auto known = std::ranges::find_if(
        materials, [&](const GatheredMaterial& m) { return m.index == bin.material && m.level == level; });
    const auto material = static_cast<std::uint32_t>(known - materials.begin());
    if (known == materials.end()) {
        materials.push_back({level, bin.material});
        const Material& added = materials.back().get();
        soup.tags.push_back(
            {.material = material, .collision_only = added.collision_only, .two_sided = added.two_sided});
    }

    Renumbering used;
    used.reset(batch.index_count);
    const std::uint32_t first_vertex = count_of(soup.vertices);
    for (std::size_t at = std::size_t{bin.first_index} + batch.first_index, end = at + batch.index_count; at < end;
         at += 3) {
        Triangle& triangle = soup.triangles.emplace_back(Triangle{{}, material});
        for (std::size_t k = 0; k < 3; ++k)
            triangle.vertices[k] = first_vertex + used.number(data.index_at(buffer, at + k));
        if (is_mirrored(model)) std::swap(triangle.vertices[1], triangle.vertices[2]);
    }
    const bool is_tinted = instance.color != Vec4{1, 1, 1, 1};
    const bool is_as_stored = model == Mat4{} && !is_tinted;
    const AttributeTransform transform({{DVec3(model.column(0)), DVec3(model.column(1)), DVec3(model.column(2))}},
                                       instance.color);
    for (const std::uint32_t index : used.originals()) {
        Vertex& vertex = soup.vertices.emplace_back(unpack_vertex(data.vertex_at(buffer, index), data.layout));
        vertex.lightmap = with_w(vertex.lightmap.xyz() + instance.lightmap_offset.value_or(Vec3{}), vertex.lightmap.w);
        if (is_as_stored) continue;
        vertex = transform(vertex);
        vertex.position = transform_point(outer_model, transform_point(instance.model, vertex.position));
    }
    attributes |= attributes_in(data.layout) | (is_tinted ? attribute_bit<&Vertex::color> : 0);
}

Gathered gather_drawn(const Level& level, const std::optional<Viewpoint>& viewpoint, const CameraSettings& settings) {
    Scene scene = expect(scene_of(level, settings.hide));
    const std::vector<Error> errors = viewpoint
                                          ? scene.stream(Vec3(viewpoint->eye - level.origin()), settings.far_distance)
                                          : scene.stream({}, infinity);
    if (!errors.empty()) throw Failure(errors[0].message);
    RenderQueue queue;
    if (viewpoint) {
        queue.build(scene, settings.camera(*viewpoint, level.origin()), settings.culling);
    } else {
        // Looking down -Z leaves billboards as they stand.
        queue.build(scene, {orthographic(1, 1, 0, 1)}, {.cull = false, .sort_blended = false});
    }
    check_size(level, queue.triangle_count());
    Gathered gathered;
    for (const RenderItem& item : queue.items()) {
        for (const Instance& instance : item.instances) {
            for (const Batch& batch : item.batches) gathered.add(*item.level, batch, instance, item.outer_model);
        }
    }
    return gathered;
}

Gathered gather_tree(const Level& level) {
    Gathered gathered;
    add_tree(gathered, level, {});
    return gathered;
}

Gathered gather_all(const Level& level) {
    Gathered gathered;
    add_all(gathered, level, {});
    return gathered;
}

Image image_of_mip(TextureFormat format, const Mip& mip) {
    return image_from(mip.width, mip.height, decode_mip(format, mip));
}

}  // namespace leafbin
