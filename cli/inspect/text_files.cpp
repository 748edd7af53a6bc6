#include "cli/inspect/text_files.h"

#include <fstream>
#include <sstream>

#include "compiler/support/failure.h"
#include "compiler/support/text.h"

namespace leafbin {

// The file is read as a stream and not mapped, so that it can be a pipe.
std::string read_text_file(const std::filesystem::path& path) {
    const std::ifstream file(path, std::ios::binary);
    if (!file) fail("{}: cannot read: {}", path.string(), std::generic_category().message(errno));
    if (std::filesystem::is_directory(path)) fail("{}: it is a folder", path.string());
    std::ostringstream bytes;
    bytes << file.rdbuf();
    std::string converted;
    std::string lines;
    try {
        for (std::string_view rest = decode_text(bytes.view(), converted); !rest.empty();)
            lines.append(take_line(rest)).push_back('\n');
    } catch (const Failure& failure) {
        fail("{}: {}", path.string(), failure.what());
    }
    return lines;
}

std::vector<Viewpoint> read_viewpoints(const std::filesystem::path& path) {
    const std::string text = read_text_file(path);
    std::vector<Viewpoint> viewpoints;
    std::string_view rest = text;
    for (int number = 1; !rest.empty(); ++number) {
        std::string_view line = take_line(rest);
        line = trim(line.substr(0, line.find('#')));
        if (line.empty()) continue;
        const std::optional<Viewpoint> viewpoint = parse_viewpoint(line);
        if (!viewpoint) fail("{}: line {} is not six numbers, an eye and a different target", path.string(), number);
        viewpoints.push_back(*viewpoint);
    }
    if (viewpoints.empty()) fail("{}: it holds no views", path.string());
    return viewpoints;
}

}  // namespace leafbin
