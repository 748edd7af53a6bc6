#include "compiler/support/context.h"

namespace leafbin {
namespace {

template <class Entry>
std::size_t find_or_add(std::vector<Entry>& entries, std::string_view name) {
    const auto at = static_cast<std::size_t>(std::ranges::find(entries, name, &Entry::name) - entries.begin());
    if (at == entries.size()) entries.push_back({std::string(name)});
    return at;
}

}  // namespace

void Context::end_stage() {
    const auto now = std::chrono::steady_clock::now();
    if (stage_) result_.stages[*stage_].seconds += std::chrono::duration<double>(now - stage_start_).count();
    stage_start_ = now;
}

void Context::begin_stage(std::string_view name) {
    end_stage();
    stage_ = find_or_add(result_.stages, name);
    if (events_.on_stage) events_.on_stage(name);
}

void Context::begin_scene(const std::filesystem::path& path) const {
    if (events_.on_scene) events_.on_scene(path);
}

void Context::warn(const std::string& text) {
    if (!warned_.insert(text).second) return;
    result_.warnings.push_back(text);
    if (events_.on_warning) events_.on_warning(text);
}

void Context::print(std::string_view text) const {
    if (events_.on_print) events_.on_print(text);
}

void Context::progress(float share) const {
    if (events_.on_progress) events_.on_progress(share);
}

void Context::count(std::string_view name, std::uint64_t amount) {
    if (amount > 0) result_.counts[find_or_add(result_.counts, name)].value += amount;
}

void Context::note_read(const std::filesystem::path& path) {
    if (!read_.insert(path).second) return;
    if (events_.on_read) events_.on_read(path);
    std::error_code ignored;
    if (std::filesystem::is_regular_file(path, ignored)) result_.files_read.push_back(path);
}

void Context::stop_if_strict() const {
    if (options_.strict && !result_.warnings.empty()) fail("{} (an error with --strict)", result_.warnings.front());
}

CompiledLevel Context::finish(std::vector<std::byte> bytes) {
    end_stage();
    result_.bytes = std::move(bytes);
    return std::move(result_);
}

}  // namespace leafbin
