// Makes the flags and config keys of `leafbin compile` from the table of options. Only main.cpp includes this, because
// CLI11 is slow to compile.
#pragma once

#include <bit>

#include "cli/inspect/text_files.h"
#include "cli/shared/flags.h"
#include "compiler/model/options.h"

namespace leafbin {

template <class T>
CLI::Option* add_flag_for(CLI::App& app, const std::string& flag, T& value, const char* help) {
    if constexpr (std::is_same_v<T, bool>) {
        // A config file can also say "false", which arrives as a count below 1.
        return app.add_flag_function(
            flag, [&value, usual = value](std::int64_t count) { value = usual != (count > 0); }, help);
    } else if constexpr (std::is_enum_v<T>) {
        const auto names = names_of(value);
        const auto choose = [&value, names](const std::string& name) {
            value = static_cast<T>(std::ranges::find(names, name) - names.begin());
        };
        return app.add_option_function<std::string>(flag, choose, help)
            ->transform(CLI::IsMember(std::vector<std::string>(names.begin(), names.end()), CLI::ignore_case))
            ->default_str(std::string(names[static_cast<std::size_t>(value)]));
    } else if constexpr (is_number_list<T>) {
        const auto parse = [&value, flag](const std::string& text) {
            std::array<float, sizeof(*value) / sizeof(float)> parts{};
            const auto numbers = parse_numbers(text, parts.size());
            if (!numbers)
                throw CLI::ValidationError(flag, fmt::format("give {} numbers with commas between them", parts.size()));
            std::ranges::transform(*numbers, parts.begin(),
                                   [](double n) { return static_cast<float>(std::clamp(n, -1e30, 1e30)); });
            value = std::bit_cast<typename T::value_type>(parts);
        };
        // A config file's array arrives as one value for each number.
        return app.add_option_function<std::string>(flag, parse, help)->join(',')->type_name("NUMBERS");
    } else if constexpr (std::is_arithmetic_v<T>) {
        // This only keeps out what the type cannot hold. The compiler checks each option's own range.
        return app.add_option(flag, value, help)->check(between(0, none))->capture_default_str();
    } else {
        return app.add_option(flag, value, help)
            ->allow_extra_args(false)
            ->type_name(std::is_same_v<T, std::vector<std::string>> ? "PATTERN" : "PATH");
    }
}

/// Adds the flag for one row of the table. Parsing writes to `options`, which must outlive `app`.
inline void add_compile_flag(CLI::App& app, const Option& option, CompileOptions& options) {
    const std::string flag = std::string("--") + option.name;
    std::visit([&](auto field) { add_flag_for(app, flag, options.*field, option.help)->group(option.group); },
               option.field);
}

/// Sets each option that the TOML file has and the command line does not. Folders are relative to the file. Throws a
/// CLI::Error for an unknown key or a bad value. CLI11 can do this itself only for the top command.
inline void apply_config(CLI::App& command, const std::filesystem::path& path) {
    std::istringstream text(read_text_file(path));
    for (const CLI::ConfigItem& item : CLI::ConfigTOML().from_config(text)) {
        const std::string name = item.fullname();
        const auto row = std::ranges::find(option_table(), name, &Option::name);
        if (row == option_table().end())
            throw CLI::ConfigError(fmt::format("\"{}\" is not an option that a config file can set", name));
        CLI::Option* flag = command.get_option("--" + name);
        if (flag->count() > 0) continue;
        for (const std::string& value : item.inputs)
            flag->add_result(row->is_path() ? (path.parent_path() / value).string() : value);
        flag->run_callback();
    }
}

}  // namespace leafbin
