// Keeps the fuzzer's targets and seeds working. A seed that is refused would leave the fuzzer outside the parser.
#include <gmock/gmock.h>

#include <set>

#include "tests/fuzz/targets.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

Path seeds_folder() {
    return Path(LEAFBIN_SOURCE_DIR) / "tests/fuzz/seeds";
}

TEST(FuzzSeeds, EveryFolderHasATarget) {
    std::set<std::string> folders;
    for (const auto& entry : std::filesystem::directory_iterator(seeds_folder()))
        folders.insert(entry.path().filename());
    std::set<std::string> names;
    for (const FuzzTarget& target : fuzz_targets()) names.emplace(target.name);
    EXPECT_EQ(folders, names);
}

// A seed whose name starts with "refused" is a damaged file that once crashed or hung its parser.
TEST(FuzzSeeds, AreReadAsSoundUnlessTheyAreNamedAsRefused) {
    for (const FuzzTarget& target : fuzz_targets()) {
        for (const auto& seed : std::filesystem::directory_iterator(seeds_folder() / target.name)) {
            const bool is_sound = !seed.path().filename().string().starts_with("refused");
            EXPECT_EQ(target.run(read_file(seed.path())), is_sound) << seed.path();
        }
        EXPECT_FALSE(target.run("\x01 {")) << target.name;
    }
}

}  // namespace
}  // namespace leafbin::test
