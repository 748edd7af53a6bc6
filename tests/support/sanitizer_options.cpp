// Every sanitised program links these settings. A finding aborts, because the usual exit code of 1 would look like the
// command refusing bad input.

// The leak checker needs ptrace, which containers often forbid.
extern "C" const char* __asan_default_options() {
    return "detect_leaks=0:abort_on_error=1";
}

extern "C" const char* __ubsan_default_options() {
    return "print_stacktrace=1:abort_on_error=1";
}
