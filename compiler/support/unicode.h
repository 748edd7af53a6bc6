// Normalises Unicode names, so that those that look the same compare as equal. An accented letter can be spelled as one
// character or as two, and macOS and Windows prefer different spellings.
#pragma once

#include <string>
#include <string_view>

namespace leafbin {

/// The text in Unicode's composed form (NFC). Bytes that are not UTF-8 are read as Latin-1.
std::string composed(std::string_view text);
/// The composed text with its letter case folded away, for comparing names in any script.
std::string folded(std::string_view text);

}  // namespace leafbin
