// The leak checker needs ptrace, which containers often forbid.
extern "C" const char* __asan_default_options() {
    return "detect_leaks=0";
}
