#include "cli/os.h"

#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>

#include "compiler/import/assimp/activity.h"

namespace leafbin {
namespace {

// A signal handler can reach nothing but globals.
std::array<char, 8192> crash_line;
std::size_t crash_line_size = 0;
std::array<char, 1 << 16> crash_stack;

// The slowest sound files, which are IFC models, take a few seconds and a few hundred MB for each MB of their size.
constexpr double spare_seconds = 10;
constexpr double seconds_per_megabyte = 60;
constexpr double spare_megabytes = 512;
constexpr double megabytes_per_megabyte = 1000;
constexpr int tick_microseconds = 20'000;

// The import that is being watched, the processor time that it has had, and the peak of memory before it.
std::uint32_t watched_import = 0;
double watched_seconds = 0;
double megabytes_before = 0;

[[noreturn]] void exit_with(std::string_view cause) {
    for (const std::string_view text : {std::string_view(crash_line.data(), crash_line_size), cause}) {
        // If stderr cannot be written, there is nobody left to tell.
        [[maybe_unused]] const ssize_t written = ::write(STDERR_FILENO, text.data(), text.size());
    }
    ::_exit(1);
}

void on_crash(int /*signal*/) {
    exit_with("the importer crashed on this file, which may be damaged\n");
}

void on_tick(int /*signal*/) {
    const double file_megabytes = static_cast<double>(assimp_activity.bytes_opened) / 1e6;
    if (file_megabytes == 0) return;
    rusage usage{};
    ::getrusage(RUSAGE_SELF, &usage);
    const double megabytes = static_cast<double>(usage.ru_maxrss) / 1000;
    if (watched_import != assimp_activity.imports) {
        watched_import = assimp_activity.imports;
        watched_seconds = 0;
        megabytes_before = megabytes;
    }
    watched_seconds += tick_microseconds / 1e6;
    if (watched_seconds > spare_seconds + seconds_per_megabyte * file_megabytes ||
        megabytes - megabytes_before > spare_megabytes + megabytes_per_megabyte * file_megabytes)
        exit_with("the importer hung on this file, which may be damaged or cut short\n");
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

void guard_importer(std::string_view start) {
    crash_line_size = start.copy(crash_line.data(), crash_line.size());
    // The handler needs a stack of its own to report a stack overflow.
    const stack_t stack{crash_stack.data(), 0, crash_stack.size()};
    ::sigaltstack(&stack, nullptr);
    struct sigaction action {};
    action.sa_handler = start.empty() ? SIG_DFL : on_crash;
    action.sa_flags = SA_ONSTACK;
    for (const int signal : {SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL}) ::sigaction(signal, &action, nullptr);

    // This timer counts processor time, so a busy or sleeping machine does not look like a hang.
    action.sa_handler = on_tick;
    action.sa_flags = SA_RESTART;
    ::sigaction(SIGVTALRM, &action, nullptr);
    const timeval tick{0, start.empty() ? 0 : tick_microseconds};
    const itimerval timer{tick, tick};
    ::setitimer(ITIMER_VIRTUAL, &timer, nullptr);
}

}  // namespace leafbin
