// The names that Quake, Half-Life and Quake 3 give to special textures and classes, and the options that add to them.
#include "compiler/import/map/meanings.h"

#include "compiler/support/pattern.h"
#include "compiler/support/text.h"

namespace leafbin {
namespace {

template <class Meaning>
using Patterns = std::pair<std::string_view, Meaning>;

// Each row has patterns with spaces between them, and the first row that matches wins.
constexpr auto usual_textures = std::to_array<Patterns<TextureMeaning>>({
    // Quake 3's own "nodraw" is the unseen side of a grate or a flame, which hides nothing.
    {"common/nodraw*", TextureMeaning::nodraw},
    {"hint hintskip common/skip botclip monsterclip donotenter nodrop areaportal clusterportal antiportal lightgrid",
     TextureMeaning::hint},
    {"skip caulk caulk_* nodraw null", TextureMeaning::skip},
    {"clip playerclip full_clip fullclip weapclip missileclip", TextureMeaning::clip},
    {"trigger aaatrigger", TextureMeaning::trigger},
    {"origin", TextureMeaning::origin},
    {"sky* skies/*", TextureMeaning::sky},
    {"!* star_* liquids/*", TextureMeaning::liquid},
    {"{*", TextureMeaning::fence},
});

constexpr auto usual_classes = std::to_array<Patterns<ClassMeaning>>({
    {"worldspawn func_group", ClassMeaning::world},
    {"func_detail_fence", ClassMeaning::fence},
    {"func_detail_illusionary", ClassMeaning::illusionary},
    {"func_detail*", ClassMeaning::detail},
    {"trigger*", ClassMeaning::trigger},
    {"light*", ClassMeaning::light},
    {"misc_model", ClassMeaning::model},
    {"info_player_start info_player_deathmatch", ClassMeaning::start},
});

// A name matches with its folders or without them.
bool matches(std::string_view pattern, std::string_view name) {
    return matches_pattern(pattern, name) || matches_pattern(pattern, name.substr(name.rfind('/') + 1));
}

template <class Meaning>
Meaning usual_meaning(std::string_view name, std::span<const Patterns<Meaning>> table) {
    for (auto [patterns, meaning] : table) {
        while (!patterns.empty()) {
            if (matches(take_word(patterns), name)) return meaning;
        }
    }
    return {};
}

template <class Meaning>
std::optional<Meaning> given_meaning(std::string_view name, std::span<const std::string> rules,
                                     std::span<const std::string_view> names) {
    for (const std::string& text : rules) {
        const std::optional<MeaningRule> rule = parse_meaning_rule(text, names);
        if (rule && matches(lower_case(rule->pattern), name)) return static_cast<Meaning>(rule->meaning);
    }
    return std::nullopt;
}

}  // namespace

std::optional<TextureMeaning> given_meaning_of_texture(std::string_view name, const CompileOptions& options) {
    return given_meaning<TextureMeaning>(name, options.map_textures, texture_meaning_names);
}

TextureMeaning usual_meaning_of_texture(std::string_view name) {
    // Quake's liquids start with a star, which a pattern would take as a wildcard.
    if (name.substr(name.rfind('/') + 1).starts_with('*')) return TextureMeaning::liquid;
    return usual_meaning<TextureMeaning>(name, usual_textures);
}

ClassMeaning meaning_of_class(std::string_view name, const CompileOptions& options) {
    return given_meaning<ClassMeaning>(name, options.map_classes, class_meaning_names)
        .value_or(usual_meaning<ClassMeaning>(name, usual_classes));
}

}  // namespace leafbin
