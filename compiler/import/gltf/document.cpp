// Opens a .gltf or .glb file, and finds the bytes of its buffers and buffer views.
#include "compiler/import/gltf/document.h"

#include <charconv>

#include "compiler/support/base64.h"
#include "compiler/support/text.h"
#include "runtime/level/level_data.h"

namespace leafbin {
namespace {

// The header of a GLB file is three 32-bit words: the magic, the version and the length. Each chunk after it starts
// with two: its length and its type.
constexpr std::size_t glb_version_offset = 4;
constexpr std::size_t glb_length_offset = 8;
constexpr std::size_t glb_header_size = 12;
constexpr std::size_t chunk_type_offset = 4;
constexpr std::size_t chunk_header_size = 8;
// No file has a longer path. Only this much of a URI is kept, since a data URI can be as large as its buffer.
constexpr std::size_t max_buffer_path = 4096;

}  // namespace

std::string percent_decoded(std::string_view uri) {
    std::string decoded;
    for (std::size_t at = 0; at < uri.size(); ++at) {
        unsigned char byte = 0;
        const bool is_escape = uri[at] == '%' && at + 2 < uri.size() &&
                               std::from_chars(&uri[at + 1], &uri[at + 1] + 2, byte, 16).ptr == &uri[at + 1] + 2;
        decoded += is_escape ? static_cast<char>(byte) : uri[at];
        at += is_escape ? 2 : 0;
    }
    return decoded;
}

GltfDocument::GltfDocument(Import& import, std::span<const std::byte> file) : import_(import) {
    std::string converted;
    std::string_view json =
        as_text(file).starts_with("glTF") ? open_container(file) : decode_text(as_text(file), converted);
    if (is_version_1_) return;
    while (json.ends_with('\0')) json.remove_suffix(1);
    root_ = parse_json(json);
    const Json& version = member(member(root_, "asset"), "version");
    const std::string spelled = version.is_string() ? version.get<std::string>() : version.dump();
    is_version_1_ = spelled.starts_with('1') || member(root_, "meshes").is_object();
    if (!is_version_1_ && !spelled.starts_with('2')) fail("its glTF version is {}, not 2", spelled.substr(0, 40));
}

std::string_view GltfDocument::open_container(std::span<const std::byte> file) {
    const auto word = [&](std::size_t at) -> std::size_t {
        if (at + 4 > file.size()) fail("the file is cut short");
        return LevelData::load<std::uint32_t>(&file[at]);
    };
    is_version_1_ = word(glb_version_offset) == 1;
    const std::size_t length = word(glb_length_offset);
    if (length > file.size()) fail("the file is cut short: {} bytes, where its header says {}", file.size(), length);
    if (is_version_1_) return {};
    std::string_view json;
    for (std::size_t at = glb_header_size; at + chunk_header_size <= length; at += chunk_header_size + word(at)) {
        if (at + chunk_header_size + word(at) > file.size()) fail("the file is cut short inside a chunk");
        const std::string_view type = as_text(file.subspan(at + chunk_type_offset, 4));
        const std::span<const std::byte> chunk = file.subspan(at + chunk_header_size, word(at));
        if (type == "JSON" && json.empty()) json = as_text(chunk);
        if (type.starts_with("BIN") && binary_chunk_.empty()) binary_chunk_ = chunk;
    }
    return json;
}

const Json& GltfDocument::entry(const char* array, const Json& index) const {
    const Json& entries = list(root_, array);
    if (natural(index) >= entries.size())
        fail("it refers to entry {} of \"{}\", which has {}", natural(index), array, entries.size());
    return entries[natural(index)];
}

std::optional<std::span<const std::byte>> GltfDocument::inline_data(const std::string& uri) {
    if (!uri.starts_with("data:")) return std::nullopt;
    const std::size_t marker = uri.find(";base64,");
    if (marker == std::string::npos) fail("a data URI is not in base64");
    return decoded_.emplace_back(from_base64(std::string_view(uri).substr(marker + 8)));
}

std::span<const std::byte> GltfDocument::buffer_range(const Json& range) {
    const std::string uri = text(entry("buffers", member(range, "buffer")), "uri").substr(0, max_buffer_path);
    const auto [buffer, is_new] = buffers_.try_emplace(natural(member(range, "buffer")));
    if (is_new && uri.empty()) {
        buffer->second.bytes = binary_chunk_;
    } else if (is_new && uri.starts_with("data:")) {
        buffer->second.bytes = *inline_data(text(entry("buffers", member(range, "buffer")), "uri"));
    } else if (is_new) {
        const std::array places{folder_of(import_.path)};
        std::optional<Path> path = import_.files.find(percent_decoded(uri), places);
        if (!path) path = import_.files.find(uri, places);
        if (!path) fail("buffer \"{}\" was not found; {}", uri, import_.files.where_looked(places));
        buffer->second = import_.files.read(*path);
    }
    const std::size_t offset = natural(range, "byteOffset", 0);
    const std::size_t size = natural(member(range, "byteLength"));
    if (offset + size > buffer->second.bytes.size()) {
        fail("buffer {} is cut short: it has {} bytes, and a view needs {}", buffer->first, buffer->second.bytes.size(),
             offset + size);
    }
    return buffer->second.bytes.subspan(offset, size);
}

std::span<const std::byte> GltfDocument::view(const Json& index) {
    const Json& view = entry("bufferViews", index);
    const Json& ratified = extension(view, "KHR_meshopt_compression");
    const Json& compression = ratified.is_null() ? extension(view, "EXT_meshopt_compression") : ratified;
    const auto [known, is_new] = views_.try_emplace(natural(index));
    if (is_new) known->second = compression.is_null() ? buffer_range(view) : decompress(compression);
    return known->second;
}

}  // namespace leafbin
