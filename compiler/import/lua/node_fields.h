// What the fields of a script's tables mean, where that needs no file.
#pragma once

#include "compiler/import/lua/fields.h"
#include "compiler/model/source_scene.h"

namespace leafbin {

/// The fields that every node has.
SourceNode read_common_fields(Fields& fields);

/// Each of these reads the fields of one kind.
void read_switch(Fields& fields, SourceNode& node);
void read_lod(Fields& fields, SourceNode& node);
void read_billboard(Fields& fields, SourceNode& node);
void read_camera(Fields& fields, SourceNode& node);
void read_light(Fields& fields, SourceNode& node);
void read_keyframed(Fields& fields, SourceNode& node);
void read_custom(Fields& fields, SourceNode& node);

/// `find_image` takes the name of a file, and returns an index into Assets::images or `none`.
SourceMaterial read_material(Fields& fields, const std::function<std::uint32_t(const std::string&)>& find_image);

}  // namespace leafbin
