#include "compiler/support/base64.h"

#include <array>
#include <cstdint>

#include "compiler/support/failure.h"
#include "compiler/support/text.h"

namespace leafbin {
namespace {

constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

}  // namespace

std::string to_base64(std::span<const std::byte> bytes) {
    std::string encoded;
    std::uint32_t bits = 0;
    int held = 0;
    for (const std::byte byte : bytes) {
        bits = bits << 8U | static_cast<std::uint32_t>(byte);
        held += 8;
        while (held >= 6) {
            held -= 6;
            encoded += digits[(bits >> held) % 64];
        }
    }
    if (held > 0) encoded += digits[(bits << (6 - held)) % 64];
    encoded.resize((encoded.size() + 3) / 4 * 4, '=');
    return encoded;
}

std::vector<std::byte> from_base64(std::string_view encoded) {
    std::array<int, 256> values{};
    values.fill(-1);
    for (int k = 0; k < 64; ++k) values[static_cast<unsigned char>(digits[k])] = k;
    std::vector<std::byte> bytes;
    std::uint32_t bits = 0;
    int held = 0;
    for (const char c : encoded) {
        const int value = values[static_cast<unsigned char>(c)];
        if (value < 0 && c != '=' && !trim({&c, 1}).empty()) fail("a data URI is not valid base64");
        if (value < 0) continue;
        bits = bits << 6U | static_cast<std::uint32_t>(value);
        held += 6;
        if (held < 8) continue;
        held -= 8;
        bytes.push_back(static_cast<std::byte>(bits >> held));
    }
    return bytes;
}

}  // namespace leafbin
