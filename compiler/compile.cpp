// The library's public functions. They turn the exceptions that the compiler uses inside into values.
#include <new>

#include "compiler/model/options.h"
#include "compiler/pipeline.h"
#include "compiler/support/failure.h"
#include "compiler/support/os.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

std::string name_of(const CompileInput& input) {
    std::string names;
    for (const std::filesystem::path& path : input.files) names += (names.empty() ? "" : ", ") + path.string();
    return names.empty() ? "the input" : names;
}

}  // namespace

Result<CompiledLevel> compile(const CompileInput& input, const CompileOptions& options, const CompileEvents& events) {
    if (const std::optional<Error> error = check_options(options)) return *error;
    if (input.files.empty() && input.meshes.empty() && input.detail_areas.empty())
        return Error{ErrorCode::bad_usage, "there is nothing to compile"};
    Context context(options, events);
    std::vector<std::byte> bytes;
    try {
        with_threads(options.threads, [&] { bytes = run_pipeline(input, context); });
    } catch (const Failure& failure) {
        // A reader names its own file. Later stages cannot tell which input was at fault, so all are named.
        const std::string blamed = context.is_reading() ? "" : name_of(input) + ": ";
        const std::string_view message = failure.what();
        return Error{ErrorCode::bad_input, (message.starts_with(blamed) ? "" : blamed) + failure.what()};
    } catch (const OutOfMemoryReading& lack) {
        return Error{ErrorCode::out_of_memory, lack.what()};
    } catch (const std::bad_alloc&) {
        return Error{ErrorCode::out_of_memory, name_of(input) + ": out of memory"};
    }
    return context.finish(std::move(bytes));
}

std::optional<Error> write_file(const std::filesystem::path& path, std::span<const std::byte> bytes) {
    return replace_file(path, bytes);
}

}  // namespace leafbin
