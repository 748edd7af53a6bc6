// Matches names against wildcard (glob) patterns. The viewer uses this header too, so it must include no other header
// of the compiler's.
#pragma once

#include <string_view>

namespace leafbin {

/// `*` matches any run of characters and `?` any one. Both texts are UTF-8.
inline bool matches_pattern(std::string_view pattern, std::string_view name) {
    const auto continues_a_character = [&](std::size_t at) {
        return at < name.size() && (static_cast<unsigned char>(name[at]) & 0xC0U) == 0x80;
    };
    std::size_t p = 0;
    std::size_t n = 0;
    std::size_t after_star = std::string_view::npos;
    std::size_t retry_from = 0;
    while (n < name.size()) {
        if (p < pattern.size() && pattern[p] == '*') {
            after_star = ++p;
            retry_from = n;
        } else if (p < pattern.size() && (pattern[p] == '?' || pattern[p] == name[n])) {
            ++n;
            while (pattern[p] == '?' && continues_a_character(n)) ++n;
            ++p;
        } else if (after_star != std::string_view::npos) {
            p = after_star;
            n = ++retry_from;
        } else {
            return false;
        }
    }
    return pattern.find_first_not_of('*', p) == std::string_view::npos;
}

}  // namespace leafbin
