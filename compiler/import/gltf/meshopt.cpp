// Decompresses the buffer views of EXT_meshopt_compression and KHR_meshopt_compression.
#include <meshoptimizer.h>

#include "compiler/import/gltf/document.h"
#include "compiler/import/gltf/meshopt_v1.h"
#include "runtime/level/level_data.h"

namespace leafbin {

std::span<const std::byte> GltfDocument::decompress(const Json& compression) {
    const std::span<const std::byte> from = buffer_range(compression);
    const std::size_t count = natural(member(compression, "count"));
    const std::size_t stride = natural(member(compression, "byteStride"));
    const std::string mode = text(compression, "mode");
    const std::string filter = text(compression, "filter");
    const bool are_vertices = mode == "ATTRIBUTES";
    // Version 1 can store a block of 256 elements in a quarter of a byte for each byte of one.
    const bool is_v1 = are_vertices && is_meshopt_v1(from);
    const std::size_t best_ratio = is_v1 ? 1024 : max_compression_ratio;
    // meshoptimizer would abort if any of these conditions were false.
    const bool is_valid =
        (are_vertices ? stride > 0 && stride <= 256 && stride % 4 == 0 : stride == 2 || stride == 4) &&
        (are_vertices || mode == "INDICES" || (mode == "TRIANGLES" && count % 3 == 0)) &&
        (filter.empty() || filter == "NONE" ||
         ((filter == "OCTAHEDRAL" || filter == "COLOR") && (stride == 4 || stride == 8)) ||
         (filter == "QUATERNION" && stride == 8) || (filter == "EXPONENTIAL" && stride % 4 == 0));
    if (!is_valid || count * stride > from.size() * best_ratio) fail("a meshopt-compressed view is invalid");
    std::vector<std::byte>& to = decoded_.emplace_back(count * stride);
    auto* decode = meshopt_decodeVertexBuffer;
    if (mode == "INDICES") decode = meshopt_decodeIndexSequence;
    if (mode == "TRIANGLES") decode = meshopt_decodeIndexBuffer;
    if (is_v1) decode_meshopt_v1(from, stride, to);
    if (!is_v1 &&
        decode(to.data(), count, stride, reinterpret_cast<const unsigned char*>(from.data()), from.size()) != 0) {
        fail("a meshopt-compressed view does not decode");
    }
    if (filter == "OCTAHEDRAL") meshopt_decodeFilterOct(to.data(), count, stride);
    if (filter == "COLOR") undo_color_filter(to, stride);
    if (filter == "QUATERNION") meshopt_decodeFilterQuat(to.data(), count, stride);
    if (filter == "EXPONENTIAL") meshopt_decodeFilterExp(to.data(), count, stride);
    return to;
}

}  // namespace leafbin
