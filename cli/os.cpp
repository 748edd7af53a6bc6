#include "cli/os.h"

#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>

namespace leafbin {
namespace {

// A signal handler can reach nothing but globals.
std::array<char, 8192> crash_line;
std::size_t crash_line_size = 0;
std::array<char, 1 << 16> crash_stack;

void on_crash(int /*signal*/) {
    // If stderr cannot be written, there is nobody left to tell.
    [[maybe_unused]] const ssize_t written = ::write(STDERR_FILENO, crash_line.data(), crash_line_size);
    ::_exit(1);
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

}  // namespace leafbin
