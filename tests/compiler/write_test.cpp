// The layout of the file. Where a vector lies in it depends on the size of everything that was written before.
#include <gmock/gmock.h>

#include "level_generated.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

TEST(Writing, ALevelThatIsOnlyUnwrappedOpensWhereverItsTablesLie) {
    for (std::uint32_t cells = 1; cells <= 4; ++cells) {
        for (std::size_t letters = 1; letters <= 16; letters += 4) {
            InputMesh hills = terrain(cells, 4, 1);
            hills.material.name = std::string(letters, 'a');
            std::vector<std::byte> bytes = bytes_of({.meshes = {hills}}, {.lightmap_uvs = true, .texel_size = 0.5F});
            // The runtime of 1.1 refuses an empty vector of keys that is not aligned to 8, so none may be written.
            EXPECT_EQ(fb::GetLevel(bytes.data())->lighting()->probe_keys(), nullptr);
            EXPECT_TRUE(Level::adopt(std::move(bytes))) << cells << " cells, " << letters << " letters";
        }
    }
}

}  // namespace
}  // namespace leafbin::test
