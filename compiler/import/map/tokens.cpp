// Splits the text of a .map or .shader file into tokens, and counts its lines for messages.
#include "compiler/import/map/tokens.h"

#include <algorithm>

#include "compiler/support/failure.h"
#include "compiler/support/text.h"

namespace leafbin {
namespace {

constexpr std::string_view blanks = " \t\r\n\f\v";
constexpr std::string_view line_ends = "\r\n";

// TrenchBroom writes a quote in a value as \", but a value can also be a folder that ends in a backslash. The quote is
// part of the value only if the line has another to close it.
bool is_escaped_quote(std::string_view after) {
    // Characters. Looking no further keeps a very long line from taking quadratic time.
    constexpr std::size_t max_lookahead = 4096;
    bool is_open = false;
    after = after.substr(0, max_lookahead);
    after = after.substr(0, after.find_first_of(line_ends));
    for (std::size_t at = 0; at < after.size(); ++at) {
        if (after[at] == '"' && (at == 0 || after[at - 1] != '\\')) is_open = !is_open;
    }
    return is_open;
}

}  // namespace

std::string_view Tokens::advance(std::size_t count) {
    const std::string_view taken = rest_.substr(0, count);
    for (std::size_t at = 0; at < taken.size(); ++at) {
        const bool is_bare_return = taken[at] == '\r' && rest_.substr(at + 1, 1) != "\n";
        if (taken[at] == '\n' || is_bare_return) ++line_;
    }
    rest_.remove_prefix(taken.size());
    return taken;
}

char Tokens::peek() {
    while (!rest_.empty()) {
        if (static_cast<unsigned char>(rest_[0]) <= ' ') {
            advance(1);
        } else if (rest_[0] == ';' || rest_.starts_with("//")) {
            advance(rest_.find_first_of(line_ends));
        } else if (rest_.starts_with("/*")) {
            advance(rest_.find("*/"));
            advance(2);
        } else {
            return rest_[0];
        }
    }
    return 0;
}

bool Tokens::take(char symbol) {
    if (peek() != symbol || rest_.empty()) return false;
    advance(1);
    return true;
}

void Tokens::expect(char symbol) {
    if (!take(symbol)) refuse(fmt::format("\"{}\"", symbol));
}

std::uint32_t Tokens::line() {
    peek();
    return line_;
}

std::string_view Tokens::word() {
    peek();
    const auto ends_word = [](char c) {
        return c == ' ' || c == ';' || c == '/' || c == '(' || c == ')' || c == '[' || c == ']' || c == '{' ||
               c == '}' || static_cast<unsigned char>(c) < ' ';
    };
    return advance(std::ranges::find_if(rest_, ends_word) - rest_.begin());
}

std::string Tokens::name() {
    return peek() == '"' ? quoted() : std::string(advance(rest_.find_first_of(blanks)));
}

std::string Tokens::quoted() {
    const std::uint32_t first_line = line();
    expect('"');
    std::string text;
    while (!rest_.starts_with('"')) {
        if (rest_.empty()) fail("line {}: a quote is never closed", first_line);
        if (rest_.starts_with("\r\n") || (rest_.starts_with("\\\"") && is_escaped_quote(rest_.substr(2)))) advance(1);
        const char next = advance(1)[0];
        text += next == '\r' ? '\n' : next;
    }
    advance(1);
    return text;
}

double Tokens::number() {
    const Tokens before = *this;
    if (const std::optional<double> value = parse_real(word())) return *value;
    *this = before;
    refuse("a number");
}

void Tokens::refuse(std::string_view expected) {
    if (peek() == 0) fail("line {}: the file is cut short where {} should be", line_, expected);
    fail("line {}: expected {}, and found \"{}\"", line_, expected,
         rest_.substr(0, std::min<std::size_t>(rest_.find_first_of(blanks), 30)));
}

}  // namespace leafbin
