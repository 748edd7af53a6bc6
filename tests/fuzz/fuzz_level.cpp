// The loader, through to culling and queries.
#include "runtime/level/header.h"
#include "tests/support/exercise.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::span<const std::byte> input = std::as_bytes(std::span(data, size));
    std::vector<std::byte> bytes(input.begin(), input.end());
    // An attacker can make the checksum right, so the fuzzer gets that for free.
    leafbin::seal(bytes);
    if (const leafbin::Result<leafbin::Level> level = leafbin::Level::borrow(bytes)) leafbin::test::exercise(*level);
    return 0;
}
