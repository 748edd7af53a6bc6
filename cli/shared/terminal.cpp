#include "cli/shared/terminal.h"

#include <fmt/core.h>

#include <cstdio>

namespace leafbin {

std::string printable(std::string_view text) {
    const auto byte_at = [&](std::size_t at) { return at < text.size() ? static_cast<unsigned char>(text[at]) : 0U; };
    std::string result;
    for (std::size_t at = 0; at < text.size(); ++at) {
        // U+0080 to U+009F are controls too.
        const bool is_wide_control = byte_at(at) == 0xC2 && byte_at(at + 1) >= 0x80 && byte_at(at + 1) < 0xA0;
        if (is_wide_control) ++at;
        if (is_wide_control || byte_at(at) < 0x20 || byte_at(at) == 0x7F) {
            result += fmt::format("\\x{:02x}", byte_at(at));
        } else {
            result += text[at];
        }
    }
    return result;
}

void say(std::string_view prefix, std::string_view text) {
    std::fputs(fmt::format("{}{}\n", prefix, printable(text)).c_str(), stderr);
}

}  // namespace leafbin
