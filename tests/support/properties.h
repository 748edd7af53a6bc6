// RapidCheck with a fixed seed, so that a property fails on every run or on none.
#pragma once

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <sstream>

#include "tests/support/levels.h"

namespace leafbin::test {

template <class Property>
void check_property(int cases, Property property) {
    rc::detail::TestParams parameters;
    parameters.seed = 20'240'229;
    parameters.maxSuccess = cases;
    const rc::detail::TestResult result = rc::detail::checkTestable(property, rc::detail::TestMetadata{}, parameters);
    std::ostringstream message;
    rc::detail::printResultMessage(result, message);
    EXPECT_TRUE(result.is<rc::detail::SuccessResult>()) << message.str();
}

inline std::uint32_t any_in(std::uint32_t least, std::uint32_t most) {
    return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(least, most + 1));
}

inline CompileOptions any_options() {
    CompileOptions options = every_tree()[any_in(0, 8)];
    options.leaf_triangles = std::array{1U, 5U, 16U, 64U}[any_in(0, 3)];
    options.max_vertices = std::array{3U, 4U, 50U, 65535U, 100'000U}[any_in(0, 4)];
    options.compress = any_in(0, 3) == 0;
    return options;
}

}  // namespace leafbin::test
