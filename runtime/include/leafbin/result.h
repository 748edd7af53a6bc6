// Leafbin reports errors as values.
#pragma once

#include <string>
#include <utility>
#include <variant>

namespace leafbin {

enum class ErrorCode {
    io,             ///< A file could not be read or written.
    foreign,        ///< Not a Leafbin level.
    truncated,      ///< A level that was cut short.
    corrupt,        ///< A level whose bytes or structure are wrong.
    too_new,        ///< A level in a later format than this runtime reads.
    bad_input,      ///< A scene or script that cannot be compiled.
    bad_usage,      ///< Arguments or options that make no sense.
    graphics,       ///< OpenGL refused.
    out_of_memory,  ///< An allocation failed. The file or scene may be sound.
};

struct Error {
    ErrorCode code = ErrorCode::io;
    /// Names the file and the cause.
    std::string message;
};

/// A value, or the error that explains why there is none. Test it as a bool first: `*` and `->` need a value, and
/// error() needs an error.
template <class T>
class [[nodiscard]] Result {
public:
    Result(T value) : state_(std::move(value)) {}
    Result(Error error) : state_(std::move(error)) {}

    explicit operator bool() const { return state_.index() == 0; }
    T& operator*() & { return std::get<0>(state_); }
    const T& operator*() const& { return std::get<0>(state_); }
    T operator*() && { return std::get<0>(std::move(state_)); }
    T* operator->() { return &std::get<0>(state_); }
    const T* operator->() const { return &std::get<0>(state_); }
    const Error& error() const { return std::get<1>(state_); }

private:
    std::variant<T, Error> state_;
};

}  // namespace leafbin
