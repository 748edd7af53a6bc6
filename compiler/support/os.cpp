#include "compiler/support/os.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <fstream>
#include <system_error>

#ifdef _WIN32
#include <windows.h>
// The rest need windows.h first.
#include <fcntl.h>
#include <io.h>
#include <shellapi.h>

#include <clocale>
#include <cstring>
#else
#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>
#endif

#if defined(__linux__) && !defined(LEAFBIN_PLAIN_POSIX)
#define LEAFBIN_LINUX
#endif

namespace leafbin {
namespace {

using Path = std::filesystem::path;
using Bytes = std::span<const std::byte>;

#ifdef _WIN32

using Handle = std::unique_ptr<void, decltype(&CloseHandle)>;

std::error_code last_error() {
    return {static_cast<int>(GetLastError()), std::system_category()};
}

std::uint64_t process_id() {
    return GetCurrentProcessId();
}

Handle open_file(const Path& path, DWORD access, DWORD creation) {
    HANDLE file = CreateFileW(path.c_str(), access, FILE_SHARE_READ | FILE_SHARE_DELETE, nullptr, creation, 0, nullptr);
    return {file != INVALID_HANDLE_VALUE ? file : nullptr, &CloseHandle};
}

std::error_code write_whole(const Path& to, bool is_new, Bytes bytes) {
    const Handle file = open_file(to, GENERIC_WRITE, is_new ? CREATE_ALWAYS : OPEN_EXISTING);
    if (!file) return last_error();
    for (DWORD written = 0; !bytes.empty(); bytes = bytes.subspan(written)) {
        const auto size = static_cast<DWORD>(std::min<std::size_t>(bytes.size(), 1U << 30U));
        if (WriteFile(file.get(), bytes.data(), size, &written, nullptr) == 0) return last_error();
    }
    return !is_new || FlushFileBuffers(file.get()) != 0 ? std::error_code() : last_error();
}

// Since Windows 10, NTFS can rename over a file that is open, as POSIX does. Not every SDK has the names for that.
bool rename_as_posix_does(const Path& from, const Path& to) {
    constexpr auto rename_with_flags = static_cast<FILE_INFO_BY_HANDLE_CLASS>(22);
    constexpr DWORD replace_even_if_open = 3;
    const std::size_t name_size = to.native().size() * sizeof(wchar_t);
    std::vector<std::byte> request(sizeof(FILE_RENAME_INFO) + name_size);
    const auto stored_size = static_cast<DWORD>(name_size);
    std::memcpy(request.data(), &replace_even_if_open, sizeof(DWORD));
    std::memcpy(&request[offsetof(FILE_RENAME_INFO, FileNameLength)], &stored_size, sizeof(DWORD));
    std::memcpy(&request[offsetof(FILE_RENAME_INFO, FileName)], to.c_str(), name_size);
    const Handle file = open_file(from, DELETE, OPEN_EXISTING);
    return file && SetFileInformationByHandle(file.get(), rename_with_flags, request.data(),
                                              static_cast<DWORD>(request.size())) != 0;
}

std::error_code rename_over(const Path& from, const Path& to) {
    if (MoveFileExW(from.c_str(), to.c_str(), MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH) != 0) return {};
    const std::error_code refusal = last_error();
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(to, ignored)) return refusal;
    if (rename_as_posix_does(from, to)) return {};
    // Elsewhere a level that a game has mapped cannot be replaced, but it can be moved out of the way.
    const Path aside = Path(from) += ".old";
    if (MoveFileExW(to.c_str(), aside.c_str(), MOVEFILE_REPLACE_EXISTING) == 0) return refusal;
    const bool is_moved = MoveFileExW(from.c_str(), to.c_str(), MOVEFILE_WRITE_THROUGH) != 0;
    if (!is_moved) {
        MoveFileExW(aside.c_str(), to.c_str(), 0);
        return refusal;
    }
    DeleteFileW(aside.c_str());
    return {};
}

#else

std::error_code last_error() {
    return {errno, std::generic_category()};
}

std::uint64_t process_id() {
    return static_cast<std::uint64_t>(::getpid());
}

bool write_all(int file, Bytes bytes) {
    while (!bytes.empty()) {
        const ssize_t written = ::write(file, bytes.data(), bytes.size());
        if (written < 0 && errno != EINTR) return false;
        bytes = bytes.subspan(std::max<ssize_t>(written, 0));
    }
    // A pipe or a device has nothing to flush.
    return ::fsync(file) == 0 || errno == EINVAL || errno == ENOTSUP;
}

// Writes a file that has no name until it is whole, so that a kill leaves nothing behind. This fails on systems that
// have no such files.
bool write_unnamed([[maybe_unused]] const Path& to, [[maybe_unused]] Bytes bytes) {
#ifdef LEAFBIN_LINUX
    const int file = ::open(to.parent_path().c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    if (file < 0) return false;
    const std::string handle = "/proc/self/fd/" + std::to_string(file);
    const bool done =
        write_all(file, bytes) && ::linkat(AT_FDCWD, handle.c_str(), AT_FDCWD, to.c_str(), AT_SYMLINK_FOLLOW) == 0;
    return ::close(file) == 0 && done;
#else
    return false;
#endif
}

std::error_code write_whole(const Path& to, bool is_new, Bytes bytes) {
    if (is_new && write_unnamed(to, bytes)) return {};
    const int file = ::open(to.c_str(), (is_new ? O_CREAT | O_TRUNC | O_NOFOLLOW : 0) | O_WRONLY | O_CLOEXEC, 0666);
    if (file < 0) return last_error();
    const std::error_code error = write_all(file, bytes) ? std::error_code() : last_error();
    return ::close(file) == 0 || error ? error : last_error();
}

std::error_code rename_over(const Path& from, const Path& to) {
    return ::rename(from.c_str(), to.c_str()) == 0 ? std::error_code() : last_error();
}

#endif

std::error_code write_and_rename(const Path& path, Bytes bytes) {
    static std::atomic<std::uint64_t> files_written = 0;
    std::error_code ignored;
    // A link stays a link: the file that it points to is replaced.
    Path target = std::filesystem::weakly_canonical(std::filesystem::absolute(path, ignored), ignored);
    if (target.empty()) target = path;
    const Path temporary =
        target.parent_path() / (".leafbin-" + std::to_string(process_id()) + "-" + std::to_string(files_written++) +
                                "-" + std::to_string(std::filesystem::hash_value(target)));
    std::error_code error = write_whole(temporary, true, bytes);
    if (!error) error = rename_over(temporary, target);
    if (error) std::filesystem::remove(temporary, ignored);
    return error;
}

}  // namespace

std::optional<Error> replace_file(const Path& path, Bytes bytes) {
    std::error_code ignored;
    // Renaming over a device or a pipe would replace it.
    const std::error_code error =
        std::filesystem::is_other(path, ignored) ? write_whole(path, false, bytes) : write_and_rename(path, bytes);
    if (!error) return std::nullopt;
    const std::u8string name = path.u8string();
    return Error{ErrorCode::io, std::string(name.begin(), name.end()) + ": cannot write: " + error.message()};
}

#ifdef _WIN32

std::uint64_t memory_limit() {
    MEMORYSTATUSEX status{sizeof status};
    return GlobalMemoryStatusEx(&status) != 0 ? std::min(status.ullTotalPhys, status.ullTotalVirtual) : UINT64_MAX;
}

std::vector<std::string> start_program(int /*argc*/, char** /*argv*/) {
    // With this, Microsoft's library converts between paths and strings as UTF-8, which MinGW's always does.
    std::setlocale(LC_CTYPE, ".UTF8");
    SetConsoleOutputCP(CP_UTF8);
    _setmode(_fileno(stdout), _O_BINARY);
    int count = 0;
    const std::unique_ptr<wchar_t*, decltype(&LocalFree)> wide(CommandLineToArgvW(GetCommandLineW(), &count),
                                                               &LocalFree);
    std::vector<std::string> arguments;
    for (const wchar_t* argument : std::span(wide.get(), wide ? count : 0)) {
        const std::u8string text = Path(argument).u8string();
        arguments.emplace_back(text.begin(), text.end());
    }
    return arguments;
}

#else

std::uint64_t memory_limit() {
    auto limit =
        static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) * static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
    if (rlimit own{}; getrlimit(RLIMIT_AS, &own) == 0) limit = std::min<std::uint64_t>(limit, own.rlim_cur);
    if (std::uint64_t of_container = 0; std::ifstream("/sys/fs/cgroup/memory.max") >> of_container)
        limit = std::min(limit, of_container);
    return limit;
}

std::vector<std::string> start_program(int argc, char** argv) {
    return {argv, argv + argc};
}

#endif

}  // namespace leafbin
