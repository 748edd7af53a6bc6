// What each command does once its arguments are parsed. Each returns an exit code, or throws a Failure.
#pragma once

#include "cli/inspect/expect.h"
#include "cli/inspect/verify.h"
#include "cli/shared/terminal.h"

namespace leafbin {

using OnRead = std::function<void(const std::filesystem::path& file)>;

/// The arguments of every command; each uses its own.
struct Arguments {
    CompileInput sources;
    CompileOptions options;
    std::filesystem::path level;
    std::filesystem::path other_level;
    std::filesystem::path output;
    std::filesystem::path depfile;
    std::filesystem::path config;
    std::filesystem::path views;
    std::filesystem::path points;
    std::optional<Viewpoint> view;
    CameraSettings camera;
    Budgets budgets;
    std::uint32_t repeats = 15;
    std::vector<std::string> skip;
    float tolerance = 0;
    float radius = 0;
    float height = 0;
    bool non_solid = false;
    bool through_cut_outs = false;
    bool surface = false;
    bool probes = false;
    bool json = false;
    bool quiet = false;
    bool watch = false;
    /// It is set only in a compile that a watch has started.
    OnRead on_read;
};

int run_compile(const Arguments& arguments);
/// Compiles again and again. `compile_afresh` must read the config file again. It returns only for wrong usage.
int run_watch(const Arguments& arguments, const std::function<int(const OnRead&)>& compile_afresh);
int run_info(const Arguments& arguments);
int run_export(const Arguments& arguments);
int run_cull(const Arguments& arguments);
int run_light(const Arguments& arguments);
int run_cast(const Arguments& arguments);
int run_verify(const Arguments& arguments);
int run_diff(const Arguments& arguments);
int run_report(const Arguments& arguments);

/// Prints warnings and, on a terminal, progress. A crash or hang while a scene is read becomes an error that names it.
CompileEvents terminal_events(bool quiet);
/// Fails if writing `output` would destroy one of the inputs.
void refuse_to_overwrite(const std::filesystem::path& output, std::span<const std::filesystem::path> inputs);
/// Writes to stdout, and fails if that fails.
void put(std::string_view text);
/// Prints the findings, as text or as JSON with the given keys, and returns the exit code that they call for.
int put_findings(const Findings& findings, const Arguments& arguments, const char* verdict_key, const char* list_key,
                 const std::string& text_if_none);
/// Writes the --output of a command that reads a level. It fails rather than overwrite that level.
void save_output(const Arguments& arguments, std::span<const std::byte> bytes);
/// The contents of the --views file, or nothing if none was given.
std::vector<Viewpoint> views_of(const Arguments& arguments);

}  // namespace leafbin
