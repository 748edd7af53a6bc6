// Decompresses the buffer views of EXT_meshopt_compression and KHR_meshopt_compression.
#include <meshoptimizer.h>

#include "compiler/import/gltf/document.h"
#include "compiler/import/gltf/meshopt_v1.h"
#include "runtime/level/level_data.h"

namespace leafbin {
namespace {

// Version 1 can store a block of 256 elements in a quarter of a byte for each byte of one element.
constexpr std::size_t best_meshopt_v1_ratio = 1024;

// meshoptimizer's decoders abort on a layout that this or filter_suits_stride() refuses.
bool mode_suits_layout(const std::string& mode, std::size_t count, std::size_t stride) {
    if (mode == "ATTRIBUTES") return stride > 0 && stride <= max_meshopt_stride && stride % 4 == 0;
    if (stride != 2 && stride != 4) return false;
    return mode == "INDICES" || (mode == "TRIANGLES" && count % 3 == 0);
}

bool filter_suits_stride(const std::string& filter, std::size_t stride) {
    if (filter == "OCTAHEDRAL" || filter == "COLOR") return stride == 4 || stride == 8;
    if (filter == "QUATERNION") return stride == 8;
    if (filter == "EXPONENTIAL") return stride % 4 == 0;
    return filter.empty() || filter == "NONE";
}

}  // namespace

std::span<const std::byte> GltfDocument::decompress(const Json& compression) {
    const std::span<const std::byte> from = buffer_range(compression);
    const std::size_t count = natural(member(compression, "count"));
    const std::size_t stride = natural(member(compression, "byteStride"));
    const std::string mode = text(compression, "mode");
    const std::string filter = text(compression, "filter");
    const bool is_v1 = mode == "ATTRIBUTES" && is_meshopt_v1(from);
    const std::size_t best_ratio = is_v1 ? best_meshopt_v1_ratio : max_compression_ratio;
    const bool is_valid = mode_suits_layout(mode, count, stride) && filter_suits_stride(filter, stride);
    if (!is_valid || count * stride > from.size() * best_ratio) fail("a meshopt-compressed view is invalid");
    std::vector<std::byte>& to = decoded_.emplace_back(count * stride);
    auto* decode = meshopt_decodeVertexBuffer;
    if (mode == "INDICES") decode = meshopt_decodeIndexSequence;
    if (mode == "TRIANGLES") decode = meshopt_decodeIndexBuffer;
    if (is_v1) {
        decode_meshopt_v1(from, stride, to);
    } else if (decode(to.data(), count, stride, reinterpret_cast<const unsigned char*>(from.data()), from.size()) !=
               0) {
        fail("a meshopt-compressed view does not decode");
    }
    if (filter == "OCTAHEDRAL") meshopt_decodeFilterOct(to.data(), count, stride);
    if (filter == "COLOR") undo_color_filter(to, stride);
    if (filter == "QUATERNION") meshopt_decodeFilterQuat(to.data(), count, stride);
    if (filter == "EXPONENTIAL") meshopt_decodeFilterExp(to.data(), count, stride);
    return to;
}

}  // namespace leafbin
