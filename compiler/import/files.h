// Every read of the compiler goes through here, to be confined to --root and listed in the depfile.
#pragma once

#include <map>

#include "compiler/support/context.h"
#include "runtime/level/os.h"

namespace leafbin {

using Path = std::filesystem::path;

class Files {
public:
    explicit Files(Context& context);

    /// Fails with the path and the cause.
    MappedFile read(const Path& path);
    bool is_allowed(const Path& path) const;

    /// Finds a file as a scene names it, despite quotes, backslashes, the wrong case or the author's own folders.
    std::optional<Path> find(std::string_view reference, std::span<const Path> places);
    /// The files in a folder that have this extension in any case, in order. There are none if there is no such folder.
    std::vector<Path> list(const Path& folder, std::string_view extension) const;
    /// Where to look for the textures and materials of a scene in `folder`.
    std::vector<Path> places_around(const Path& folder) const;
    /// The end of a message about something that find() did not find.
    std::string where_looked(std::span<const Path> places) const;

private:
    std::optional<Path> follow(Path from, std::span<const std::string> steps);
    std::optional<Path> step_into(const Path& folder, const std::string& name);

    Context& context_;
    Path root_;
    /// How each place that was searched is really spelled, if it exists.
    std::map<Path, std::optional<Path>> folders_;
    /// For each folder, its entries by their folded names.
    std::map<Path, std::map<std::string, Path>> listings_;
};

/// The folder that a file is in, which is "." for a bare name.
Path folder_of(const Path& file);

}  // namespace leafbin
