// Checks every index, batch and link of a level. Once they pass, no walk of the level can loop or read out of bounds,
// on the CPU or the GPU.
#include "runtime/level/largest_index.h"
#include "runtime/level/load_steps.h"

namespace leafbin {
namespace {

bool within(Slice slice, std::size_t size) {
    return std::size_t{slice.first} + slice.count <= size;
}

bool is_valid_batch(const LevelData& level, const Batch& batch) {
    if (batch.bin >= level.bins.size() || batch.first_index % 3 != 0 || batch.index_count % 3 != 0) return false;
    const Bin& bin = level.bins[batch.bin];
    return within({batch.first_index, batch.index_count}, std::size_t{bin.index_count} + bin.lod_index_count);
}

Fault check_buffers(const LevelData& level) {
    for (const VertexBuffer& buffer : level.vertex_buffers) {
        if (buffer.index_count > 0 && largest_index(buffer.indices, level.index_size) >= buffer.vertex_count) {
            return "an index is past the end of its vertex buffer";
        }
    }
    for (const Bin& bin : level.bins) {
        if (bin.material >= level.materials.size()) return "a bin's material is missing";
        if (bin.vertex_buffer >= level.vertex_buffers.size()) return "a bin's vertex buffer is missing";
        const std::size_t end = std::size_t{bin.first_index} + bin.index_count + bin.lod_index_count;
        if (end > level.vertex_buffers[bin.vertex_buffer].index_count) return "a bin is past the end of its indices";
    }
    for (const Batch& batch : level.batches) {
        if (!is_valid_batch(level, batch)) return "a batch is outside its bin";
    }
    for (const Mesh& mesh : level.meshes) {
        for (const Impostor& impostor : mesh.impostors) {
            if (!is_valid_batch(level, impostor.batch)) return "an impostor is outside its bin";
        }
    }
    return {};
}

Fault check_leaves(const LevelData& level) {
    std::size_t stored_triangles = 0;
    for (const VertexBuffer& buffer : level.vertex_buffers) stored_triangles += buffer.index_count / 3;
    Leaf previous;
    for (const Leaf& leaf : level.leaves) {
        const auto follows = [&](Slice Leaf::*list, std::size_t size) {
            return (leaf.*list).first == (previous.*list).end() && within(leaf.*list, size);
        };
        if (!follows(&Leaf::batches, level.batches.size()) || !follows(&Leaf::triangles, stored_triangles) ||
            !follows(&Leaf::areas, level.detail_areas.size()) ||
            !follows(&Leaf::blend_pieces, level.blend_pieces.size())) {
            return "a leaf's lists are out of range";
        }
        std::size_t indices = 0;
        for (const Batch& batch : slice_of(level.batches, leaf.batches)) indices += batch.index_count;
        if (indices != std::size_t{leaf.triangles.count} * 3)
            return "a leaf's triangle count does not match its batches";
        previous = leaf;
    }
    const std::size_t box_bytes = std::size_t{previous.triangles.end()} * 6 + triangle_box_padding;
    if (!level.triangle_boxes.empty() && level.triangle_boxes.size() != box_bytes) {
        return "the triangle boxes do not match the leaves";
    }
    return {};
}

// Depth-first numbering means that each link has exactly one right value, which rules out cycles and sharing.
class TreeCheck {
public:
    explicit TreeCheck(const LevelData& level) : level_(level) {}

    Fault run() {
        if (!level_.tree_nodes.empty() && !visit(0, 1)) return fault_;
        for (const MeshTree& tree : level_.mesh_trees) {
            if (tree.root != none && !visit(tree.root, 1)) return fault_;
        }
        if (next_node_ != level_.tree_nodes.size() || next_leaf_ != level_.leaves.size())
            return "the tree has loose parts";
        return {};
    }

private:
    bool fail(const char* fault) {
        fault_ = fault;
        return false;
    }

    bool visit(std::uint32_t index, std::uint32_t depth) {
        if (depth > max_tree_depth) return fail("the tree is too deep");
        if (index != next_node_ || index >= level_.tree_nodes.size()) return fail("a child link is wrong");
        ++next_node_;
        const Node& node = level_.tree_nodes[index];
        if (node.child_count == 0 || node.child_count > node_width) return fail("a node's child count is wrong");
        listed_batches_ += std::size_t{node.batches.count} + node.lod_batches.count;
        if (!within(node.batches, level_.batches.size()) || !within(node.lod_batches, level_.batches.size()) ||
            listed_batches_ > level_.batches.size()) {
            return fail("a node's batches are out of range");
        }
        const std::uint32_t first_leaf = next_leaf_;
        for (const std::uint32_t child : std::span(node.children).first(node.child_count)) {
            if (is_leaf(child)) {
                if (leaf_index(child) != next_leaf_) return fail("a leaf link is wrong");
                ++next_leaf_;
            } else if (!visit(child, depth + 1)) {
                return false;
            }
        }
        if (node.leaves != Slice{first_leaf, next_leaf_ - first_leaf}) return fail("a node's leaves are wrong");
        return true;
    }

    const LevelData& level_;
    std::uint32_t next_node_ = 0;
    std::uint32_t next_leaf_ = 0;
    /// The batches that the tree nodes so far list. Lists that overlapped would let a small file ask for a huge frame.
    std::size_t listed_batches_ = 0;
    Fault fault_;
};

Fault check_tree(const LevelData& level) {
    return TreeCheck(level).run();
}

Fault check_instances(const LevelData& level) {
    for (const MeshInstance& instance : level.instances) {
        if (instance.mesh >= level.meshes.size() || level.root_of(instance) == none)
            return "an instance's mesh is missing";
    }
    std::size_t listed_faces = 0;
    for (const MeshTree& tree : level.mesh_trees) {
        listed_faces += tree.blend_faces.count;
        if (!within(tree.blend_faces, level.blend_faces.size()) || listed_faces > level.blend_faces.size())
            return "a mesh's blend faces are out of range";
        for (const BlendFace& face : slice_of(level.blend_faces, tree.blend_faces)) {
            if (!is_valid_batch(level, face.batch)) return "a blend face is outside its bin";
        }
    }
    return {};
}

// With n - 1 splits whose children all point back at them, n pieces form exactly one tree under split 0.
Fault check_blend_order(const LevelData& level) {
    const auto& pieces = level.blend_pieces;
    const auto& splits = level.blend_splits;
    if (splits.size() + 1 != std::max<std::size_t>(pieces.size(), 1)) return "the blend order has loose parts";
    if (!pieces.empty() && (splits.empty() ? pieces[0].parent : splits[0].parent) != none) {
        return "the blend order has no root";
    }
    for (std::uint32_t index = 0; index < splits.size(); ++index) {
        const auto links_back = [&](std::uint32_t child) {
            if (is_leaf(child)) return leaf_index(child) < pieces.size() && pieces[leaf_index(child)].parent == index;
            return child > index && child < splits.size() && splits[child].parent == index;
        };
        const BlendSplit& split = splits[index];
        if (split.front == split.back || !links_back(split.front) || !links_back(split.back)) {
            return "a link in the blend order is wrong";
        }
    }
    Slice faces;
    for (const BlendPiece& piece : pieces) {
        if (!is_valid_batch(level, piece.batch)) return "a blend piece is outside its bin";
        if (piece.faces.first != faces.end() || !within(piece.faces, level.blend_faces.size()))
            return "a blend piece's faces are out of range";
        faces = piece.faces;
        for (const BlendFace& face : slice_of(level.blend_faces, faces)) {
            if (face.batch.bin != piece.batch.bin || !is_valid_batch(level, face.batch))
                return "a blend face is outside its bin";
        }
    }
    return {};
}

}  // namespace

Fault validate(const LevelData& level) {
    // Each check reads through the indices that the ones before it have passed.
    for (const auto check : {check_buffers, check_leaves, check_tree, check_instances, check_blend_order}) {
        if (Fault fault = check(level); !fault.empty()) return fault;
    }
    return {};
}

}  // namespace leafbin
