// The model that the stages share: tags, the two tables, and the invariants between stages.
#include <gmock/gmock.h>

#include <meshoptimizer.h>
#include <set>

#include "compiler/flatten/stage.h"
#include "compiler/import/stage.h"
#include "compiler/lod/stage.h"
#include "compiler/model/options.h"
#include "compiler/pack/stage.h"
#include "compiler/surface/stage.h"
#include "compiler/textures/stage.h"
#include "compiler/tree/stage.h"
#include "runtime/level/vertex_format.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

using testing::HasSubstr;

LevelDraft packed_draft(Meshes meshes, const CompileOptions& options = {}) {
    const CompileEvents events;
    Context context(options, events);
    Assets assets;
    LevelDraft draft = flatten(import_inputs({.meshes = std::move(meshes)}, assets, context), assets, {}, context);
    for (const auto step : {decode_textures, mend_surfaces, clip_to_cells, mend_after_clipping, build_tree,
                            weld_vertices, pack_triangles, simplify})
        step(draft, context);
    return draft;
}

TEST(Tags, SurviveRepairClippingAndReordering) {
    // Strips of one material, each cut differently so that their shared edges need repair, and the last one doubled.
    Meshes strips;
    for (int strip = 0; strip < 5; ++strip) {
        InputMesh& mesh = strips.emplace_back(InputMesh{.name = std::to_string(strip)});
        const auto row = static_cast<float>(std::min(strip, 3));
        const float cells = 7 + row;
        for (int cell = 0; cell < static_cast<int>(cells); ++cell)
            add_quad(mesh, {(static_cast<float>(cell) + 0.5F) * 10 / cells, row + 0.5F, 0}, {5 / cells, 0, 0},
                     {0, 0.5F, 0});
    }
    for (const CompileOptions& options : every_tree()) {
        const LevelDraft draft = packed_draft(strips, options);
        ASSERT_GT(draft.repair_sites.size(), 20U);
        std::map<std::string, double> areas;
        for (const Triangle& triangle : draft.soup.triangles) {
            const std::string& name = draft.objects.at(draft.soup.tag_of(triangle).object).name;
            const Corners corners = draft.soup.corners(triangle);
            EXPECT_EQ(static_cast<int>(bounds_of(corners).center().y), std::min(std::stoi(name), 3));
            areas[name] += leafbin::area_of(corners);
        }
        ASSERT_EQ(areas.size(), 5U);
        for (const auto& entry : areas) EXPECT_NEAR(entry.second, 10, 1e-4) << entry.first;
    }
}

TEST(Invariants, EachKindOfBreakIsNoticed) {
    const LevelDraft whole = packed_draft({terrain(48, 100, 2)});
    ASSERT_EQ(broken_invariant(whole), nullptr);
    using Change = void (*)(LevelDraft&);
    for (const auto& [change, words] : std::initializer_list<std::pair<Change, const char*>>{
             {[](LevelDraft& d) { d.soup.triangles[0].vertices[1] = count_of(d.soup.vertices); }, "vertex is missing"},
             {[](LevelDraft& d) { d.soup.triangles[0].tag = 1; }, "tag is missing"},
             {[](LevelDraft& d) { d.objects.clear(); }, "object is missing"},
             {[](LevelDraft& d) { d.soup.vertices[3].position.x += 1e-3F; }, "share a point"},
             {[](LevelDraft& d) { d.tree.leaves[1].bounds.max.x -= 0.1F; }, "outside its leaf"},
             {[](LevelDraft& d) { d.packing.bins[0].indices[0] = 60'000; }, "past the end"},
             {[](LevelDraft& d) { d.packing.batches[0].index_count += 3'000'000; }, "outside its bin"},
             {[](LevelDraft& d) { d.tree.nodes[1].lod_error = 1000; }, "larger error"}}) {
        LevelDraft draft = whole;
        change(draft);
        EXPECT_THAT(broken_invariant(draft), HasSubstr(words));
    }
}

TEST(InvariantsDeathTest, AssertionsAreOnInTheLibrariesThatTestsLink) {
    GTEST_FLAG_SET(death_test_style, "threadsafe");
    EXPECT_DEATH(layout_for(all_attributes + 1), "all_attributes");
}

TEST(AttributeTable, KeepsTheBitsAndOffsetsOfReleasedFiles) {
    EXPECT_EQ(attribute_bit<&Vertex::normal>, 1U);
    EXPECT_EQ(attribute_bit<&Vertex::uv1>, 8U);
    EXPECT_EQ(attribute_bit<&Vertex::color>, 16U);
    const VertexLayout layout = layout_for(31);
    EXPECT_EQ((std::array{layout.normal, layout.tangent, layout.uv0, layout.uv1, layout.color, layout.stride}),
              (std::array{12U, 16U, 20U, 28U, 36U, 40U}));
    for (AttributeSet set = 0; set <= all_attributes; ++set) EXPECT_EQ(attributes_in(layout_for(set)), set);
}

TEST(OptionTable, WhatALevelRecordsReadsBackTheSame) {
    const CompileOptions options{.scale = 0.0254,
                                 .up = UpAxis::z,
                                 .root = "secret",
                                 .dynamic = {"door*", "lift"},
                                 .tree = TreeKind::quadtree_y,
                                 .leaf_triangles = 7,
                                 .repair = false,
                                 .weld_uv = 0.1F,
                                 .threads = 3};
    const CompileOptions back = options_from(describe_options(options));
    EXPECT_EQ(describe_options(back), describe_options(options));
    EXPECT_EQ(std::tuple(back.scale, back.up, back.dynamic, back.tree, back.leaf_triangles, back.repair, back.weld_uv),
              std::tuple(0.0254, UpAxis::z, options.dynamic, TreeKind::quadtree_y, 7U, false, 0.1F));
    EXPECT_TRUE(back.root.empty() && back.threads == 0);
}

TEST(Compression, KeepsItsCodecsWhateverTheLibraryIsSetTo) {
    const std::vector<std::byte> usual = bytes_of({.meshes = rooms(1)}, {.compress = true});
    const auto first_byte = [] {
        const std::array<unsigned, 3> triangle{0, 1, 2};
        std::array<unsigned char, 64> encoded{};
        meshopt_encodeIndexBuffer(encoded.data(), encoded.size(), triangle.data(), triangle.size());
        return encoded[0];
    };
    meshopt_encodeIndexVersion(1);
    EXPECT_EQ(first_byte(), 0xE1);
    EXPECT_EQ(bytes_of({.meshes = rooms(1)}, {.compress = true}), usual);
    EXPECT_EQ(first_byte(), 0xE0);
}

TEST(OptionTable, EveryNumberIsCheckedAndEveryFlagIsInTheManual) {
    const std::string manual = read_file(Path(LEAFBIN_SOURCE_DIR) / "docs/command-line.md") +
                               read_file(Path(LEAFBIN_SOURCE_DIR) / "docs/trees.md") +
                               read_file(Path(LEAFBIN_SOURCE_DIR) / "docs/lighting.md") +
                               read_file(Path(LEAFBIN_SOURCE_DIR) / "docs/trenchbroom.md");
    ASSERT_FALSE(check_options({}));
    for (const Option& option : option_table()) {
        EXPECT_THAT(manual, HasSubstr(std::string("`--") + option.name));
        const auto* field = std::get_if<float CompileOptions::*>(&option.field);
        if (field == nullptr) continue;
        for (const float value : {-1.0F, static_cast<float>(option.most * 2), std::nanf("")}) {
            CompileOptions options;
            options.** field = value;
            EXPECT_THAT(check_options(options).value_or(Error{}).message, HasSubstr(option.name));
        }
    }
}

}  // namespace
}  // namespace leafbin::test
