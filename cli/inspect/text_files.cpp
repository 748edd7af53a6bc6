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

namespace {

// `parse` takes a line, and returns nothing unless it is what `expected` says.
template <class T, class Parse>
std::vector<T> read_lines(const std::filesystem::path& path, const char* plural, const char* expected, Parse parse) {
    const std::string text = read_text_file(path);
    std::vector<T> entries;
    std::string_view rest = text;
    for (int number = 1; !rest.empty(); ++number) {
        std::string_view line = take_line(rest);
        line = trim(line.substr(0, line.find('#')));
        if (line.empty()) continue;
        const std::optional<T> entry = parse(line);
        if (!entry) fail("{}: line {} is not six numbers, {}", path.string(), number, expected);
        entries.push_back(*entry);
    }
    if (entries.empty()) fail("{}: it holds no {}", path.string(), plural);
    return entries;
}

std::optional<DirectedPoint> parse_directed_point(std::string_view line) {
    constexpr std::string_view separators = " \t,";
    std::size_t end = 0;
    for (int word = 0; word < 6; ++word) end = line.find_first_of(separators, line.find_first_not_of(separators, end));
    const std::optional<std::vector<double>> n = parse_numbers(line.substr(0, end), 6);
    if (!n) return std::nullopt;
    const DirectedPoint point{{(*n)[0], (*n)[1], (*n)[2]}, {(*n)[3], (*n)[4], (*n)[5]}};
    return point.direction != DVec3{} ? std::optional(point) : std::nullopt;
}

}  // namespace

std::vector<Viewpoint> read_viewpoints(const std::filesystem::path& path) {
    return read_lines<Viewpoint>(path, "views", "an eye and a different target", parse_viewpoint);
}

std::vector<DirectedPoint> read_directed_points(const std::filesystem::path& path) {
    return read_lines<DirectedPoint>(path, "points", "a point and a direction", parse_directed_point);
}

}  // namespace leafbin
