// `compile --watch`. Each compile runs in a process of its own, so that the watch outlives a file that crashes the
// importer, and holds no memory while it waits. That process reports each file as it opens it, because a compile that
// fails returns no list of them.
#include <thread>

#include "cli/commands/commands.h"
#include "cli/os.h"
#include "cli/shared/file_watch.h"
#include "compiler/import/files.h"

namespace leafbin {
namespace {

namespace fs = std::filesystem;

// A report is a file's stamp, a space, its path and a zero byte.
std::string report_of(const fs::path& path) {
    return fmt::format("{} {}{}", stamp_of(path), path.string(), '\0');
}

FileWatch watch_of(std::string_view reports, bool watches_folders) {
    FileWatch watch;
    for (std::size_t end = reports.find('\0'); end != std::string_view::npos; end = reports.find('\0')) {
        const std::size_t space = reports.find(' ');
        const fs::path path(reports.substr(space + 1, end - space - 1));
        watch.add(path, std::stoull(std::string(reports.substr(0, space))));
        const fs::path folder = folder_of(path);
        if (watches_folders) watch.add(folder, stamp_of(folder));
        reports.remove_prefix(end + 1);
    }
    return watch;
}

}  // namespace

int run_watch(const Arguments& arguments, const std::function<int(const OnRead&)>& compile_afresh) {
    for (bool is_first = true;; is_first = false) {
        std::string reports;
        for (const fs::path& input : arguments.sources.files) reports += report_of(input);
        if (!arguments.config.empty()) reports += report_of(arguments.config);
        const Outcome outcome = run_apart([&](const Report& report) {
            return compile_afresh([&](const fs::path& path) { report(report_of(path)); });
        });
        if (is_first && outcome.exit_code == exit_usage) return exit_usage;
        if (outcome.signal != 0) say("leafbin: ", fmt::format("the compile was ended by signal {}", outcome.signal));

        // The cure for a failure may be a file that was missing, and a new file changes its folder.
        const bool has_failed = outcome.exit_code != exit_done;
        FileWatch watch = watch_of(reports + outcome.reports, has_failed);
        if (!arguments.quiet)
            say("", fmt::format("{}Waiting for a change. Ctrl+C stops.", has_failed ? "The level is as it was. " : ""));
        while (!watch.has_changed()) std::this_thread::sleep_for(FileWatch::interval);
    }
}

}  // namespace leafbin
