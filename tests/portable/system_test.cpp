// What the runtime gets from each platform: files and arguments through the os.cpp files, and memory.
#include <cstdlib>
#include <new>
#include <random>

#include "compiler/support/os.h"
#include "leafbin/leafbin.h"
#include "leafbin/query.h"
#include "leafbin/scene.h"
#include "runtime/level/level_data.h"
#include "runtime/level/os.h"
#include "tests/portable/portable.h"

#ifdef __cpp_exceptions
namespace {

// The program's `new` grants this many more blocks, and then refuses the next `refusals_left`.
std::size_t grants_left = 0;
std::size_t refusals_left = 0;

}  // namespace

void* operator new(std::size_t size) {
    if (grants_left > 0) {
        --grants_left;
    } else if (refusals_left > 0) {
        --refusals_left;
        throw std::bad_alloc();
    }
    void* block = std::malloc(size > 0 ? size : 1);
    if (block == nullptr) throw std::bad_alloc();
    return block;
}

// A sanitiser has a version of this form that does not call the one above, and whose blocks free() cannot take.
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
    return std::malloc(size > 0 ? size : 1);
}

void operator delete(void* block) noexcept {
    std::free(block);
}

void operator delete(void* block, std::size_t /*size*/) noexcept {
    std::free(block);
}
#endif

namespace leafbin::test {
namespace {

namespace fs = std::filesystem;

const std::string cave_name = "H\xC3\xB6hle \xE6\xB4\x9E";

TEST(System, ArgumentsArriveAsUtf8) {
    EXPECT_EQ(arguments.back(), cave_name);
}

TEST(System, ALevelWithAnyNameIsReplacedWhileItIsOpen) {
    const fs::path folder =
        fs::temp_directory_path() / path_of_utf8(cave_name + std::to_string(std::random_device()()));
    ASSERT_TRUE(fs::create_directory(folder));
    const fs::path path = folder / path_of_utf8(cave_name + ".lfb");
    {
        const Level first = *Level::open("frozen/v1.lfb");
        const Level second = *Level::open("frozen/v2.lfb");
        ASSERT_FALSE(replace_file(path, first.data().file));
        const Level before = *Level::open(path);
        const std::optional<Error> error = replace_file(path, second.data().file);
        ASSERT_FALSE(error) << error->message;
        EXPECT_EQ(Level::open(path)->data().version, 2U);
        EXPECT_TRUE(std::ranges::equal(before.data().file, first.data().file));

        leafbin_level* level = nullptr;
        EXPECT_EQ(leafbin_level_open(utf8_of(path).c_str(), nullptr, &level), LEAFBIN_OK);
        leafbin_level_close(level);
        EXPECT_NE(Level::open(folder).error().message.find(": cannot read: not a regular file"), std::string::npos);
        EXPECT_NE(Level::open(folder / "absent").error().message.find(cave_name), std::string::npos);
        EXPECT_NE(replace_file(folder / "absent" / "a", {}).value().message.find(cave_name), std::string::npos);
        EXPECT_TRUE(replace_file(folder, first.data().file));
    }
    EXPECT_EQ(fs::remove_all(folder), 2U) << "a temporary file was left";
    EXPECT_GT(memory_limit(), 100'000'000U);
}

#ifdef __cpp_exceptions
// While this lives, `new` grants some blocks, and then refuses some.
class ScarceMemory {
public:
    ScarceMemory(std::size_t grants, std::size_t refusals) {
        grants_left = grants;
        refusals_left = refusals;
    }
    ScarceMemory(const ScarceMemory&) = delete;
    ScarceMemory& operator=(const ScarceMemory&) = delete;
    ~ScarceMemory() { refusals_left = 0; }
};

TEST(System, RunningOutOfMemoryWhileOpeningALevelIsAnErrorWithItsOwnCode) {
    const fs::path path = "frozen/v2.lfb";
    const Level sound = *Level::open(path);
    const std::span<const std::byte> file = sound.data().file;
    enum class Way { open, borrow, adopt };
    const auto try_to_open = [&](Way way, std::size_t grants, std::size_t refusals) {
        std::vector<std::byte> copy;
        if (way == Way::adopt) copy.assign(file.begin(), file.end());
        const ScarceMemory scarce(grants, refusals);
        if (way == Way::open) return Level::open(path, Trust::trusted);
        if (way == Way::borrow) return Level::borrow(file, Trust::trusted);
        return Level::adopt(std::move(copy), Trust::trusted);
    };
    for (const Way way : {Way::open, Way::borrow, Way::adopt}) {
        const std::string name = way == Way::open ? "frozen/v2.lfb: " : "level in memory: ";
        std::size_t grants = 0;
        for (; !try_to_open(way, grants, 1); grants += 1 + grants / 16) {
            const Error once = try_to_open(way, grants, 1).error();
            ASSERT_EQ(once.code, ErrorCode::out_of_memory) << grants;
            EXPECT_TRUE(once.message.starts_with(name)) << once.message;
            // There is not even memory for the message.
            EXPECT_EQ(try_to_open(way, grants, SIZE_MAX).error().code, ErrorCode::out_of_memory) << grants;
        }
        EXPECT_GT(grants, 20U);
    }
}

// On some other platforms, GCC's std::call_once hangs after an exception.
#if defined(__linux__) && defined(__x86_64__)
TEST(System, AQueryThatRanOutOfMemoryLeavesTheLevelSound) {
    const Level level = *Level::open("frozen/v2.lfb");
    Scene scene(level.origin());
    ASSERT_TRUE(scene.add_level(level));
    scene.update();
    // The filter takes no triangle, so the search comes near every mesh.
    const auto search_in_scarce_memory = [&] {
        const ScarceMemory scarce(1, 1);
        nearest_point(scene, {}, infinity, {.drawn = false, .collision_only = false});
    };
    EXPECT_THROW(search_in_scarce_memory(), std::bad_alloc);

    std::vector<FoundTriangle> all;
    find_triangles(scene, Sphere{{}, 1e4F}, all);
    std::erase_if(all, [](const FoundTriangle& found) { return found.leaf != none; });
    ASSERT_GT(all.size(), 64U);
    const auto is_missed = [&](const FoundTriangle& found) {
        const auto& [a, b, c] = found.corners;
        return !nearest_point(scene, (a + b + c) / 3, 1e-3F);
    };
    EXPECT_EQ(std::ranges::count_if(all, is_missed), 0);
}
#endif
#endif

}  // namespace
}  // namespace leafbin::test
