#include "cli/os.h"

#ifdef _WIN32
#include <windows.h>
// The rest need windows.h first.
#include <io.h>
#include <psapi.h>
#else
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>
#endif

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <system_error>
#include <utility>

#include "compiler/import/assimp/activity.h"

namespace leafbin {
namespace {

// A signal handler can reach nothing but globals.
std::array<char, 8192> crash_line;
std::size_t crash_line_size = 0;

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

// Each side has these two, and a signal handler may call them.
void write_to_stderr(std::string_view text);
double peak_megabytes();

[[noreturn]] void exit_with(std::string_view cause) {
    write_to_stderr({crash_line.data(), crash_line_size});
    write_to_stderr(cause);
    std::_Exit(1);
}

// Returns only if the crash is outside Assimp.
void exit_if_assimp_crashed() {
    if (assimp_activity.is_running) exit_with("the importer crashed on this file, which may be damaged\n");
}

// It is called after each tick of processor time.
void on_tick(int /*signal*/) {
    if (!assimp_activity.is_running) return;
    const double file_megabytes = static_cast<double>(assimp_activity.bytes_opened) / 1e6;
    const double megabytes = peak_megabytes();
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

#ifdef _WIN32

void write_to_stderr(std::string_view text) {
    DWORD written = 0;
    WriteFile(GetStdHandle(STD_ERROR_HANDLE), text.data(), static_cast<DWORD>(text.size()), &written, nullptr);
}

double peak_megabytes() {
    PROCESS_MEMORY_COUNTERS counters{sizeof counters};
    K32GetProcessMemoryInfo(GetCurrentProcess(), &counters, sizeof counters);
    return static_cast<double>(counters.PeakPagefileUsage) / 1e6;
}

LONG WINAPI on_exception(EXCEPTION_POINTERS* /*details*/) {
    exit_if_assimp_crashed();
    return EXCEPTION_CONTINUE_SEARCH;
}

// If this returns, abort() goes on to end the process.
void on_abort(int /*signal*/) {
    exit_if_assimp_crashed();
}

// Windows has no timer of processor time, so this looks at that now and then.
void CALLBACK on_timer(void* /*nothing*/, BOOLEAN /*is_timer*/) {
    static std::uint64_t last_tick = 0;
    std::array<FILETIME, 4> times{};
    GetProcessTimes(GetCurrentProcess(), &times[0], &times[1], &times[2], &times[3]);
    const std::uint64_t tick =
        (std::uint64_t{times[3].dwHighDateTime} << 32U | times[3].dwLowDateTime) / 10 / tick_microseconds;
    if (std::exchange(last_tick, tick) != tick) on_tick(0);
}

}  // namespace

bool stderr_is_terminal() {
    // The progress line is drawn with escape codes, which a console must be told to obey.
    constexpr DWORD obeys_escape_codes = 4;
    HANDLE console = GetStdHandle(STD_ERROR_HANDLE);
    DWORD mode = 0;
    return GetConsoleMode(console, &mode) != 0 && SetConsoleMode(console, mode | obeys_escape_codes) != 0;
}

void* allocate_for_filling(std::size_t size) {
    return std::malloc(size);
}

void guard_importer(std::string_view start) {
    static HANDLE timer = nullptr;
    if (timer != nullptr) DeleteTimerQueueTimer(nullptr, std::exchange(timer, nullptr), INVALID_HANDLE_VALUE);
    crash_line_size = start.copy(crash_line.data(), crash_line.size());
    // The handler needs some stack to be left, to report a stack overflow.
    ULONG spare_stack = 1U << 16U;
    SetThreadStackGuarantee(&spare_stack);
    SetUnhandledExceptionFilter(start.empty() ? nullptr : on_exception);
    std::signal(SIGABRT, start.empty() ? SIG_DFL : on_abort);
    if (!start.empty())
        CreateTimerQueueTimer(&timer, nullptr, on_timer, nullptr, 0, tick_microseconds / 1000, WT_EXECUTEINTIMERTHREAD);
}

Outcome run_apart(const std::function<int(const Report&)>& work) {
    Outcome outcome;
    outcome.exit_code = work([&](std::string_view text) { outcome.reports += text; });
    return outcome;
}

#else

constexpr std::array crash_signals{SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL};
// What those signals did before the guard. A sanitiser, for one, has handlers of its own.
std::array<struct sigaction, crash_signals.size()> unguarded_actions;
bool is_guarding = false;
std::array<char, 1 << 17> crash_stack;

void stop_guarding() {
    if (!std::exchange(is_guarding, false)) return;
    for (std::size_t k = 0; k < crash_signals.size(); ++k)
        ::sigaction(crash_signals[k], &unguarded_actions[k], nullptr);
}

void on_crash(int signal) {
    exit_if_assimp_crashed();
    stop_guarding();
    // The signal is blocked until this handler returns, so it arrives with the stack as it was at the crash.
    std::raise(signal);
}

void write_to_stderr(std::string_view text) {
    // If stderr cannot be written, there is nobody left to tell.
    [[maybe_unused]] const ssize_t written = ::write(STDERR_FILENO, text.data(), text.size());
}

double peak_megabytes() {
    rusage usage{};
    ::getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
    return static_cast<double>(usage.ru_maxrss) / 1e6;
#else
    return static_cast<double>(usage.ru_maxrss) / 1e3;
#endif
}

}  // namespace

bool stderr_is_terminal() {
    return ::isatty(STDERR_FILENO) == 1;
}

void* allocate_for_filling(std::size_t size) {
#ifdef MADV_HUGEPAGE
    constexpr std::size_t huge_page = std::size_t{2} << 20U;
    if (void* block = nullptr; size >= huge_page && ::posix_memalign(&block, huge_page, size) == 0) {
        ::madvise(block, size, MADV_HUGEPAGE);
        return block;
    }
#endif
    return std::malloc(size);
}

void guard_importer(std::string_view start) {
    crash_line_size = start.copy(crash_line.data(), crash_line.size());
    // This timer counts processor time, so a busy or sleeping machine does not look like a hang.
    struct sigaction action {};
    action.sa_handler = on_tick;
    action.sa_flags = SA_RESTART;
    ::sigaction(SIGVTALRM, &action, nullptr);
    const timeval tick{0, start.empty() ? 0 : tick_microseconds};
    const itimerval timer{tick, tick};
    ::setitimer(ITIMER_VIRTUAL, &timer, nullptr);

    stop_guarding();
    if (start.empty()) return;
    // The handler needs a stack of its own to report a stack overflow.
    stack_t stack{};
    stack.ss_sp = crash_stack.data();
    stack.ss_size = crash_stack.size();
    ::sigaltstack(&stack, nullptr);
    action.sa_handler = on_crash;
    action.sa_flags = SA_ONSTACK;
    for (std::size_t k = 0; k < crash_signals.size(); ++k)
        ::sigaction(crash_signals[k], &action, &unguarded_actions[k]);
    is_guarding = true;
}

Outcome run_apart(const std::function<int(const Report&)>& work) {
    std::array<int, 2> ends{};
    const pid_t child = ::pipe(ends.data()) == 0 ? ::fork() : -1;
    if (child < 0) throw std::system_error(errno, std::generic_category(), "cannot start a process");
    ::close(ends[child == 0 ? 0 : 1]);
    if (child == 0) {
        std::_Exit(work([&](std::string_view text) {
            if (::write(ends[1], text.data(), text.size()) != std::ssize(text)) std::_Exit(1);
        }));
    }
    Outcome outcome;
    std::array<char, 4096> block{};
    while (true) {
        const ssize_t size = ::read(ends[0], block.data(), block.size());
        if (size <= 0) break;
        outcome.reports.append(block.data(), size);
    }
    ::close(ends[0]);
    int status = 0;
    const bool has_ended = ::waitpid(child, &status, 0) == child;
    outcome.exit_code = has_ended && WIFEXITED(status) ? WEXITSTATUS(status) : 1;
    if (has_ended && WIFSIGNALED(status)) outcome.signal = WTERMSIG(status);
    return outcome;
}

#endif

}  // namespace leafbin
