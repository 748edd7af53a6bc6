#pragma once

#include <array>

#include "leafbin/compiler.h"

namespace leafbin {

/// In the order of TreeKind and UpAxis.
inline constexpr std::array<std::string_view, 5> tree_names{"bvh", "kd", "octree", "quadtree", "quadtree-y"};
inline constexpr std::array<std::string_view, 4> up_names{"file", "x", "y", "z"};

struct AreaPattern {
    std::string pattern;
    std::uint64_t value = 0;
};

/// Reads PATTERN or PATTERN=VALUE.
AreaPattern parse_area_pattern(const std::string& text);

/// Says what is wrong with the options, if anything.
std::optional<Error> check_options(const CompileOptions& options);

/// The options that shape a level, as it records them. Paths and thread counts are not among them.
std::vector<Property> describe_options(const CompileOptions& options);

}  // namespace leafbin
