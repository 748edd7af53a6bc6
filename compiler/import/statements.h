// Splits an OBJ or MTL file into statements, whatever its encoding, line ends, indentation and letter case.
#pragma once

#include "compiler/support/failure.h"
#include "compiler/support/text.h"

namespace leafbin {

/// Returns the text up to the `#` that starts a comment.
inline std::string_view before_comment(std::string_view text) {
    for (std::size_t at = text.find('#'); at != std::string_view::npos; at = text.find('#', at + 1)) {
        // The # of 1.#INF starts no comment.
        if (at == 0 || text[at - 1] != '.') return trim(text.substr(0, at));
    }
    return text;
}

/// A name may hold a `#`, as in "Material #25", so only one with space around it ends it.
inline std::string_view as_name(std::string_view text) {
    return trim(text.substr(0, std::min(text.find(" # "), text.find("\t# "))));
}

struct Statement {
    /// The first word, in lower case.
    std::string keyword;
    std::string_view rest;
    /// True if the file ends here with no line end, as it would if it were cut short.
    bool is_unfinished = false;
};

/// Calls visit(statement) for each statement. A Failure that it throws gets the line's number.
template <class Visit>
void for_each_statement(std::span<const std::byte> file, Visit visit) {
    std::string converted;
    std::string joined;
    std::string_view text = decode_text(as_text(file), converted);
    // Old tools pad a file with zeros, or end it with the Ctrl-Z of MS-DOS.
    while (text.ends_with('\0') || text.ends_with('\x1A')) text.remove_suffix(1);
    if (text.find('\0') != std::string_view::npos) fail("it holds binary data where text should be");
    const bool ends_in_line_end = text.ends_with('\n') || text.ends_with('\r');
    for (std::size_t number = 1; !text.empty(); ++number) {
        std::string_view line = trim(take_line(text));
        // Files that were joined together have byte-order marks inside.
        if (line.starts_with("\xEF\xBB\xBF")) line = trim(line.substr(3));
        if (line.empty() || line.front() == '#') continue;
        const auto continues = [](std::string_view start) {
            return start.ends_with('\\') && start.find('#') == std::string_view::npos;
        };
        if (continues(line)) {
            joined.clear();
            while (continues(line)) {
                joined.append(line.substr(0, line.size() - 1)).push_back(' ');
                ++number;
                line = trim(take_line(text));
            }
            line = joined.append(line);
        }
        const std::string_view keyword = take_word(line);
        try {
            visit(Statement{lower_case(keyword), trim(line), text.empty() && !ends_in_line_end});
        } catch (const Failure& failure) {
            fail("line {}: {}", number, failure.what());
        }
    }
}

/// Reads all the numbers of a statement into `numbers`, and returns how many there were.
inline std::size_t read_numbers(std::string_view text, std::span<double> numbers) {
    text = before_comment(text);
    std::size_t count = 0;
    for (std::string_view word = take_word(text); !word.empty() && count < numbers.size(); word = take_word(text)) {
        if (word.ends_with(',')) word.remove_suffix(1);
        const std::optional<double> number = parse_real(word);
        if (!number) fail("\"{}\" is not a number", word.substr(0, 40));
        numbers[count] = *number;
        ++count;
    }
    return count;
}

}  // namespace leafbin
