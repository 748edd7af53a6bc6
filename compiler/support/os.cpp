#include "compiler/support/os.h"

#include <fcntl.h>
#include <unistd.h>

#include <sys/resource.h>
#include <algorithm>
#include <fstream>
#include <system_error>

namespace leafbin {
namespace {

bool write_all(int file, std::span<const std::byte> bytes) {
    while (!bytes.empty()) {
        const ssize_t written = ::write(file, bytes.data(), bytes.size());
        if (written < 0 && errno != EINTR) return false;
        bytes = bytes.subspan(std::max<ssize_t>(written, 0));
    }
    return true;
}

// Writes a file that has no name until it is whole, so that a kill leaves nothing behind. This fails on file systems
// that have no such files.
bool write_unnamed(const std::filesystem::path& to, std::span<const std::byte> bytes) {
    const int file = ::open(to.parent_path().c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    if (file < 0) return false;
    const std::string handle = "/proc/self/fd/" + std::to_string(file);
    const bool done = write_all(file, bytes) && ::fdatasync(file) == 0 &&
                      ::linkat(AT_FDCWD, handle.c_str(), AT_FDCWD, to.c_str(), AT_SYMLINK_FOLLOW) == 0;
    return ::close(file) == 0 && done;
}

bool write_named(const std::filesystem::path& to, int flags, std::span<const std::byte> bytes) {
    const int file = ::open(to.c_str(), flags | O_WRONLY | O_CLOEXEC, 0666);
    if (file < 0) return false;
    const bool done = write_all(file, bytes) && (::fdatasync(file) == 0 || errno == EINVAL);
    return ::close(file) == 0 && done;
}

}  // namespace

std::optional<Error> replace_file(const std::filesystem::path& path, std::span<const std::byte> bytes) {
    const auto failure = [&] {
        return Error{ErrorCode::io, path.string() + ": cannot write: " + std::generic_category().message(errno)};
    };
    std::error_code ignored;
    // Renaming over a device or a pipe would replace it.
    if (std::filesystem::is_other(path, ignored)) {
        return write_named(path, 0, bytes) ? std::nullopt : std::optional(failure());
    }
    // A link stays a link: the file that it points to is replaced.
    std::filesystem::path target = std::filesystem::weakly_canonical(std::filesystem::absolute(path, ignored), ignored);
    if (target.empty()) target = path;
    const std::filesystem::path temporary =
        target.parent_path() /
        (".leafbin-" + std::to_string(::gettid()) + "-" + std::to_string(std::filesystem::hash_value(target)));
    if ((write_unnamed(temporary, bytes) || write_named(temporary, O_CREAT | O_TRUNC | O_NOFOLLOW, bytes)) &&
        ::rename(temporary.c_str(), target.c_str()) == 0) {
        return std::nullopt;
    }
    Error error = failure();
    ::unlink(temporary.c_str());
    return error;
}

std::uint64_t memory_limit() {
    auto limit =
        static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) * static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
    if (rlimit own{}; getrlimit(RLIMIT_AS, &own) == 0) limit = std::min<std::uint64_t>(limit, own.rlim_cur);
    if (std::uint64_t of_container = 0; std::ifstream("/sys/fs/cgroup/memory.max") >> of_container)
        limit = std::min(limit, of_container);
    return limit;
}

}  // namespace leafbin
