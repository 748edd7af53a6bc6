// Keeps the includes between folders to those that docs/architecture.md allows.
#include <gmock/gmock.h>

#include <regex>
#include <sstream>

#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

const Path source_dir = LEAFBIN_SOURCE_DIR;

bool starts_with_any(const std::string& text, std::initializer_list<std::string> prefixes) {
    return std::ranges::any_of(prefixes, [&](const std::string& prefix) { return text.starts_with(prefix); });
}

// Both paths are relative to the source folder.
bool may_include(const std::string& file, const std::string& included) {
    const auto is = [&](std::initializer_list<std::string> prefixes) { return starts_with_any(file, prefixes); };
    const auto in = [&](std::initializer_list<std::string> prefixes) { return starts_with_any(included, prefixes); };
    const bool is_public = included.find("/include/leafbin/") != std::string::npos;
    const bool is_format = in({"schemas/", "runtime/include/", "runtime/math/", "runtime/level/"});
    if (file.find("/include/leafbin/") != std::string::npos && !is_public) return false;
    if (is({"schemas/"})) return in({"schemas/"});
    if (is({"runtime/gl/"})) return in({"schemas/", "runtime/"});
    if (is({"runtime/scene/"})) return in({"schemas/", "runtime/"}) && !in({"runtime/gl/"});
    if (is({"runtime/"})) return in({"schemas/", "runtime/"}) && !in({"runtime/gl/", "runtime/scene/"});
    if (is({"compiler/support/"}))
        return in({"compiler/support/", "compiler/include/", "schemas/include/", "runtime/include/", "runtime/math/"});
    if (is({"cli/shared/"})) return is_public || in({"cli/shared/", "compiler/support/pattern.h"});
    if (is({"cli/"})) return !in({"viewer/", "runtime/gl/", "tests/"});
    if (is({"viewer/"}))
        return (is_public && !in({"compiler/"})) ||
               in({"viewer/", "cli/shared/", "compiler/support/os.h", "compiler/support/png.h"});

    const bool is_common = is_format || in({"compiler/model/", "compiler/support/", "compiler/include/"});
    if (file == "compiler/pipeline.cpp" && included.ends_with("/stage.h")) return true;
    const std::size_t slash = file.find('/', std::string("compiler/").size());
    if (slash == std::string::npos) return is_common || included == "compiler/pipeline.h";
    // A script's level{} call places another level in a Scene, to find its bounds.
    if (is({"compiler/import/lua/"}) && in({"runtime/scene/include/"})) return true;
    return is_common || in({file.substr(0, slash + 1)});
}

// Returns the project's file that an include refers to, or an empty string for a library's or a generated one.
std::string resolve(const std::string& file, const std::string& name) {
    for (const Path& folder : {Path(file).parent_path(), Path(), Path("schemas/include"), Path("runtime/include"),
                               Path("runtime/scene/include"), Path("runtime/gl/include"), Path("runtime/c/include"),
                               Path("compiler/include")}) {
        if (std::filesystem::is_regular_file(source_dir / folder / name))
            return (folder / name).lexically_normal().string();
    }
    return "";
}

std::vector<std::string> crossings_in(const std::string& file, const std::string& text) {
    static const std::regex directive(R"(\s*#\s*include\s*["<]([^">]+)[">].*)");
    std::vector<std::string> crossings;
    std::istringstream lines(text);
    std::smatch match;
    for (std::string line; std::getline(lines, line);) {
        if (line.find("include") == std::string::npos || !std::regex_match(line, match, directive)) continue;
        const std::string included = resolve(file, match[1]);
        if (!included.empty() && !may_include(file, included)) crossings.push_back(included);
    }
    return crossings;
}

TEST(Layout, NoIncludeCrossesALine) {
    int files = 0;
    for (const char* folder : {"schemas", "runtime", "compiler", "cli", "viewer"}) {
        for (const auto& entry : std::filesystem::recursive_directory_iterator(source_dir / folder)) {
            if (entry.path().extension() != ".h" && entry.path().extension() != ".cpp") continue;
            const std::string file = entry.path().lexically_relative(source_dir).string();
            EXPECT_THAT(crossings_in(file, read_file(entry.path())), testing::IsEmpty()) << file;
            ++files;
        }
    }
    EXPECT_GT(files, 200);
}

TEST(Layout, TheCheckCatchesEachKindOfCrossing) {
    for (const auto& [file, line] : {std::pair("compiler/lod/new.cpp", "#include \"compiler/pack/packer.h\""),
                                     {"compiler/lod/new.cpp", " # include <compiler/tree/stage.h>"},
                                     {"compiler/lod/new.cpp", "#include \"../surface/snap.h\"  // Why not?"},
                                     {"compiler/lod/new.cpp", "#include \"compiler/pack/stage.h\""},
                                     {"compiler/lod/new.cpp", "#include \"cli/inspect/gather.h\""},
                                     {"compiler/lod/new.cpp", "#include \"runtime/cull/batcher.h\""},
                                     {"compiler/model/new.h", "#include \"compiler/tree/splits.h\""},
                                     {"compiler/support/new.h", "#include \"compiler/model/soup.h\""},
                                     {"compiler/pipeline.cpp", "#include \"compiler/surface/snap.h\""},
                                     {"schemas/new.h", "#include \"leafbin/content.h\""},
                                     {"runtime/cull/new.h", "#include \"leafbin/scene.h\""},
                                     {"runtime/scene/new.h", "#include \"leafbin/compiler.h\""},
                                     {"runtime/include/leafbin/new.h", "#include \"runtime/math/geometry.h\""},
                                     {"viewer/new.h", "#include \"runtime/level/level_data.h\""}}) {
        EXPECT_THAT(crossings_in(file, line), testing::SizeIs(1)) << file << ": " << line;
    }
    EXPECT_THAT(crossings_in("cli/inspect/new.cpp", "#include \"compiler/surface/snap.h\""), testing::IsEmpty());
}

}  // namespace
}  // namespace leafbin::test
