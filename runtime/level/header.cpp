// Reads and checks the header. The checksum is XXH3, from xxHash.
#include "runtime/level/header.h"

#ifdef LEAFBIN_XXHASH_DISPATCH
#include <xxh_x86dispatch.h>
#else
#define XXH_INLINE_ALL
#include <xxhash.h>
#endif

#include "level_generated.h"
#include "runtime/level/level_data.h"

namespace leafbin {
namespace {

// A FlatBuffer starts with the offset of its root table and a file identifier, of four bytes each.
constexpr std::size_t prefix_size = 8;

struct Header {
    std::uint32_t version;
    std::uint32_t reserved;
    std::uint64_t file_size;
    std::uint64_t checksum;
};
static_assert(sizeof(Header) == sizeof(fb::Header));
static_assert(offsetof(Header, checksum) + sizeof(Header::checksum) == sizeof(Header),
              "checksum_of() skips nothing else");

// Finds the header by following the FlatBuffer's offsets by hand. FlatBuffers' verifier would reject a truncated file
// before we could read its size and say that it is truncated.
std::optional<std::size_t> find_header(std::span<const std::byte> file) {
    const auto fits = [&](std::int64_t at, std::int64_t size) { return at >= 0 && at + size <= std::ssize(file); };
    if (!fits(0, prefix_size)) return std::nullopt;
    const std::int64_t table = LevelData::load<std::uint32_t>(file.data());
    if (!fits(table, 4)) return std::nullopt;
    // A table starts with the distance back to its vtable, which holds the offset of each field, or 0 for an absent
    // one.
    const std::int64_t vtable = table - LevelData::load<std::int32_t>(file.data() + table);
    const std::int64_t slot = vtable + fb::Level::VT_HEADER;
    if (!fits(slot, 2)) return std::nullopt;
    const std::int64_t header = table + LevelData::load<std::uint16_t>(file.data() + slot);
    if (header == table || !fits(header, sizeof(Header))) return std::nullopt;
    return static_cast<std::size_t>(header);
}

std::uint64_t checksum_of(std::span<const std::byte> file, std::size_t header) {
    const std::span<const std::byte> after = file.subspan(header + sizeof(Header));
    const std::uint64_t seed = XXH3_64bits(file.data(), header + offsetof(Header, checksum));
    return XXH3_64bits_withSeed(after.data(), after.size(), seed);
}

}  // namespace

std::optional<Error> check_header(std::span<const std::byte> file, Trust trust) {
    using std::to_string;
    // The builder puts the root table first, well within this many bytes.
    constexpr std::size_t root_table_reach = 256;
    if (file.empty()) return Error{ErrorCode::truncated, "truncated: the file is empty"};
    if (file.size() < prefix_size || !fb::LevelBufferHasIdentifier(file.data())) {
        return Error{ErrorCode::foreign, "not a Leafbin level"};
    }
    const std::optional<std::size_t> at = find_header(file);
    if (!at && file.size() < root_table_reach) return Error{ErrorCode::truncated, "truncated inside its header"};
    if (!at) return Error{ErrorCode::corrupt, "corrupt: it has no header"};
    const auto header = LevelData::load<Header>(file.data() + *at);
    if (header.version > format_version) {
        return Error{ErrorCode::too_new, "format version " + to_string(header.version) +
                                             " is newer than this runtime, which reads up to version " +
                                             to_string(format_version)};
    }
    if (header.version == 0 || header.file_size > max_file_size) {
        return Error{ErrorCode::corrupt, "corrupt: its header is invalid"};
    }
    const std::string sizes = to_string(file.size()) + " bytes where its header says " + to_string(header.file_size);
    if (file.size() < header.file_size) return Error{ErrorCode::truncated, "truncated: " + sizes};
    if (file.size() > header.file_size) return Error{ErrorCode::corrupt, "corrupt: " + sizes};
    if (trust == Trust::verify && checksum_of(file, *at) != header.checksum) {
        return Error{ErrorCode::corrupt, "corrupt: the checksum does not match"};
    }
    return std::nullopt;
}

bool seal(std::span<std::byte> file) {
    const std::optional<std::size_t> at = find_header(file);
    if (!at) return false;
    const std::uint64_t size = file.size();
    std::memcpy(&file[*at + offsetof(Header, file_size)], &size, sizeof size);
    const std::uint64_t checksum = checksum_of(file, *at);
    std::memcpy(&file[*at + offsetof(Header, checksum)], &checksum, sizeof checksum);
    return true;
}

}  // namespace leafbin
