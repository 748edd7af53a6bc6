#include "compiler/support/text.h"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <limits>

#include "compiler/support/failure.h"

namespace leafbin {
namespace {

using namespace std::string_view_literals;

constexpr bool is_space(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

constexpr char lower(char c) {
    return c >= 'A' && c <= 'Z' ? static_cast<char>(c + ('a' - 'A')) : c;
}

constexpr bool is_continuation(char c) {
    return (static_cast<unsigned char>(c) & 0xC0U) == 0x80;
}

constexpr std::uint32_t last_code_point = 0x10FFFF;
constexpr std::uint32_t replacement_character = 0xFFFD;
constexpr std::uint32_t byte_order_mark = 0xFEFF;

// UTF-16 stores a code point above 0xFFFF as a high surrogate and then a low one, which hold ten bits each.
constexpr bool is_high_surrogate(std::uint32_t code) {
    return code >= 0xD800 && code < 0xDC00;
}

constexpr bool is_low_surrogate(std::uint32_t code) {
    return code >= 0xDC00 && code < 0xE000;
}

// How many bytes follow the lead byte when the code point is written as UTF-8.
constexpr int continuation_bytes_for(std::uint32_t code) {
    if (code < 0x80) return 0;
    if (code < 0x800) return 1;
    return code < 0x10000 ? 2 : 3;
}

void append_utf8(std::string& to, std::uint32_t code) {
    if (code > last_code_point || is_high_surrogate(code) || is_low_surrogate(code)) code = replacement_character;
    const int extra = continuation_bytes_for(code);
    to += static_cast<char>(extra == 0 ? code : (0xFF80U >> extra) | (code >> (6 * extra)));
    for (int k = extra - 1; k >= 0; --k) to += static_cast<char>(0x80U | ((code >> (6 * k)) & 0x3FU));
}

// Returns how many bytes the first character has, or 0 if they are not well-formed UTF-8 by RFC 3629.
std::size_t sequence_length(std::string_view text) {
    const auto lead = static_cast<unsigned char>(text[0]);
    if (lead < 0x80) return 1;
    std::size_t length = 2;
    if (lead >= 0xE0) length = 3;
    if (lead >= 0xF0) length = 4;
    if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return 0;
    if (!std::ranges::all_of(text.substr(1, length - 1), is_continuation)) return 0;
    const auto second = static_cast<unsigned char>(text[1]);
    const bool overlong = (lead == 0xE0 && second < 0xA0) || (lead == 0xF0 && second < 0x90);
    const bool out_of_range = (lead == 0xED && second >= 0xA0) || (lead == 0xF4 && second >= 0x90);
    return overlong || out_of_range ? 0 : length;
}

// Converts UTF-16 (where `unit` is 2 bytes) or UTF-32 (where it is 4) to UTF-8.
std::string from_wide(std::string_view bytes, std::size_t unit, bool big_endian) {
    if (bytes.size() % unit != 0) fail("the text is cut short inside a character");
    const auto unit_at = [&](std::size_t at) {
        std::uint32_t code = 0;
        for (std::size_t k = 0; k < unit; ++k) {
            code = code << 8U | static_cast<unsigned char>(bytes[at + (big_endian ? k : unit - 1 - k)]);
        }
        return code;
    };
    std::string text;
    for (std::size_t at = 0; at < bytes.size(); at += unit) {
        std::uint32_t code = unit_at(at);
        if (is_high_surrogate(code) && at + unit < bytes.size() && is_low_surrogate(unit_at(at + unit))) {
            at += unit;
            code = 0x10000 + ((code & 0x3FFU) << 10U) + (unit_at(at) & 0x3FFU);
        }
        if (code != byte_order_mark) append_utf8(text, code);
    }
    return text;
}

}  // namespace

std::string to_utf8(std::string_view text) {
    std::string result;
    while (!text.empty()) {
        const std::size_t length = sequence_length(text);
        if (length == 0) append_utf8(result, static_cast<unsigned char>(text[0]));
        result += text.substr(0, length);
        text.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return result;
}

std::string_view decode_text(std::string_view bytes, std::string& storage) {
    if (bytes.starts_with("\xEF\xBB\xBF")) return bytes.substr(3);
    if (bytes.size() < 4) return bytes;
    // Without a byte-order mark, UTF-16 and UTF-32 can still be recognised by where the zero bytes are at the start.
    std::string zeros;
    for (const char c : bytes.substr(0, 4)) zeros += c == 0 ? '0' : 'x';
    const auto converted = [&](std::size_t unit, std::endian order) -> std::string_view {
        storage = from_wide(bytes, unit, order == std::endian::big);
        return storage;
    };
    if (bytes.starts_with("\xFF\xFE\0\0"sv) || zeros == "x000") return converted(4, std::endian::little);
    if (bytes.starts_with("\0\0\xFE\xFF"sv) || zeros == "000x") return converted(4, std::endian::big);
    if (bytes.starts_with("\xFF\xFE") || zeros == "x0x0") return converted(2, std::endian::little);
    if (bytes.starts_with("\xFE\xFF") || zeros == "0x0x") return converted(2, std::endian::big);
    return bytes;
}

std::string lower_case(std::string_view text) {
    std::string result(text);
    std::ranges::transform(result, result.begin(), lower);
    return result;
}

bool equal_ignoring_case(std::string_view a, std::string_view b) {
    return std::ranges::equal(a, b, {}, lower, lower);
}

std::string_view trim(std::string_view text) {
    while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
    while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
    return text;
}

std::string_view take_line(std::string_view& rest) {
    const std::string_view line(rest.begin(),
                                std::ranges::find_if(rest, [](char c) { return c == '\n' || c == '\r'; }));
    rest.remove_prefix(line.size());
    if (rest.starts_with('\r')) rest.remove_prefix(1);
    if (rest.starts_with('\n')) rest.remove_prefix(1);
    return line;
}

std::string_view take_word(std::string_view& rest) {
    const auto start = std::ranges::find_if_not(rest, is_space);
    const auto end = std::find_if(start, rest.end(), is_space);
    rest = {end, rest.end()};
    return {start, end};
}

std::optional<double> parse_real(std::string_view word) {
    if (const std::optional<double> plain = parse_number<double>(word)) return plain;
    if (word.find(".#") != std::string_view::npos) return std::numeric_limits<double>::quiet_NaN();
    std::string respelled = lower_case(word);
    std::ranges::replace(respelled, ',', '.');
    std::ranges::replace(respelled, 'd', 'e');
    const std::optional<long double> wide = parse_number<long double>(respelled);
    return wide ? std::optional(static_cast<double>(*wide)) : std::nullopt;
}

}  // namespace leafbin
