// Reads STL, as text or binary.
#include <cstring>
#include <numeric>
#include <utility>

#include "compiler/import/faces.h"
#include "compiler/import/statements.h"

namespace leafbin {
namespace {

// Bytes. A binary file starts with 80 of free text, and then a 32-bit count of facets.
constexpr std::size_t header_size = 84;
// Bytes. A facet is a normal, three corners and a 16-bit attribute.
constexpr std::size_t facet_size = 50;
static_assert(facet_size == sizeof(Vec3) + sizeof(Corners) + sizeof(std::uint16_t));
// A file is binary if there is a zero among this many bytes at its start.
constexpr std::size_t stl_sniffed_bytes = 512;

// A facet's own normal is often wrong or zero, so normals are made from the winding.
void add_solid(Import& import, const std::string& name, std::span<const DVec3> corners,
               std::span<const std::uint32_t> sizes) {
    SourceMesh mesh{offset_for(corners)};
    for (const DVec3 corner : corners) mesh.positions.push_back(Vec3(corner - mesh.offset));
    const std::uint32_t material = import.default_material();
    std::vector<std::uint32_t> face;
    std::uint32_t next = 0;
    for (const std::uint32_t size : sizes) {
        face.resize(size);
        std::iota(face.begin(), face.end(), next);
        next += size;
        add_face(import, mesh, face, material);
    }
    const std::uint32_t node =
        import.model.add({.desc = {.name = name, .kind = NodeKind::transform}, .may_be_marker = false}, 0);
    import.add_mesh(std::move(mesh), import.model.nodes[node].meshes);
}

void read_binary(Import& import, std::span<const std::byte> file, std::size_t count) {
    assert(header_size + count * facet_size <= file.size());
    std::vector<DVec3> corners;
    for (std::size_t facet = 0; facet < count; ++facet) {
        Corners stored;
        std::memcpy(stored.data(), &file[header_size + facet * facet_size + sizeof(Vec3)], sizeof stored);
        for (const Vec3 corner : stored) corners.push_back(DVec3(corner));
    }
    add_solid(import, "", corners, std::vector<std::uint32_t>(count, 3));
}

void read_text(Import& import, std::string_view text) {
    std::string name;
    std::vector<DVec3> corners;
    std::vector<std::uint32_t> sizes;
    bool is_open = false;
    for (std::string word = lower_case(take_word(text)); !word.empty(); word = lower_case(take_word(text))) {
        if (word == "solid" && !is_open) {
            std::string_view after = text;
            const std::string_view line = trim(take_line(after));
            // A file may be all on one line.
            const bool is_only_name = lower_case(line).find("facet normal") == std::string::npos;
            name = is_only_name ? line : "";
            if (is_only_name) text = after;
            is_open = true;
        } else if (word == "facet") {
            sizes.push_back(0);
            is_open = true;
        } else if (word == "vertex") {
            if (sizes.empty()) fail("a vertex is outside any facet");
            DVec3& corner = corners.emplace_back();
            for (std::size_t axis = 0; axis < 3; ++axis) {
                if (read_numbers(take_word(text), {&corner[axis], 1}) == 0) fail("the file is cut short");
            }
            ++sizes.back();
        } else if (word == "endsolid") {
            add_solid(import, name, std::exchange(corners, {}), std::exchange(sizes, {}));
            take_line(text);
            is_open = false;
        }
    }
    if (is_open) fail("the file is cut short: it has no \"endsolid\"");
}

}  // namespace

void read_stl(Import& import, std::span<const std::byte> file) {
    std::uint32_t count = 0;
    if (file.size() >= header_size) std::memcpy(&count, &file[header_size - sizeof count], sizeof count);
    const std::size_t binary_size = header_size + count * facet_size;
    if (file.size() == binary_size) return read_binary(import, file, count);
    // A binary file's header may start with "solid" too.
    std::string converted;
    const std::string_view text = trim(decode_text(as_text(file), converted));
    const bool is_text = equal_ignoring_case(text.substr(0, 5), "solid") &&
                         text.substr(0, stl_sniffed_bytes).find('\0') == std::string_view::npos;
    if (is_text) return read_text(import, text);
    if (file.size() < binary_size)
        fail("the file is cut short: {} bytes, where its header asks for {}", file.size(), binary_size);
    import.drop("bytes after the last facet", file.size() - binary_size);
    read_binary(import, file, count);
}

}  // namespace leafbin
