// The steps of loading a level, in the order that they run.
#pragma once

#include "runtime/level/level_data.h"

namespace leafbin {

/// The fault that read_tables() returns for a sound file that this build cannot unpack. All others mean corruption.
inline constexpr const char* cannot_decompress =
    "it is compressed, and this runtime was built without LEAFBIN_COMPRESSION";

/// Runs the FlatBuffers verifier over `level.file` and fills in the rest of `level`, checking the small tables
/// as it goes. Lists the files embedded in it without reading them.
Fault read_tables(LevelData& level, std::vector<std::span<const std::byte>>& embedded_files);

/// Checks every index, batch and link in the bulk data.
Fault validate(const LevelData& level);

/// The bytes of Level.triangle_boxes, for a level whose leaves and buffers are valid.
std::vector<std::byte> build_triangle_boxes(const LevelData& level);

}  // namespace leafbin
