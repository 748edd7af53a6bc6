#include "viewer/live_level.h"

#include <fstream>

namespace leafbin {
namespace {

bool links_to_files(const Level& level) {
    return std::ranges::any_of(level.nodes(), [](const NodeDesc& node) { return !node.level.path.empty(); }) ||
           std::ranges::any_of(level.embedded_levels(), links_to_files);
}

}  // namespace

Result<Level> LiveLevel::open() {
    watch_.add(path_, stamp_of(path_));
    Result<Level> mapped = Level::open(path_);
    // A world stays mapped, because it finds its tiles through the path of its own file.
    if (!mapped || !mapped->has_render_data() || links_to_files(*mapped)) return mapped;

    // People copy new levels over the one that they are looking at, which would cut a mapping short while it is drawn.
    std::ifstream file(path_, std::ios::binary | std::ios::ate);
    std::vector<std::byte> bytes(std::max<std::streamoff>(file.tellg(), 0));
    file.seekg(0).read(reinterpret_cast<char*>(bytes.data()), std::ssize(bytes));
    Result<Level> copy = Level::adopt(std::move(bytes));
    if (!copy) return Error{copy.error().code, path_.string() + ": it changed while it was being read"};
    return copy;
}

void LiveLevel::include(const Level& linked) {
    if (!linked.path().empty() && !watch_.has(linked.path())) watch_.add(linked.path(), stamp_of(linked.path()));
}

}  // namespace leafbin
