// Asks a level a question, with nothing but leafbin::runtime.
#include <leafbin/query.h>

#include <cstdio>

int main(int argc, char** argv) {
    const leafbin::Result<leafbin::Level> level = leafbin::Level::open(argc > 1 ? argv[1] : "yard.lfb");
    if (!level) {
        std::fprintf(stderr, "server: %s\n", level.error().message.c_str());
        return 1;
    }
    const bool blocked = leafbin::any_hit(*level, leafbin::segment({0, 1, 5}, {0, 1, -5})).has_value();
    std::puts(blocked ? "the shot is blocked" : "the shot is clear");
    return 0;
}
