#include "cli/inspect/depfile.h"

#include "compiler/support/failure.h"

namespace leafbin {
namespace {

std::string escaped(const std::string& name) {
    if (name.find_first_of("\n\r\t") != std::string::npos || name.ends_with('\\'))
        fail("{}: a depfile cannot hold this name", name);
    std::string text;
    std::size_t backslashes = 0;
    for (const char c : name) {
        // Backslashes are doubled only where they come before an escape.
        if (c == ' ' || c == '#' || c == ':') text.append(backslashes + 1, '\\');
        if (c == '$') text += '$';
        text += c;
        backslashes = c == '\\' ? backslashes + 1 : 0;
    }
    return text;
}

}  // namespace

std::string depfile_text(const std::filesystem::path& target, std::span<const std::filesystem::path> inputs) {
    std::string text = escaped(target.string()) + ":";
    for (const std::filesystem::path& input : inputs) {
        // Only the folder is resolved: a link to a file can be pointed elsewhere.
        const std::filesystem::path whole = std::filesystem::absolute(input);
        text +=
            " \\\n  " + escaped((std::filesystem::weakly_canonical(whole.parent_path()) / whole.filename()).string());
    }
    return text + "\n";
}

}  // namespace leafbin
