#include "compiler/support/unicode.h"

#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

#include "compiler/support/text.h"

namespace leafbin {
namespace {

bool is_ascii(std::string_view text) {
    return std::ranges::all_of(text, [](char c) { return static_cast<unsigned char>(c) < 0x80; });
}

std::string mapped(std::string_view text, int options) {
    std::string valid = to_utf8(text);
    utf8proc_uint8_t* result = nullptr;
    const utf8proc_ssize_t size = utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(valid.data()),
                                               std::ssize(valid), &result, static_cast<utf8proc_option_t>(options));
    const std::unique_ptr<void, void (*)(void*)> owner(result, std::free);
    return size < 0 ? valid : std::string(reinterpret_cast<const char*>(result), size);
}

}  // namespace

std::string composed(std::string_view text) {
    return is_ascii(text) ? std::string(text) : mapped(text, UTF8PROC_COMPOSE);
}

std::string folded(std::string_view text) {
    return is_ascii(text) ? lower_case(text) : mapped(text, UTF8PROC_COMPOSE | UTF8PROC_CASEFOLD);
}

}  // namespace leafbin
