// Reads the members of glTF's JSON objects. A member of the wrong type is a Failure, and a missing one has a default.
#pragma once

#include <array>
#include <nlohmann/json.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/support/failure.h"
#include "leafbin/content.h"

namespace leafbin {

using Json = nlohmann::json;

/// Fails if the text is not JSON, or is nested too deeply to handle safely.
Json parse_json(std::string_view json);

/// A member, or null if there is none.
const Json& member(const Json& object, const char* key);
/// The named entry of the object's "extensions", or null if there is none.
const Json& extension(const Json& object, const char* name);
/// A member that is an array. A missing one is null, which has no elements.
const Json& list(const Json& object, const char* key);
std::string text(const Json& object, const char* key);
/// An index or a size. Fails unless the value is a whole number that is not negative.
std::size_t natural(const Json& value);
std::size_t natural(const Json& object, const char* key, std::size_t fallback);
float real(const Json& object, const char* key, float fallback);

/// Makes properties of the object's "extras". A value that is not a string is spelled as JSON.
std::vector<Property> properties_of(const Json& object);

template <std::size_t Size>
std::array<double, Size> reals(const Json& object, const char* key, std::array<double, Size> fallback) {
    const Json& values = member(object, key);
    if (values.is_null()) return fallback;
    if (!values.is_array() || values.size() != Size) fail("\"{}\" should be {} numbers", key, Size);
    return values.get<std::array<double, Size>>();
}

inline DVec3 vector3(const Json& object, const char* key, DVec3 fallback) {
    const auto [x, y, z] = reals<3>(object, key, {fallback.x, fallback.y, fallback.z});
    return {x, y, z};
}

}  // namespace leafbin
