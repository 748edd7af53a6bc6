// Builds and prints the command's JSON output, whose keys keep the order in which they were added.
#pragma once

#include <nlohmann/json.hpp>

#include "leafbin/math.h"

namespace leafbin {

using OrderedJson = nlohmann::ordered_json;

template <class T>
OrderedJson to_array(Vector3<T> v) {
    return {v.x, v.y, v.z};
}

/// A name that is not UTF-8 gets replacement characters, and does not stop the output.
inline std::string to_text(const OrderedJson& json, int indent = 2) {
    return json.dump(indent, ' ', indent >= 0, OrderedJson::error_handler_t::replace);
}

}  // namespace leafbin
