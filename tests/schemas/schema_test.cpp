// `flatc --conform` misses a removed last field, a new required field and a grown struct, so this compares the text.
#include <gtest/gtest.h>

#include <sstream>

#include "level_generated.h"
#include "schemas/records.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

// Each declaration's body by its heading, without comments or spaces.
std::map<std::string, std::string> declarations_of(const std::string& schema) {
    std::string text;
    std::istringstream lines(schema);
    for (std::string line; std::getline(lines, line);) text += line.substr(0, line.find("//"));
    std::erase(text, ' ');
    std::map<std::string, std::string> declarations;
    std::istringstream parts(text);
    for (std::string part; std::getline(parts, part, '}');) {
        const std::size_t brace = std::min(part.find('{'), part.size());
        declarations[part.substr(0, brace)] = part.substr(brace) + (part.starts_with("enum") ? "," : "");
    }
    return declarations;
}

bool only_adds_to(const std::string& frozen, const std::string& current) {
    std::map<std::string, std::string> now = declarations_of(current);
    return std::ranges::all_of(declarations_of(frozen), [&](const auto& old) {
        const auto found = now.find(old.first);
        if (found == now.end() || !found->second.starts_with(old.second)) return false;
        const std::string added = found->second.substr(old.second.size());
        return old.first.starts_with("table") || old.first.starts_with("enum")
                   ? added.find("required") == std::string::npos
                   : added.empty();
    });
}

TEST(Schema, OnlyAddsToEveryFrozenCopy) {
    const std::string current = read_file(Path(LEAFBIN_SOURCE_DIR) / "schemas/level.fbs");
    for (std::uint32_t version = 1; version <= format_version; ++version) {
        EXPECT_TRUE(only_adds_to(read_file(test_data("frozen/v" + std::to_string(version) + ".fbs")), current))
            << version;
    }
}

TEST(Schema, TheCheckCatchesEveryKindOfBreak) {
    const std::string frozen = "enum E:ubyte { A, B } struct S { a:int; } table T { a:int; b:int = 1; } root_type T;";
    const auto allows = [&](const std::string& from, const std::string& to) {
        return only_adds_to(frozen, std::string(frozen).replace(frozen.find(from), from.size(), to));
    };
    EXPECT_TRUE(allows("= 1;", "= 1; c:[int];") && allows("A, B", "A, B, C") &&
                allows("table T", "table U { x:int; } table T"));
    EXPECT_FALSE(allows("b:int = 1;", "") || allows("= 1", "= 2") || allows("= 1;", "= 1; c:[int] (required);") ||
                 allows("a:int; }", "a:int; b:int; }") || allows("A, B", "B, A"));
}

// Returns the same bytes as a generated struct and as its plain record. Every word is a different, ordinary float, so a
// field at the wrong offset reads a different value.
template <class Stored, class Record>
std::pair<Stored, Record> both_ways() {
    std::array<std::uint32_t, sizeof(Record) / 4> words{};
    for (std::uint32_t k = 0; k < words.size(); ++k) words[k] = 0x3F81'0000 + k * 0x1'0001;
    return {std::bit_cast<Stored>(words), std::bit_cast<Record>(words)};
}

TEST(Schema, ThePlainRecordsMatchItsStructs) {
    const auto [stored_node, node] = both_ways<fb::Node, Node>();
    EXPECT_EQ(std::tuple(stored_node.min_y()->Get(2), stored_node.max_z()->Get(7), stored_node.children()->Get(3),
                         stored_node.child_count(), stored_node.isolated_children(), stored_node.lod_error(),
                         stored_node.leaves().first(), stored_node.ranges().count(), stored_node.lod_ranges().first()),
              std::tuple(node.min[1][2], node.max[2][7], node.children[3], node.child_count, node.isolated_children,
                         node.lod_error, node.leaves.first, node.batches.count, node.lod_batches.first));
    const auto [stored_leaf, leaf] = both_ways<fb::Leaf, Leaf>();
    EXPECT_EQ(std::tuple(stored_leaf.bounds().max().x(), stored_leaf.ranges().first(), stored_leaf.triangles().first(),
                         stored_leaf.occluders().first(), stored_leaf.areas().first()),
              std::tuple(leaf.bounds.max.x, leaf.batches.first, leaf.triangles.first, leaf.occluders.first,
                         leaf.areas.first));
    const auto [stored_bin, bin] = both_ways<fb::Bin, Bin>();
    EXPECT_EQ(std::tuple(stored_bin.material(), stored_bin.vertex_buffer(), stored_bin.first_index(),
                         stored_bin.index_count()),
              std::tuple(bin.material, bin.vertex_buffer, bin.first_index, bin.index_count));
    const auto [stored_instance, instance] = both_ways<fb::MeshInstance, MeshInstance>();
    EXPECT_EQ(std::tuple(stored_instance.rows()->Get(2)->w(), stored_instance.color().y(), stored_instance.mesh()),
              std::tuple(instance.rows[2].w, instance.color.y, instance.mesh));
    const auto [stored_piece, piece] = both_ways<fb::BlendPiece, BlendPiece>();
    EXPECT_EQ(std::tuple(stored_piece.range().bin(), stored_piece.range().index_count(), stored_piece.radius(),
                         stored_piece.parent()),
              std::tuple(piece.batch.bin, piece.batch.index_count, piece.radius, piece.parent));
    const auto [stored_split, split] = both_ways<fb::BlendSplit, BlendSplit>();
    EXPECT_EQ(std::tuple(stored_split.front(), stored_split.back(), stored_split.parent()),
              std::tuple(split.front, split.back, split.parent));
    const auto [stored_lamp, lamp] = both_ways<fb::Lamp, Lamp>();
    EXPECT_EQ(
        std::tuple(stored_lamp.strength().y(), stored_lamp.range(), stored_lamp.cone_offset(), stored_lamp.type()),
        std::tuple(lamp.strength.y, lamp.range, lamp.cone_offset, lamp.type));
    const auto [stored_probe, probe] = both_ways<fb::Probe, Probe>();
    EXPECT_EQ(std::tuple(stored_probe.harmonics()->Get(8)->z(), stored_probe.lamps()->Get(1)),
              std::tuple(probe.harmonics[8].z, probe.lamps[1]));
    const auto [stored_grid, grid] = both_ways<fb::ProbeGrid, ProbeGrid>();
    EXPECT_EQ(std::tuple(stored_grid.spacing(), stored_grid.tiers()), std::tuple(grid.spacing, grid.tiers));
}

}  // namespace
}  // namespace leafbin::test
