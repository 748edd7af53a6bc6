// The leafbin command: its subcommands and their flags. What each one does is in cli/commands.
#include "cli/commands/commands.h"
#include "cli/commands/compile_flags.h"
#include "compiler/support/os.h"

namespace leafbin {
namespace {

constexpr const char* examples = R"(Examples:
  leafbin compile castle.glb props.obj -o castle.lfb
  leafbin compile castle.glb -o castle.lfb --bake --sky 2000,2400,3000 --sun 0.3,-1,0.2,50000
  leafbin compile town.lua -o town.lfb --tree octree --clip --depfile town.d
  leafbin info castle.lfb --json
  leafbin export castle.lfb -o seen.glb --view "0 1.7 0 10 1.7 0"
  leafbin verify castle.lfb --source castle.glb props.obj --views walk.views --max-draws 200
  leafbin diff old.lfb castle.lfb --surface

Exit codes: 0 done; 1 bad input, or a check or comparison failed; 2 wrong usage.)";

/// Turns any exception into a message and an exit code.
int run_command(const std::vector<std::string>& words, const OnRead& on_read);

class CommandLine {
public:
    explicit CommandLine(const OnRead& on_read) : arguments_{.on_read = on_read} {
        app_.require_subcommand(1)->footer(examples)->set_version_flag("--version", "leafbin " LEAFBIN_VERSION);
        app_.add_flag("-q,--quiet", arguments_.quiet, "Print only results, warnings and errors");
        add_compile();
        add_reader("info", "Print a level's counts and sizes", run_info, true);
        CLI::App& exporter =
            add_reader("export", "Write a level, or what one view draws of it, as binary glTF", run_export, false);
        add_view_flag(exporter, arguments_.view, "Export just what the runtime would draw from here");
        add_camera_flags(exporter, arguments_.camera);
        CLI::App& cull = add_reader("cull", "Measure what views cost", run_cull, true);
        add_views(cull)->required();
        cull.add_option("--repeats", arguments_.repeats, "Times to cull each view")
            ->check(between(1, 1e6))
            ->capture_default_str();
        CLI::App& light = add_reader("light", "Print the baked light at points, in lux", run_light, true);
        light.add_option("--points", arguments_.points, "A file of points, one a line: x y z, normal x y z")
            ->required();
        light.add_flag("--probes", arguments_.probes, "The points are in the air, and the probes answer");
        add_cast();
        add_verify();
        add_diff();
        add_reader("report", "Write a page of plans and sizes", run_report, false);
    }

    int run(const std::vector<std::string>& words) {
        if (const std::optional<int> code = parse_command_line(app_, words)) return *code;
        if (arguments_.watch && !arguments_.on_read)
            return run_watch(arguments_, [&](const OnRead& on_read) { return run_command(words, on_read); });
        try {
            if (!arguments_.config.empty()) apply_config(*app_.get_subcommand("compile"), arguments_.config);
        } catch (const CLI::Error& error) {
            say("leafbin: ", arguments_.config.string() + ": " + error.what());
            return exit_usage;
        }
        return chosen_(arguments_);
    }

private:
    using Command = int (*)(const Arguments&);

    CLI::App& add_command(const char* name, const char* help, Command command) {
        CLI::App& added = *app_.add_subcommand(name, help)->final_callback([this, command] { chosen_ = command; });
        added.add_flag_callback(
            "-q,--quiet", [this] { arguments_.quiet = true; }, "Print only results, warnings and errors");
        return added;
    }

    CLI::App& add_reader(const char* name, const char* help, Command command, bool prints) {
        CLI::App& added = add_command(name, help, command);
        added.add_option("level", arguments_.level, "A compiled level")->required();
        if (prints) added.add_flag("--json", arguments_.json, "Print JSON");
        if (!prints) added.add_option("-o,--output", arguments_.output, "The file to write")->required();
        return added;
    }

    CLI::Option* add_views(CLI::App& command) {
        add_camera_flags(command, arguments_.camera);
        return command.add_option("--views", arguments_.views, "A file of views, one a line: eye x y z, target x y z");
    }

    void add_compile() {
        CLI::App& compile = add_command("compile", "Compile scenes and Lua scripts into one level", run_compile);
        compile
            .add_option("inputs", arguments_.sources.files,
                        "glTF, OBJ, FBX, Collada, PLY, STL, brush maps, other Assimp formats, or Lua")
            ->required();
        compile.add_option("-o,--output", arguments_.output, "The level to write")->required();
        compile.add_option("--depfile", arguments_.depfile, "List the files read, for Make or Ninja");
        compile.add_flag("--watch", arguments_.watch,
                         "Keep running, and compile again when any file that was read changes");
        compile.add_option("--config", arguments_.config, "A TOML file of the options below, without their dashes");
        for (const Option& option : option_table()) add_compile_flag(compile, option, arguments_.options);
    }

    void add_cast() {
        CLI::App& cast = add_reader("cast", "Print what rays, spheres or capsules hit", run_cast, true);
        cast.add_option("--rays", arguments_.points, "A file of rays, one a line: origin x y z, direction x y z")
            ->required();
        CLI::Option* radius =
            cast.add_option("--radius", arguments_.radius, "Sweep a sphere, from its centre")->check(between(0, 1e6));
        cast.add_option("--height", arguments_.height, "Make that an upright capsule, this tall overall")
            ->check(between(0, 1e6))
            ->needs(radius);
        cast.add_option("--skip", arguments_.skip, "Pass through these objects or materials")
            ->allow_extra_args(false)
            ->type_name("PATTERN");
        cast.add_flag("--through-cut-outs", arguments_.through_cut_outs,
                      "Let rays through the holes of masked materials");
        cast.add_flag("--non-solid", arguments_.non_solid, "Also hit what is not solid, such as water");
    }

    void add_verify() {
        CLI::App& verify = add_reader("verify", "Check a level's structure, geometry and budgets", run_verify, true);
        verify.add_option("--source", arguments_.sources.files, "Check that the surface is that of these scenes");
        // A level records every option that is needed to read its sources again, except for the folders.
        for (const Option& option : option_table()) {
            if (option.is_path() && option.group == std::string_view("Import"))
                add_compile_flag(verify, option, arguments_.options);
        }
        CLI::Option* views = add_views(verify);
        const auto budget = [&](const char* flag, std::optional<std::uint64_t>& value, const char* help) {
            return verify
                .add_option_function<std::uint64_t>(
                    flag, [&value](std::uint64_t most) { value = most; }, help)
                ->check(between(0, 1e14))
                ->group("Budgets");
        };
        budget("--max-triangles", arguments_.budgets.triangles, "In the level");
        budget("--max-bytes", arguments_.budgets.bytes, "Of the file");
        budget("--max-draws", arguments_.budgets.draws, "In any one view")->needs(views);
        budget("--max-view-triangles", arguments_.budgets.view_triangles, "In any one view")->needs(views);
    }

    void add_diff() {
        CLI::App& diff = add_reader("diff", "Explain how a second level differs from the first", run_diff, true);
        diff.add_option("other", arguments_.other_level, "The level to compare with it")->required();
        CLI::Option* surface = diff.add_flag("--surface", arguments_.surface, "Compare only the surfaces");
        diff.add_option("--tolerance", arguments_.tolerance, "Metres; 0 allows for welding and repair")
            ->check(between(0, 1e6))
            ->needs(surface);
        add_views(diff)->excludes(surface);
    }

    CLI::App app_{"Compiles scenes into levels that an engine maps from disk and draws.", "leafbin"};
    Arguments arguments_;
    Command chosen_ = nullptr;
};

int run_command(const std::vector<std::string>& words, const OnRead& on_read) {
    try {
        return CommandLine(on_read).run(words);
    } catch (const std::bad_alloc&) {
        say("leafbin: ", "out of memory");
    } catch (const std::exception& error) {
        say("leafbin: ", error.what());
    }
    return exit_failed;
}

}  // namespace
}  // namespace leafbin

int main(int argc, char** argv) {
    return leafbin::run_command(leafbin::start_program(argc, argv), {});
}
