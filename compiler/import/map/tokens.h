// The words of a .map or .shader file, whatever its spacing and line ends.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace leafbin {

/// Every function first skips blanks and comments. A copy remembers the place.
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

    /// Up to a blank or a bracket.
    std::string_view word();
    /// Up to a blank, or in quotes. A texture's name can have any other character in it.
    std::string name();
    std::string quoted();
    double number();

    /// Fails, saying that this was expected in place of what comes next.
    [[noreturn]] void refuse(std::string_view expected);

private:
    std::string_view advance(std::size_t count);

    std::string_view rest_;
    std::uint32_t line_ = 1;
};

}  // namespace leafbin
