// Finds files as scenes name them, one step of the path at a time, so that each step can differ in case or Unicode
// form.
#include "compiler/import/files.h"

#include "compiler/support/text.h"
#include "compiler/support/unicode.h"

namespace leafbin {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> steps_of(std::string_view reference) {
    std::vector<std::string> steps(1);
    for (const char c : reference) {
        if (c != '/' && c != '\\') {
            steps.back() += c;
        } else if (!steps.back().empty()) {
            steps.emplace_back();
        }
    }
    return steps;
}

}  // namespace

Path folder_of(const Path& file) {
    return file.has_parent_path() ? file.parent_path() : ".";
}

Files::Files(Context& context) : context_(context) {
    const Path& root = context.options().root;
    std::error_code error;
    if (!root.empty()) root_ = fs::canonical(root, error);
    if (error) fail("{}: cannot use as --root: {}", root.string(), error.message());
    for (const Path& folder : context.options().texture_dirs) {
        if (!fs::is_directory(folder, error)) context.warn(folder.string() + ": the --texture-dir is not a folder");
    }
}

bool Files::is_allowed(const Path& path) const {
    if (root_.empty()) return true;
    std::error_code error;
    const Path real = fs::weakly_canonical(fs::absolute(path, error), error);
    return !error && std::ranges::mismatch(root_, real).in1 == root_.end();
}

MappedFile Files::read(const Path& path) {
    if (!is_allowed(path)) fail("{}: outside the --root folder {}", path.string(), context_.options().root.string());
    context_.note_read(path);
    Result<MappedFile> file = map_file(path, true);
    if (!file) throw Failure(file.error().message);
    return *file;
}

std::optional<Path> Files::step_into(const Path& folder, const std::string& name) {
    std::error_code error;
    if (name == ".") return folder;
    if (name.find('\0') == std::string::npos && fs::exists(folder / name, error)) return folder / name;
    const auto [listing, is_new] = listings_.try_emplace(folder);
    if (is_new && is_allowed(folder)) {
        for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
             entry.increment(error)) {
            // Of names that differ only in case or spelling, the same one wins whatever order they are listed in.
            Path& known = listing->second[folded(entry->path().filename().string())];
            known = std::max(known, entry->path());
        }
    }
    const auto match = listing->second.find(folded(name));
    return match != listing->second.end() ? std::optional(match->second) : std::nullopt;
}

std::optional<Path> Files::follow(Path from, std::span<const std::string> steps) {
    for (const std::string& step : steps) {
        std::optional<Path> next = step_into(from, step);
        if (!next) return std::nullopt;
        from = std::move(*next);
    }
    return from;
}

std::optional<Path> Files::find(std::string_view reference, std::span<const Path> places) {
    constexpr std::size_t max_reference_size = 4096;
    reference = trim(reference);
    if (reference.size() >= 2 && (reference.front() == '"' || reference.front() == '\'') &&
        reference.back() == reference.front()) {
        reference = reference.substr(1, reference.size() - 2);
    }
    constexpr std::string_view scheme = "file://";
    if (reference.starts_with(scheme)) reference.remove_prefix(scheme.size());
    if (reference.size() > max_reference_size) return std::nullopt;
    const std::vector<std::string> steps = steps_of(reference);
    const auto is_usable = [&](const std::optional<Path>& path) {
        std::error_code error;
        return path && fs::is_regular_file(*path, error) && is_allowed(*path);
    };
    if (const Path whole(reference); whole.is_absolute()) {
        if (auto exact = follow(whole.root_path(), steps_of(whole.relative_path().string())); is_usable(exact))
            return exact;
    }
    for (std::size_t skipped = 0; skipped < steps.size(); ++skipped) {
        for (const Path& place : places) {
            const auto [known, is_new] = folders_.try_emplace(place);
            if (is_new)
                known->second = follow(place.has_root_path() ? place.root_path() : ".",
                                       steps_of((place.relative_path() / ".").string()));
            const std::optional<Path>& folder = known->second;
            const std::optional<Path> path = folder ? follow(*folder, std::span(steps).subspan(skipped)) : std::nullopt;
            // A relative path was followed from ".", so it starts with two characters that messages can do without.
            if (is_usable(path)) return path->is_absolute() ? *path : Path(path->string().substr(2));
        }
    }
    return std::nullopt;
}

std::vector<Path> Files::list(const Path& folder, std::string_view extension) const {
    std::vector<Path> found;
    std::error_code error;
    for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
         entry.increment(error)) {
        std::error_code ignored;
        if (equal_ignoring_case(entry->path().extension().string(), extension) && entry->is_regular_file(ignored) &&
            is_allowed(entry->path()))
            found.push_back(entry->path());
    }
    std::ranges::sort(found);
    return found;
}

std::vector<Path> Files::places_around(const Path& folder) const {
    std::vector<Path> places{folder};
    places.insert(places.end(), context_.options().texture_dirs.begin(), context_.options().texture_dirs.end());
    for (const char* usual : {"textures", "images", "maps", "materials", "../textures", "../materials/textures"})
        places.push_back(folder / usual);
    return places;
}

std::string Files::where_looked(std::span<const Path> places) const {
    std::string text = "looked in";
    for (const Path& place : places) text += (&place == places.data() ? " " : ", ") + place.string();
    return root_.empty() ? text : text + ", within --root";
}

}  // namespace leafbin
