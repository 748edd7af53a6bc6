// A glTF file's JSON and its binary data, with every index and range checked.
#pragma once

#include "compiler/import/gltf/json.h"
#include "compiler/import/import.h"

namespace leafbin {

/// The numbers of one accessor as floats, `width` of them to an element.
struct Elements {
    std::size_t width = 0;
    std::vector<float> values;

    std::size_t size() const { return width == 0 ? 0 : values.size() / width; }

    /// Components that the elements lack keep those of `fallback`.
    template <class T>
    std::vector<T> as(T fallback = {}) const {
        std::vector<T> result(size(), fallback);
        for (std::size_t at = 0; at < result.size(); ++at) {
            std::memcpy(static_cast<void*>(&result[at]), &values[at * width],
                        std::min(sizeof(T), width * sizeof(float)));
        }
        return result;
    }
};

class GltfDocument {
public:
    GltfDocument(Import& import, std::span<const std::byte> file);

    const Json& root() const { return root_; }
    bool is_version_1() const { return is_version_1_; }
    /// An entry of one of the top-level arrays.
    const Json& entry(const char* array, const Json& index) const;

    /// The bytes of a buffer view, decompressed if need be. They are valid for the life of the document.
    std::span<const std::byte> view(const Json& index);
    /// The bytes of a data: URI, or nothing for any other kind.
    std::optional<std::span<const std::byte>> inline_data(const std::string& uri);

    std::size_t count(const Json& accessor) const;
    /// Reads the elements whose indices are listed in `picked`, or all of them if that is empty.
    Elements read(const Json& accessor, std::span<const std::uint32_t> picked = {});
    std::vector<std::uint32_t> read_indices(const Json& accessor);

private:
    struct Stored;
    Stored locate(const Json& accessor_index);
    std::vector<std::byte> make_dense(const Stored& stored, std::size_t element_size);
    std::string_view open_container(std::span<const std::byte> file);
    std::span<const std::byte> buffer_range(const Json& range);
    std::span<const std::byte> decompress(const Json& compression);

    Import& import_;
    Json root_;
    bool is_version_1_ = false;
    std::span<const std::byte> binary_chunk_;
    std::map<std::size_t, MappedFile> buffers_;
    std::map<std::size_t, std::span<const std::byte>> views_;
    /// The tightly packed elements of each accessor that is sparse or has no buffer view, by the accessor's index.
    std::map<std::size_t, std::vector<std::byte>> dense_accessors_;
    /// Owns the bytes that were decoded from base64 or decompressed, which the spans above point into.
    std::vector<std::vector<std::byte>> decoded_;
};

std::string percent_decoded(std::string_view uri);

}  // namespace leafbin
