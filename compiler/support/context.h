// What every stage shares: the options, the log, the counts and the timers.
#pragma once

#include <chrono>
#include <set>

#include "compiler/support/failure.h"
#include "leafbin/compiler.h"

namespace leafbin {

/// A Context is not thread-safe. Use it only from the thread that called compile(), and never inside a parallel loop.
class Context {
public:
    Context(const CompileOptions& options, const CompileEvents& events) : options_(options), events_(events) {}

    const CompileOptions& options() const { return options_; }

    /// Ends the running stage and starts another. A stage that runs again adds to its time.
    void begin_stage(std::string_view name);
    void begin_scene(const std::filesystem::path& path) const;
    /// Notes that every input has been read. A later failure is about the level as a whole, and not about one file.
    void end_reading() { is_reading_ = false; }
    bool is_reading() const { return is_reading_; }
    /// Reports a warning, unless the same text has been reported already.
    void warn(const std::string& text);
    void print(std::string_view text) const;
    void progress(float share) const;
    void note_leak(const std::filesystem::path& map, std::vector<DVec3> way_out) {
        result_.leaks.emplace_back(map, std::move(way_out));
    }
    /// Adds to one of the counts in the summary. A count that stays at zero is not listed.
    void count(std::string_view name, std::uint64_t amount);
    /// Adds a file to those that the depfile lists. Call this before opening the file.
    void note_read(const std::filesystem::path& path);
    /// Fails in strict mode if anything has been warned of.
    void stop_if_strict() const;

    CompiledLevel finish(std::vector<std::byte> bytes);

private:
    void end_stage();

    const CompileOptions& options_;
    const CompileEvents& events_;
    CompiledLevel result_;
    bool is_reading_ = true;
    std::set<std::string> warned_;
    std::set<std::filesystem::path> read_;
    /// The running stage, as an index into `result_.stages`.
    std::optional<std::size_t> stage_;
    std::chrono::steady_clock::time_point stage_start_;
};

}  // namespace leafbin
