// The leafbin command's arguments.
#include "cli/flags.h"
#include "compiler/command/commands.h"
#include "compiler/core/options.h"
#include "compiler/inspect/text_files.h"

namespace leafbin {
namespace {

constexpr const char* examples = R"(Examples:
  leafbin compile castle.glb props.obj -o castle.lfb
  leafbin compile town.lua -o town.lfb --tree octree --clip --depfile town.d
  leafbin info castle.lfb --json
  leafbin export castle.lfb -o seen.glb --view "0 1.7 0 10 1.7 0"
  leafbin verify castle.lfb --source castle.glb props.obj --views walk.views --max-draws 200
  leafbin diff old.lfb castle.lfb --surface

Exit codes: 0 done; 1 bad input, or a check or comparison failed; 2 wrong usage.)";

template <class Enum, std::size_t Count>
CLI::Option* add_choice(CLI::App& app, const char* flag, Enum& value, const std::array<std::string_view, Count>& names,
                        const char* help) {
    const auto choose = [&](const std::string& name) {
        value = static_cast<Enum>(std::ranges::find(names, name) - names.begin());
    };
    return app.add_option_function<std::string>(flag, choose, help)
        ->transform(CLI::IsMember(std::vector<std::string>(names.begin(), names.end()), CLI::ignore_case))
        ->default_str(std::string(names[static_cast<std::size_t>(value)]));
}

void add_folder_flags(CLI::App& app, CompileOptions& options) {
    app.add_option("--texture-dir", options.texture_dirs, "Another folder to look for textures in")
        ->allow_extra_args(false)
        ->type_name("DIR")
        ->group("Import");
    app.add_option("--root", options.root, "Read nothing outside this folder")->type_name("DIR")->group("Import");
}

void add_compile_flags(CLI::App& app, CompileOptions& options) {
    std::string group = "Import";
    const auto number = [&](const char* flag, auto& value, const char* help) {
        app.add_option(flag, value, help)->check(between(0, none))->capture_default_str()->group(group);
    };
    const auto patterns = [&](const char* flag, std::vector<std::string>& value, const char* help) {
        app.add_option(flag, value, help)->allow_extra_args(false)->type_name("PATTERN")->group(group);
    };
    const auto flag = [&](const char* name, bool& value, const char* help) {
        app.add_flag_function(
               name, [&value, usual = value](std::int64_t count) { value = usual != (count > 0); }, help)
            ->group(group);
    };
    add_folder_flags(app, options);
    number("--scale", options.scale, "Metres in a unit of the files; 0 takes what they state");
    add_choice(app, "--up", options.up, up_names, "The files' up axis")->group(group);
    flag("--strict", options.strict, "Make warnings errors");
    patterns("--dynamic", options.dynamic, "Nodes to keep out of the static tree");
    patterns("--impostors", options.impostors, "Dynamic nodes to bake impostors for");
    patterns("--collision-only", options.collision_only, "Nodes or materials that are never drawn");
    patterns("--detail-area", options.detail_areas, "Nodes or materials that become boxes: PATTERN or PATTERN=VALUE");

    group = "Tree";
    add_choice(app, "--tree", options.tree, tree_names, "The kind of tree")->group(group);
    flag("--clip", options.clip, "Cut triangles at the cell planes");
    number("--leaf-triangles", options.leaf_triangles, "Most triangles in a leaf");
    number("--leaf-areas", options.leaf_areas, "Most detail areas in a leaf");
    number("--leaf-size", options.leaf_size, "Longest side of a leaf in metres; 0 is no limit");
    number("--max-depth", options.max_depth, "Most two-way splits above a leaf");

    group = "Surface";
    flag("--no-repair", options.repair, "Leave T-junctions as they are");
    number("--weld-position", options.weld_position, "Metres; 0 suits the scene, starting from 0.5 mm");
    number("--weld-normal", options.weld_normal, "Degrees");
    number("--weld-uv", options.weld_uv, "Texture repeats");
    number("--weld-color", options.weld_color, "Of full brightness");
    number("--crease-angle", options.crease_angle, "Degrees from which made normals are hard");

    group = "Output";
    number("--max-vertices", options.max_vertices, "Most vertices in a buffer; above 65535, indices have 32 bits");
    flag("--no-lod", options.lod, "Store no simplified geometry");
    flag("--no-render-data", options.render_data, "Store only what queries need, for a server");
    flag("--lossless-textures", options.lossless_textures, "Do not block-compress textures");
    flag("--compress", options.compress, "Compress the geometry and the tree, for shipping");
    number("--threads", options.threads, "0 uses every core");
}

// CLI11 reads a config file only for the top command. Flags on the command line win.
void apply_config(CLI::App& command, const std::filesystem::path& path) {
    std::istringstream text(read_text_file(path));
    for (const CLI::ConfigItem& item : CLI::ConfigTOML().from_config(text)) {
        const std::string name = item.fullname();
        CLI::Option* option = command.get_option_no_throw("--" + name);
        if (option == nullptr || option->get_group() == "Options")
            throw CLI::ConfigError(fmt::format("\"{}\" is not an option that a config file can set", name));
        if (option->count() > 0) continue;
        const bool is_folder = name == "texture-dir" || name == "root";
        for (const std::string& value : item.inputs)
            option->add_result(is_folder ? (path.parent_path() / value).string() : value);
        option->run_callback();
    }
}

class CommandLine {
public:
    CommandLine() {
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
        add_verify();
        add_diff();
        add_reader("report", "Write a page of plans and sizes", run_report, false);
    }

    int run(int argc, char** argv) {
        if (const std::optional<int> code = parse_command_line(app_, argc, argv)) return *code;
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
                        "glTF, OBJ, FBX, Collada, PLY, STL, other Assimp formats, or Lua")
            ->required();
        compile.add_option("-o,--output", arguments_.output, "The level to write")->required();
        compile.add_option("--depfile", arguments_.depfile, "List the files read, for Make or Ninja");
        compile.add_option("--config", arguments_.config, "A TOML file of the options below, without their dashes");
        add_compile_flags(compile, arguments_.options);
    }

    void add_verify() {
        CLI::App& verify = add_reader("verify", "Check a level's structure, geometry and budgets", run_verify, true);
        verify.add_option("--source", arguments_.sources.files, "Check that the surface is that of these scenes");
        add_folder_flags(verify, arguments_.options);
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

}  // namespace
}  // namespace leafbin

int main(int argc, char** argv) {
    try {
        return leafbin::CommandLine().run(argc, argv);
    } catch (const std::bad_alloc&) {
        leafbin::say("leafbin: ", "out of memory");
    } catch (const std::exception& error) {
        leafbin::say("leafbin: ", error.what());
    }
    return leafbin::exit_failed;
}
