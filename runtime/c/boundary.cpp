// Keeps each thread's last error message, and gives the library's version.
#include "runtime/c/boundary.h"

#include <algorithm>
#include <array>

namespace leafbin::c {
namespace {

thread_local std::array<char, 1024> last_message{};

bool is_utf8_continuation(char byte) {
    return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80;
}

}  // namespace

leafbin_status failed(leafbin_status status, std::string_view message) {
    // A long message loses its start, which is a path, and keeps the cause. It must not begin inside a character.
    message.remove_prefix(message.size() - std::min(message.size(), last_message.size() - 1));
    while (!message.empty() && is_utf8_continuation(message[0])) message.remove_prefix(1);
    const std::size_t length = message.copy(last_message.data(), message.size());
    last_message[length] = '\0';
    return status;
}

}  // namespace leafbin::c

const char* leafbin_error_message(void) {
    return leafbin::c::last_message.data();
}

const char* leafbin_version(void) {
    return LEAFBIN_VERSION;
}
