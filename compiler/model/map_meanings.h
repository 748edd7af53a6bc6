// What the textures and entity classes of a brush map can stand for. docs/trenchbroom.md describes each.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

namespace leafbin {

enum class TextureMeaning : std::uint8_t { solid, fence, liquid, sky, skip, nodraw, clip, hint, trigger, origin };
inline constexpr std::array<std::string_view, 10> texture_meaning_names{
    "solid", "fence", "liquid", "sky", "skip", "nodraw", "clip", "hint", "trigger", "origin"};

enum class ClassMeaning : std::uint8_t {
    node,
    world,
    detail,
    fence,
    illusionary,
    trigger,
    light,
    model,
    start,
    ignore
};
inline constexpr std::array<std::string_view, 10> class_meaning_names{
    "node", "world", "detail", "fence", "illusionary", "trigger", "light", "model", "start", "ignore"};

struct MeaningRule {
    std::string_view pattern;
    /// An index into the list of names, which is also the value of a TextureMeaning or a ClassMeaning.
    std::size_t meaning = 0;
};

/// Reads PATTERN=MEANING. Returns nothing unless the meaning is one of the names.
inline std::optional<MeaningRule> parse_meaning_rule(std::string_view text, std::span<const std::string_view> names) {
    const std::size_t equals = text.rfind('=');
    const auto name = std::ranges::find(names, text.substr(equals + 1));
    if (equals == std::string_view::npos || name == names.end()) return std::nullopt;
    return MeaningRule{text.substr(0, equals), static_cast<std::size_t>(name - names.begin())};
}

}  // namespace leafbin
