// The tokeniser for .map and .shader files. It accepts any spacing and any kind of line end.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace leafbin {

/// Every function first skips blanks and comments. A copy keeps its own position, so a parser can go back to it.
class Tokens {
public:
    explicit Tokens(std::string_view text) : rest_(text) {}

    /// The next character, or 0 at the end.
    char peek();
    /// Takes the next character if it is this one.
    bool take(char symbol);
    void expect(char symbol);
    /// The line of the next character, from 1.
    std::uint32_t line();

    /// Takes the text up to a blank or a bracket.
    std::string_view word();
    /// Takes the text up to a blank, or a text in quotes. A texture's name can contain brackets and slashes.
    std::string name();
    std::string quoted();
    double number();

    /// Fails with a message that gives the line, what was expected and what comes next instead.
    [[noreturn]] void refuse(std::string_view expected);

private:
    std::string_view advance(std::size_t count);

    std::string_view rest_;
    std::uint32_t line_ = 1;
};

}  // namespace leafbin
