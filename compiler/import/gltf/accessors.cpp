// Reads glTF accessors: typed, strided and possibly sparse arrays inside the file's buffers.
#include "compiler/import/gltf/document.h"
#include "runtime/level/level_data.h"

namespace leafbin {
namespace {

// An accessor with no buffer view is all zeros and takes no room in the file, so its size needs a limit of its own.
constexpr std::size_t max_viewless_count = 1 << 22;

// Bytes. glTF allows a stride of 252. More is accepted, but not so much that offsets could overflow.
constexpr std::size_t max_view_stride = 4096;

// An accessor's "componentType". The numbers are OpenGL's, from GL_BYTE to GL_FLOAT.
enum class ComponentType : std::size_t {
    int8 = 5120,
    uint8 = 5121,
    int16 = 5122,
    uint16 = 5123,
    uint32 = 5125,
    float32 = 5126
};

// Calls visit(T{}) with the C++ type that the component type stands for.
template <class Visit>
void with_type(const Json& component_type, Visit visit) {
    switch (static_cast<ComponentType>(natural(component_type))) {
        case ComponentType::int8: return visit(std::int8_t{});
        case ComponentType::uint8: return visit(std::uint8_t{});
        case ComponentType::int16: return visit(std::int16_t{});
        case ComponentType::uint16: return visit(std::uint16_t{});
        case ComponentType::uint32: return visit(std::uint32_t{});
        case ComponentType::float32: return visit(float{});
    }
    fail("an accessor has the unknown component type {}", natural(component_type));
}

std::size_t size_of(const Json& component_type) {
    std::size_t size = 0;
    with_type(component_type, [&](auto zero) { size = sizeof zero; });
    return size;
}

std::size_t width_of(const std::string& type) {
    if (type == "SCALAR") return 1;
    if (type == "VEC2" || type == "VEC3" || type == "VEC4") return static_cast<std::size_t>(type[3] - '0');
    if (type == "MAT4") return 16;
    fail("an accessor has the unusable type \"{}\"", type.substr(0, 40));
}

// Returns the view from the "byteOffset" of `user` on, after checking that `count` elements of `size` bytes fit there.
std::span<const std::byte> elements_in(std::span<const std::byte> view, const Json& user, std::size_t count,
                                       std::size_t stride, std::size_t size) {
    const std::size_t offset = natural(user, "byteOffset", 0);
    if (count == 0) return {};
    if (offset + (count - 1) * stride + size > view.size()) fail("an accessor runs past the end of its buffer view");
    return view.subspan(offset);
}

std::vector<std::uint32_t> indices_in(std::span<const std::byte> bytes, const Json& component_type, std::size_t count,
                                      std::size_t stride) {
    assert(count == 0 || (count - 1) * stride + size_of(component_type) <= bytes.size());
    std::vector<std::uint32_t> indices(count);
    with_type(component_type, [&]<class T>(T /*zero*/) {
        if constexpr (std::is_unsigned_v<T>) {
            for (std::size_t at = 0; at < count; ++at) indices[at] = LevelData::load<T>(&bytes[at * stride]);
        } else {
            fail("indices are not unsigned integers");
        }
    });
    return indices;
}

}  // namespace

struct GltfDocument::Stored {
    const Json& accessor;
    std::size_t count = 0;
    std::size_t width = 0;
    std::size_t stride = 0;
    std::span<const std::byte> bytes;
};

std::size_t GltfDocument::count(const Json& accessor) const {
    return natural(member(entry("accessors", accessor), "count"));
}

// Copies the accessor's elements, or zeros if it has no buffer view, and applies its sparse substitutions.
std::vector<std::byte> GltfDocument::make_dense(const Stored& stored, std::size_t element_size) {
    std::vector<std::byte> bytes(stored.count * element_size);
    if (!stored.bytes.empty()) {
        for (std::size_t at = 0; at < stored.count; ++at)
            std::memcpy(&bytes[at * element_size], &stored.bytes[at * stored.stride], element_size);
    }
    const Json& sparse = member(stored.accessor, "sparse");
    if (sparse.is_null()) return bytes;

    const std::size_t changed = natural(member(sparse, "count"));
    const auto packed = [&](const char* key, std::size_t each) {
        const Json& array = member(sparse, key);
        return elements_in(view(member(array, "bufferView")), array, changed, each, each);
    };
    const Json& index_type = member(member(sparse, "indices"), "componentType");
    const std::span<const std::byte> values = packed("values", element_size);
    const std::size_t index_size = size_of(index_type);
    const std::vector<std::uint32_t> places =
        indices_in(packed("indices", index_size), index_type, changed, index_size);
    for (std::size_t k = 0; k < changed; ++k) {
        if (places[k] >= stored.count) fail("a sparse accessor's index is out of range");
        std::memcpy(&bytes[places[k] * element_size], &values[k * element_size], element_size);
    }
    return bytes;
}

GltfDocument::Stored GltfDocument::locate(const Json& accessor_index) {
    const Json& accessor = entry("accessors", accessor_index);
    Stored stored{.accessor = accessor, .count = count(accessor_index), .width = width_of(text(accessor, "type"))};
    const std::size_t size = stored.width * size_of(member(accessor, "componentType"));
    const Json& view_index = member(accessor, "bufferView");
    const Json& sparse = member(accessor, "sparse");
    if (!view_index.is_null()) {
        stored.stride = std::max(natural(entry("bufferViews", view_index), "byteStride", 0), size);
        if (stored.stride > max_view_stride) fail("a buffer view's stride is {}", stored.stride);
        stored.bytes = elements_in(view(view_index), accessor, stored.count, stored.stride, size);
        if (sparse.is_null()) return stored;
    } else if (stored.count > max_viewless_count) {
        fail("an accessor with no data claims {} elements", stored.count);
    }

    const auto [dense, is_new] = dense_accessors_.try_emplace(natural(accessor_index));
    if (is_new) dense->second = make_dense(stored, size);
    stored.stride = size;
    stored.bytes = dense->second;
    return stored;
}

Elements GltfDocument::read(const Json& accessor, std::span<const std::uint32_t> picked) {
    const Stored stored = locate(accessor);
    const bool is_normalized = member(stored.accessor, "normalized") == true;
    const std::size_t wanted = picked.empty() ? stored.count : picked.size();
    Elements elements{stored.width, std::vector<float>(wanted * stored.width)};
    with_type(member(stored.accessor, "componentType"), [&]<class T>(T /*zero*/) {
        assert(stored.count == 0 ||
               (stored.count - 1) * stored.stride + stored.width * sizeof(T) <= stored.bytes.size());
        for (std::size_t at = 0; at < wanted; ++at) {
            const std::size_t element = picked.empty() ? at : picked[at];
            if (element >= stored.count) fail("a face uses vertex {} of a mesh that has {}", element, stored.count);
            for (std::size_t k = 0; k < stored.width; ++k) {
                auto value =
                    static_cast<float>(LevelData::load<T>(&stored.bytes[element * stored.stride + k * sizeof(T)]));
                if (std::is_integral_v<T> && is_normalized)
                    value = std::max(value / static_cast<float>(std::numeric_limits<T>::max()), -1.0F);
                elements.values[at * stored.width + k] = value;
            }
        }
    });
    return elements;
}

std::vector<std::uint32_t> GltfDocument::read_indices(const Json& accessor) {
    const Stored stored = locate(accessor);
    if (stored.width != 1) fail("indices are not scalars");
    return indices_in(stored.bytes, member(stored.accessor, "componentType"), stored.count, stored.stride);
}

}  // namespace leafbin
