// Each platform's side of the os.cpp files.
#include <random>

#include "compiler/support/os.h"
#include "leafbin/leafbin.h"
#include "runtime/level/level_data.h"
#include "runtime/level/os.h"
#include "tests/portable/portable.h"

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

}  // namespace
}  // namespace leafbin::test
