#include "compiler/import/gltf/document.h"

#include <meshoptimizer.h>

#include "compiler/import/gltf/meshopt_v1.h"
#include "compiler/support/base64.h"
#include "compiler/support/text.h"
#include "runtime/level/level_data.h"

namespace leafbin {
namespace {

constexpr std::size_t max_json_depth = 200;

// Refuses JSON that is nested very deeply. Copying and printing it are recursive, and would overflow the stack.
void check_depth(std::string_view json) {
    std::ptrdiff_t depth = 0;
    bool in_string = false;
    for (std::size_t at = 0; at < json.size(); ++at) {
        const char c = json[at];
        if (in_string && c == '\\') ++at;
        if (c == '"') in_string = !in_string;
        if (!in_string) depth += c == '[' || c == '{' ? 1 : c == ']' || c == '}' ? -1 : 0;
        if (std::cmp_greater(depth, max_json_depth))
            fail("its JSON is nested past the limit of {} deep", max_json_depth);
    }
}

}  // namespace

const Json& member(const Json& object, const char* key) {
    static const Json null;
    if (!object.is_object() && !object.is_null()) fail("an object was expected, to hold \"{}\"", key);
    const auto found = object.find(key);
    return found != object.end() ? *found : null;
}

const Json& extension(const Json& object, const char* name) {
    return member(member(object, "extensions"), name);
}

const Json& list(const Json& object, const char* key) {
    const Json& value = member(object, key);
    if (!value.is_array() && !value.is_null()) fail("\"{}\" should be an array", key);
    return value;
}

std::string text(const Json& object, const char* key) {
    const Json& value = member(object, key);
    if (!value.is_string() && !value.is_null()) fail("\"{}\" should be a string", key);
    return value.is_string() ? value.get<std::string>() : "";
}

std::size_t natural(const Json& value) {
    const double number = value.is_number() ? value.get<double>() : -1;
    if (number < 0 || number > 1e12 || number != std::floor(number))
        fail("{} is not an index or a size", value.dump().substr(0, 40));
    return static_cast<std::size_t>(number);
}

std::size_t natural(const Json& object, const char* key, std::size_t fallback) {
    return member(object, key).is_null() ? fallback : natural(member(object, key));
}

float real(const Json& object, const char* key, float fallback) {
    const Json& value = member(object, key);
    if (!value.is_number() && !value.is_null()) fail("\"{}\" should be a number", key);
    return value.is_null() ? fallback : value.get<float>();
}

std::vector<Property> properties_of(const Json& object) {
    const Json& extras = member(object, "extras");
    const auto spelled = [](const Json& value) { return value.is_string() ? value.get<std::string>() : value.dump(); };
    if (extras.is_null()) return {};
    if (!extras.is_object()) return {{"extras", spelled(extras)}};
    std::vector<Property> properties;
    for (const auto& [key, value] : extras.items()) properties.push_back({key, spelled(value)});
    return properties;
}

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
    check_depth(json);
    try {
        root_ = Json::parse(to_utf8(json));
    } catch (const Json::exception& error) {
        const std::string_view what = error.what();
        fail("its JSON is damaged or cut short: {}", what.substr(what.find(']') + 2, 160));
    }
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
    is_version_1_ = word(4) == 1;
    if (word(8) > file.size()) fail("the file is cut short: {} bytes, where its header says {}", file.size(), word(8));
    std::string_view json;
    for (std::size_t at = 12; !is_version_1_ && at + 8 <= word(8); at += 8 + word(at)) {
        if (at + 8 + word(at) > file.size()) fail("the file is cut short inside a chunk");
        const std::string_view type = as_text(file.subspan(at + 4, 4));
        if (type == "JSON" && json.empty()) json = as_text(file.subspan(at + 8, word(at)));
        if (type.starts_with("BIN") && binary_chunk_.empty()) binary_chunk_ = file.subspan(at + 8, word(at));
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
    const std::string uri = text(entry("buffers", member(range, "buffer")), "uri").substr(0, 4096);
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

std::span<const std::byte> GltfDocument::view(const Json& index) {
    const Json& view = entry("bufferViews", index);
    const Json& ratified = extension(view, "KHR_meshopt_compression");
    const Json& compression = ratified.is_null() ? extension(view, "EXT_meshopt_compression") : ratified;
    const auto [known, is_new] = views_.try_emplace(natural(index));
    if (is_new) known->second = compression.is_null() ? buffer_range(view) : decompress(compression);
    return known->second;
}

}  // namespace leafbin
