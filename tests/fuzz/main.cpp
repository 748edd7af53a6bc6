// libFuzzer's way into the target that the environment's LEAFBIN_FUZZ_TARGET names.
#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "tests/fuzz/targets.h"

namespace {

const leafbin::test::FuzzTarget& chosen_target() {
    const char* name = std::getenv("LEAFBIN_FUZZ_TARGET");
    for (const leafbin::test::FuzzTarget& target : leafbin::test::fuzz_targets()) {
        if (name != nullptr && target.name == name) return target;
    }
    std::fputs("Set LEAFBIN_FUZZ_TARGET to the name of a folder in tests/fuzz/seeds.\n", stderr);
    std::_Exit(2);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const leafbin::test::FuzzTarget& target = chosen_target();
    target.run({reinterpret_cast<const char*>(data), size});
    return 0;
}
