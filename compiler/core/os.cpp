#include "compiler/core/os.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <system_error>

#include "leafbin/compiler.h"

namespace leafbin {
namespace {

// A signal handler can reach nothing but globals.
std::array<char, 8192> crash_line;
std::size_t crash_line_size = 0;
std::array<char, 1 << 16> crash_stack;

bool write_all(int file, std::span<const std::byte> bytes) {
    while (!bytes.empty()) {
        const ssize_t written = ::write(file, bytes.data(), bytes.size());
        if (written < 0 && errno != EINTR) return false;
        bytes = bytes.subspan(std::max<ssize_t>(written, 0));
    }
    return true;
}

void on_crash(int /*signal*/) {
    write_all(STDERR_FILENO, std::as_bytes(std::span(crash_line).first(crash_line_size)));
    ::_exit(1);
}

// A file with no name until it is whole leaves nothing behind after a kill. Not every file system has them.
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

bool stderr_is_terminal() {
    return ::isatty(STDERR_FILENO) == 1;
}

void* allocate_for_filling(std::size_t size) {
    constexpr std::size_t huge_page = std::size_t{2} << 20U;
    if (size < huge_page) return std::malloc(size);
    void* block = nullptr;
    if (::posix_memalign(&block, huge_page, size) == 0) ::madvise(block, size, MADV_HUGEPAGE);
    return block;
}

void exit_on_crash(std::string_view line) {
    crash_line_size = line.copy(crash_line.data(), crash_line.size());
    // The handler needs a stack of its own to report a stack overflow.
    const stack_t stack{crash_stack.data(), 0, crash_stack.size()};
    ::sigaltstack(&stack, nullptr);
    struct sigaction action {};
    action.sa_handler = line.empty() ? SIG_DFL : on_crash;
    action.sa_flags = SA_ONSTACK;
    for (const int signal : {SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL}) ::sigaction(signal, &action, nullptr);
}

std::optional<Error> write_file(const std::filesystem::path& path, std::span<const std::byte> bytes) {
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
    const Error error = failure();
    ::unlink(temporary.c_str());
    return error;
}

}  // namespace leafbin
