// windows.h defines min and max as macros. The public headers must compile after that, and leave the macros defined.
#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <sstream>

// GNU's standard library does not withstand the macros as Microsoft's does, so every standard header that a public
// header uses comes before them.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

// These expand to a syntax error, so that a header cannot use them unnoticed.
#define min(a, b) ] "a public header expands the macro min" [
#define max(a, b) ] "a public header expands the macro max" [

#include "leafbin/compiler.h"
#include "leafbin/content.h"
#include "leafbin/debug.h"
#include "leafbin/gl.h"
#include "leafbin/level.h"
#include "leafbin/light.h"
#include "leafbin/math.h"
#include "leafbin/mover.h"
#include "leafbin/node_desc.h"
#include "leafbin/objects.h"
#include "leafbin/query.h"
#include "leafbin/render_queue.h"
#include "leafbin/result.h"
#include "leafbin/scene.h"
#include "leafbin/source_objects.h"
#include "leafbin/values.h"
#include "leafbin/view.h"
#include "runtime/c/include/leafbin/leafbin.h"

#if !defined(min) || !defined(max)
#error "a public header removes the program's min or max"
#endif
#undef min
#undef max

namespace leafbin::test {
namespace {

// The checks above are made by the compiler. This makes sure that they leave out no header.
TEST(MinMaxMacros, EveryPublicHeaderIsCompiledAfterThem) {
    const std::filesystem::path root = LEAFBIN_SOURCE_DIR;
    std::ostringstream own_text;
    own_text << std::ifstream(root / "tests/layout/min_max_macros_test.cpp").rdbuf();
    int header_count = 0;
    for (const char* folder : {"schemas", "runtime", "compiler"}) {
        for (const auto& entry : std::filesystem::recursive_directory_iterator(root / folder)) {
            if (!entry.path().parent_path().generic_string().ends_with("/include/leafbin")) continue;
            const std::string include = "leafbin/" + entry.path().filename().string() + '"';
            EXPECT_NE(own_text.str().find(include), std::string::npos) << entry.path();
            ++header_count;
        }
    }
    EXPECT_GT(header_count, 10);
}

}  // namespace
}  // namespace leafbin::test
