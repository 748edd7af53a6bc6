#pragma once

#include "compiler/support/context.h"

namespace leafbin {

/// Takes the input through every stage to the bytes of a level. Throws a Failure for input that cannot be compiled.
std::vector<std::byte> run_pipeline(const CompileInput& input, Context& context);

}  // namespace leafbin
