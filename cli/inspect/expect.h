// Turns the errors that the libraries return into exceptions, which the command reports in one place.
#pragma once

#include <optional>

#include "compiler/support/failure.h"
#include "leafbin/result.h"

namespace leafbin {

/// Takes the value, or throws the error as a Failure.
template <class T>
T expect(Result<T> result) {
    if (!result) throw Failure(result.error().message);
    return *std::move(result);
}

inline void expect_none(const std::optional<Error>& error) {
    if (error) throw Failure(error->message);
}

}  // namespace leafbin
