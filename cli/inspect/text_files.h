// The small text files that the command reads, in any usual encoding and line ends.
#pragma once

#include "cli/shared/camera.h"

namespace leafbin {

/// Returns the text as UTF-8, with LF line ends. A failure names the file.
std::string read_text_file(const std::filesystem::path& path);

/// Reads one viewpoint from each line. Blank lines are skipped, and # starts a comment.
std::vector<Viewpoint> read_viewpoints(const std::filesystem::path& path);

struct DirectedPoint {
    DVec3 position;
    DVec3 direction;
};

/// Reads a point and a direction, which must not be zero, from the start of each line, and ignores the rest of it.
/// Blank lines and comments are skipped.
std::vector<DirectedPoint> read_directed_points(const std::filesystem::path& path);

}  // namespace leafbin
