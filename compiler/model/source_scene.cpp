#include "compiler/model/source_scene.h"

#include "compiler/model/limits.h"
#include "compiler/support/failure.h"
#include "compiler/support/text.h"

namespace leafbin {

std::uint32_t Model::add(SourceNode node, std::uint32_t parent) {
    if (nodes.size() >= max_nodes) fail("more than the limit of {} nodes", max_nodes);
    assert(parent == none || parent < nodes.size());
    node.desc.parent = parent;
    nodes.push_back(std::move(node));
    return count_of(nodes) - 1;
}

void Model::add_copy(const Model& other, std::uint32_t parent) {
    const std::uint32_t first = count_of(nodes);
    for (const SourceNode& node : other.nodes) add(node, node.desc.parent == none ? parent : node.desc.parent + first);
}

NodeDesc& Model::specialise(std::uint32_t node, NodeKind kind, const Affine& aim, bool has_children) {
    const SourceNode& own = nodes[node];
    if (own.desc.kind != NodeKind::transform || (aim != Affine{} && (has_children || !own.meshes.empty()))) {
        const char* kind_suffix = kind == NodeKind::camera ? " camera" : " light";
        const char* suffix = own.desc.name.empty() ? "" : kind_suffix;
        node = add({.desc = {.name = own.desc.name + suffix}, .is_hidden = own.is_hidden}, node);
    }
    if (aim != Affine{}) nodes[node].local = nodes[node].local * aim;
    nodes[node].desc.kind = kind;
    return nodes[node].desc;
}

std::uint32_t Assets::add_material(SourceMaterial material) {
    const Material& m = material.material;
    const std::size_t hash = std::hash<std::string>()(m.name) +
                             std::hash<float>()(m.base_color.x + 3 * m.base_color.y + 7 * m.base_color.z) +
                             m.maps[0].texture;
    for (auto [entry, end] = materials_by_hash_.equal_range(hash); entry != end; ++entry) {
        if (materials[entry->second] == material) return entry->second;
    }
    materials.push_back(std::move(material));
    return materials_by_hash_.emplace(hash, count_of(materials) - 1)->second;
}

std::uint32_t Assets::add_image(std::string name, std::string source, std::span<const std::byte> file) {
    const std::size_t hash = std::hash<std::string_view>()(as_text(file));
    for (auto [entry, end] = images_by_hash_.equal_range(hash); entry != end; ++entry) {
        if (as_text(images[entry->second].file) == as_text(file)) return entry->second;
    }
    images.push_back({std::move(name), std::move(source), {file.begin(), file.end()}});
    return images_by_hash_.emplace(hash, count_of(images) - 1)->second;
}

DVec3 offset_for(std::span<const DVec3> positions) {
    constexpr std::size_t sample_size = 1024;
    // Within this many units of zero, a float resolves about a ten-thousandth of a unit, so no offset is needed.
    constexpr double near_zero = 1024;
    // The median is where most of the positions are, however far off a few others lie.
    std::vector<DVec3> sample;
    for (std::size_t at = 0; at < positions.size(); at += positions.size() / sample_size + 1) {
        if (is_finite(Vec3(positions[at]))) sample.push_back(positions[at]);
    }
    if (sample.empty()) return {};
    DVec3 median;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const auto middle = sample.begin() + std::ssize(sample) / 2;
        std::ranges::nth_element(sample, middle, {}, [&](DVec3 position) { return position[axis]; });
        median[axis] = std::round((*middle)[axis]);
    }
    return length(median) < near_zero ? DVec3{} : median;
}

}  // namespace leafbin
