// What every stage shares: the options, the log, the counts and the timers.
#pragma once

#include <chrono>
#include <set>

#include "compiler/core/failure.h"
#include "leafbin/compiler.h"

namespace leafbin {

/// Use it from the calling thread only.
class Context {
public:
    Context(const CompileOptions& options, const CompileEvents& events) : options_(options), events_(events) {}

    const CompileOptions& options() const { return options_; }

    /// Ends the running stage and starts another. A stage that runs again adds to its time.
    void begin_stage(std::string_view name);
    void begin_scene(const std::filesystem::path& path) const;
    void warn(const std::string& text);
    void print(std::string_view text) const;
    /// Adds to a count of the summary. Zero is not listed.
    void count(std::string_view name, std::uint64_t amount);
    void note_read(const std::filesystem::path& path);
    /// Fails in strict mode if anything has been warned of.
    void stop_if_strict() const;

    CompiledLevel finish(std::vector<std::byte> bytes);

private:
    void end_stage();

    const CompileOptions& options_;
    const CompileEvents& events_;
    CompiledLevel result_;
    std::set<std::string> warned_;
    std::set<std::filesystem::path> read_;
    std::optional<std::size_t> stage_;
    std::chrono::steady_clock::time_point stage_start_;
};

}  // namespace leafbin
