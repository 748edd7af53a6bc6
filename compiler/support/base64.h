// Base64 (RFC 4648), for the data URIs of glTF files and of the HTML report.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace leafbin {

std::string to_base64(std::span<const std::byte> bytes);
/// Skips white space, and fails on anything else that is not base64.
std::vector<std::byte> from_base64(std::string_view encoded);

}  // namespace leafbin
