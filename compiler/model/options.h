// The table of compile options. The command's flags, the config file's keys, the help text, the range checks and the
// record in each level are all made from it.
//
// To add an option, append a field with its default to CompileOptions (leafbin/compiler.h), and add a row to the table
// in options.cpp.
#pragma once

#include <array>
#include <variant>

#include "leafbin/compiler.h"

namespace leafbin {

/// How the values of an enumeration are spelled, in its own order.
inline constexpr std::array<std::string_view, 5> tree_names{"bvh", "kd", "octree", "quadtree", "quadtree-y"};
inline constexpr std::array<std::string_view, 4> up_names{"file", "x", "y", "z"};
inline constexpr std::array<std::string_view, 3> quality_names{"draft", "normal", "final"};

constexpr std::span<const std::string_view> names_of(BakeQuality /*any*/) {
    return quality_names;
}

constexpr std::span<const std::string_view> names_of(TreeKind /*any*/) {
    return tree_names;
}

constexpr std::span<const std::string_view> names_of(UpAxis /*any*/) {
    return up_names;
}

/// True for an option that is several numbers with commas between them.
template <class T>
inline constexpr bool is_number_list = std::is_same_v<T, std::optional<Vec3>> || std::is_same_v<T, std::optional<Vec4>>;

/// Whether a level records the value that it was compiled with.
enum class Recorded : std::uint8_t {
    /// Only when it is not the default, so that adding an option changes the bytes of no level that ignores it.
    if_changed,
    always,
    /// For paths, which would tie the bytes to a folder, and for options that do not shape the level.
    never,
};

struct Option {
    template <class... Values>
    using FieldOf = std::variant<Values CompileOptions::*...>;

    /// The flag without its dashes, which is also the config key and the recorded name.
    const char* name;
    /// A flag for a bool takes no value, and turns the field to the opposite of its default.
    FieldOf<bool, std::uint32_t, float, double, TreeKind, UpAxis, BakeQuality, std::optional<Vec3>, std::optional<Vec4>,
            std::vector<std::string>, std::filesystem::path, std::vector<std::filesystem::path>>
        field;
    /// The heading that --help lists it under.
    const char* group;
    const char* help;
    Recorded recorded = Recorded::if_changed;
    /// The values that a number may take, both ends included.
    double least = 0;
    double most = 0;

    /// True if the value is a file or a folder, or a list of them.
    bool is_path() const {
        return std::holds_alternative<std::filesystem::path CompileOptions::*>(field) ||
               std::holds_alternative<std::vector<std::filesystem::path> CompileOptions::*>(field);
    }
};

std::span<const Option> option_table();

/// Returns a `bad_usage` error that names the flag, if a number is out of range or two options contradict each other.
std::optional<Error> check_options(const CompileOptions& options);

/// The options as a level records them. A list gives one property for each of its entries.
std::vector<Property> describe_options(const CompileOptions& options);
/// The reverse of describe_options(). Whatever is missing, unknown or malformed keeps its default.
CompileOptions options_from(std::span<const Property> recorded);

struct AreaPattern {
    std::string pattern;
    std::uint64_t value = 0;
};

/// Reads PATTERN or PATTERN=VALUE, as --detail-area takes them.
AreaPattern parse_area_pattern(const std::string& text);

}  // namespace leafbin
