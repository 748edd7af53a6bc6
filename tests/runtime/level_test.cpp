// The loader: how it opens sound levels, and what it makes of damaged ones.
#include <gmock/gmock.h>

#include "compiler/support/text.h"
#include "level_generated.h"
#include "runtime/level/header.h"
#include "runtime/level/level_data.h"
#include "tests/support/exercise.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

using Bytes = std::vector<std::byte>;
using testing::HasSubstr;

const Bytes& sample() {
    static const Bytes bytes = bytes_of({{test_data("scenes/every_feature.lua")}});
    return bytes;
}

std::optional<ErrorCode> code_of(const Bytes& bytes, Trust trust = Trust::verify) {
    const Result<Level> level = Level::borrow(bytes, trust);
    return level ? std::nullopt : std::optional(level.error().code);
}

template <class T>
T& writable(const T& in_file) {
    return const_cast<T&>(in_file);
}

// Changes a copy of the sample in place and gives it a valid checksum again.
std::string error_after(const std::function<void(const LevelData&)>& change) {
    Bytes bytes = sample();
    change(Level::borrow(bytes)->data());
    seal(bytes);
    const Result<Level> level = Level::borrow(bytes);
    return level ? "" : level.error().message;
}

TEST(Level, OpensFromAFileAndFromMemoryAlike) {
    const Scratch scratch;
    const Result<Level> mapped = Level::open(scratch.write("a.lfb", as_text(sample())));
    ASSERT_TRUE(mapped);
    EXPECT_GT(exercise(*mapped), 0U);
    EXPECT_EQ(exercise(*mapped), exercise(*Level::adopt(sample(), Trust::trusted)));
    for (const VertexBuffer& buffer : mapped->vertex_buffers())
        EXPECT_EQ(reinterpret_cast<std::uintptr_t>(buffer.vertices.data()) % 16, 0U);
}

TEST(Level, AnErrorNamesTheFile) {
    const Scratch scratch;
    EXPECT_THAT(Level::open(scratch / "absent.lfb").error().message, HasSubstr("absent.lfb"));
    EXPECT_EQ(Level::open(scratch / "").error().code, ErrorCode::io);
    EXPECT_THAT(Level::open(scratch.write("text.lfb", "some other kind of file")).error().message,
                HasSubstr("text.lfb: not a Leafbin level"));
}

TEST(Level, EachKindOfDamageHasItsOwnError) {
    for (const std::size_t size :
         {std::size_t{0}, std::size_t{12}, std::size_t{100}, std::size_t{5000}, sample().size() - 1}) {
        EXPECT_EQ(code_of({sample().begin(), sample().begin() + static_cast<std::ptrdiff_t>(size)}, Trust::trusted),
                  ErrorCode::truncated)
            << size;
    }
    Bytes flipped = sample();
    flipped[flipped.size() / 2] ^= std::byte{1};
    EXPECT_EQ(code_of(flipped), ErrorCode::corrupt);

    Bytes newer = sample();
    const std::uint32_t version = format_version + 1;
    std::memcpy(static_cast<void*>(&writable(*fb::GetLevel(newer.data())->header())), &version, sizeof version);
    EXPECT_EQ(code_of(newer), ErrorCode::too_new);
}

TEST(Level, ATrustedLoadSkipsTheBulkData) {
    Bytes bytes = sample();
    writable(Level::borrow(bytes)->vertex_buffers()[0].vertices[0]) ^= std::byte{1};
    EXPECT_EQ(code_of(bytes), ErrorCode::corrupt);
    EXPECT_EQ(code_of(bytes, Trust::trusted), std::nullopt);
}

TEST(Level, AValidChecksumExcusesNoBadIndex) {
    EXPECT_EQ(error_after([](const LevelData&) {}), "");
    EXPECT_THAT(error_after([](const LevelData& l) { writable(l.vertex_buffers[0].indices[1]) = std::byte{0xFF}; }),
                HasSubstr("index"));
    EXPECT_THAT(error_after([](const LevelData& l) {
                    std::memset(static_cast<void*>(
                                    &writable(*fb::GetLevel(l.file.data())->vertex_buffers()->Get(0)->indices())),
                                0x70, sizeof(Slice));
                }),
                HasSubstr("outside the geometry"));
    EXPECT_THAT(error_after([](const LevelData& l) { writable(l.bins[0]).material = 999; }), HasSubstr("material"));
    EXPECT_THAT(error_after([](const LevelData& l) { writable(l.bins[0]).index_count = none; }), HasSubstr("bin"));
    EXPECT_THAT(error_after([](const LevelData& l) { writable(l.batches[0]).first_index = none; }), HasSubstr("batch"));
    EXPECT_THAT(error_after([](const LevelData& l) { writable(l.tree_nodes[1]).children[0] = 0; }), HasSubstr("link"));
    EXPECT_THAT(error_after([](const LevelData& l) { writable(l.tree_nodes[0]).child_count = 9; }),
                HasSubstr("child count"));
    EXPECT_THAT(error_after([](const LevelData& l) { writable(l.leaves[0]).areas.count = none; }), HasSubstr("leaf"));
    EXPECT_THAT(error_after([](const LevelData& l) { writable(l.blend_splits[0]).front = 0; }), HasSubstr("blend"));
}

TEST(Level, ASmallFileThatClaimsLargeCountsIsRefusedBeforeAnythingIsAllocated) {
    const Bytes compressed = bytes_of({.meshes = {terrain(20, 100, 3)}}, {.compress = true});
    const auto error_with = [&](const auto& pick_table, flatbuffers::voffset_t field) {
        Bytes bytes = compressed;
        auto* table = reinterpret_cast<flatbuffers::Table*>(&writable(*pick_table(*fb::GetLevel(bytes.data()))));
        EXPECT_TRUE(table->SetField<std::uint32_t>(field, 0x7FFF'FFF2, 0));
        seal(bytes);
        const Result<Level> level = Level::borrow(bytes);
        return level ? "" : level.error().message;
    };
    const auto buffer = [](const fb::Level& level) { return level.vertex_buffers()->Get(0); };
    EXPECT_THAT(error_with([](const fb::Level& level) { return level.packed_nodes(); }, fb::PackedStructs::VT_COUNT),
                HasSubstr("corrupt"));
    EXPECT_THAT(error_with(buffer, fb::VertexBuffer::VT_VERTEX_COUNT), HasSubstr("corrupt"));
    EXPECT_THAT(error_with(buffer, fb::VertexBuffer::VT_INDEX_COUNT), HasSubstr("corrupt"));
}

TEST(Level, WhateverItAcceptsIsSafeToUse) {
    Random random(1);
    // The tables and the tree come before the textures and vertices.
    const auto tables =
        static_cast<std::uint32_t>(Level::borrow(sample())->vertex_buffers()[0].vertices.data() - sample().data());
    std::array<int, 2> outcomes{};
    for (int trial = 0; trial < 300; ++trial) {
        Bytes bytes = sample();
        for (int change = 0; change < 3; ++change)
            bytes[random.below(tables)] = static_cast<std::byte>(random.below(2) == 0 ? 0xFF : random.below(256));
        seal(bytes);
        const Result<Level> level = Level::borrow(bytes);
        ++outcomes[level ? 1 : 0];
        if (level) exercise(*level);
    }
    EXPECT_GT(std::ranges::min(outcomes), 20);
}

TEST(Level, DamagedLightIsRefusedOrSafeToUse) {
    const Bytes baked = bytes_of({.meshes = rooms(1)}, {.bake = true, .texel_size = 2});
    const fb::Lighting& lighting = *fb::GetLevel(baked.data())->lighting();
    const std::array<const void*, 4> parts{&lighting, lighting.lamps(), lighting.probes(), lighting.probe_keys()};
    Random random(1);
    std::array<int, 2> outcomes{};
    for (int trial = 0; trial < 200; ++trial) {
        Bytes bytes = baked;
        const std::ptrdiff_t start = static_cast<const std::byte*>(parts[trial % 4]) - baked.data();
        std::fill_n(bytes.begin() + start + std::ptrdiff_t{4} * random.below(trial % 4 == 2 ? 300 : 16), 4,
                    random.below(2) == 0 ? std::byte{0xFF} : std::byte{0x7F});
        seal(bytes);
        const Result<Level> level = Level::borrow(bytes);
        ++outcomes[level ? 1 : 0];
        if (level) exercise(*level);
    }
    EXPECT_GT(std::ranges::min(outcomes), 20);
}

TEST(Level, ACompressedOneHoldsTheSameTriangles) {
    const Level plain = level_of({terrain(60, 100, 3)});
    const Level compressed = level_of({terrain(60, 100, 3)}, {.compress = true});
    EXPECT_LT(compressed.data().file.size(), plain.data().file.size() * 2 / 3);
    EXPECT_NEAR(area_of(compressed), area_of(plain), 1e-6);
    EXPECT_EQ(faults_of(compressed), "");
}

}  // namespace
}  // namespace leafbin::test
