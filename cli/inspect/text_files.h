// The small text files that the command reads, in any usual encoding and line ends.
#pragma once

#include "cli/shared/camera.h"

namespace leafbin {

/// As UTF-8 with plain line ends. A failure names the file.
std::string read_text_file(const std::filesystem::path& path);

/// One viewpoint a line. Blank lines are skipped, and # starts a comment.
std::vector<Viewpoint> read_viewpoints(const std::filesystem::path& path);

struct DirectedPoint {
    DVec3 position;
    DVec3 direction;
};

/// The same for lines that start with a point and a direction that is not zero. The rest of a line is ignored.
std::vector<DirectedPoint> read_directed_points(const std::filesystem::path& path);

}  // namespace leafbin
