// One of our parsers, chosen by the program's name, and every stage after it. Whatever compiles must load.
#include <cstdlib>

#include "leafbin/level.h"
#include "tests/support/levels.h"

namespace {

std::string format;

}  // namespace

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** argv) {
    const std::string program = (*argv)[0];
    format = program.substr(program.rfind('-') + 1);
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const leafbin::test::Scratch scratch;
    const std::string_view input(reinterpret_cast<const char*>(data), size);
    // An OBJ file's MTL follows it, after a form feed.
    const std::size_t end = format == "obj" ? std::min(input.find('\f'), size) : size;
    if (format == "obj") scratch.write("a.mtl", input.substr(end));
    const std::filesystem::path scene = scratch.write("a." + format, input.substr(0, end));
    const auto compiled = leafbin::compile({{scene}}, {.root = scratch / "", .threads = 1});
    if (compiled && !leafbin::Level::borrow(compiled->bytes)) std::abort();
    return 0;
}
