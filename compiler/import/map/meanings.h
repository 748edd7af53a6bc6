// Recognises special textures and entity classes by their names, which must be in lower case.
#pragma once

#include "compiler/model/map_meanings.h"
#include "leafbin/compiler.h"

namespace leafbin {

/// Returns nothing if no --map-texture matches.
std::optional<TextureMeaning> given_meaning_of_texture(std::string_view name, const CompileOptions& options);
TextureMeaning usual_meaning_of_texture(std::string_view name);
ClassMeaning meaning_of_class(std::string_view name, const CompileOptions& options);

/// True for the classes whose brushes become part of the static world, and not nodes.
constexpr bool belongs_to_world(ClassMeaning meaning) {
    return meaning >= ClassMeaning::world && meaning <= ClassMeaning::illusionary;
}

}  // namespace leafbin
