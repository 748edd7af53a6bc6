// Decodes, splits and parses text files, in the encodings and line ends that editors and exporters write. Nothing here
// depends on the locale.
#pragma once

#include <charconv>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace leafbin {

inline std::string_view as_text(std::span<const std::byte> bytes) {
    return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

/// Valid UTF-8 stays as it is; any other byte is read as Latin-1.
std::string to_utf8(std::string_view text);
/// Returns the text of a file as UTF-8, without a byte-order mark. The result points into `bytes`, or into `storage` if
/// the file was UTF-16 or UTF-32 and had to be converted.
std::string_view decode_text(std::string_view bytes, std::string& storage);

std::string lower_case(std::string_view text);
bool equal_ignoring_case(std::string_view a, std::string_view b);
std::string_view trim(std::string_view text);
/// Removes the first line from `rest`, and returns it without its ending, which is LF, CR or both.
std::string_view take_line(std::string_view& rest);
/// Removes the first word from `rest`, with any white space before it, and returns the word.
std::string_view take_word(std::string_view& rest);

/// Reads a real number. It also accepts a decimal comma, Fortran's D exponent, and Microsoft's 1.#INF and 1.#QNAN.
std::optional<double> parse_real(std::string_view word);

/// Returns nothing unless the whole word is a number that fits in T.
template <class T>
std::optional<T> parse_number(std::string_view word) {
    if (word.starts_with('+')) word.remove_prefix(1);
    T value{};
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
    return error == std::errc{} && end == word.data() + word.size() ? std::optional(value) : std::nullopt;
}

}  // namespace leafbin
