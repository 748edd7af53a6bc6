// Parses a glTF file's JSON, and checks the type of each member that is asked for.
#include "compiler/import/gltf/json.h"

#include <cmath>
#include <utility>

#include "compiler/support/text.h"

namespace leafbin {
namespace {

constexpr std::size_t max_json_depth = 200;
// An index or a size is at most this, so that a count times a stride cannot overflow 64 bits.
constexpr double max_json_natural = 1e12;

// Refuses JSON that is nested very deeply. Copying and printing it are recursive, and would overflow the stack.
void check_depth(std::string_view json) {
    std::ptrdiff_t depth = 0;
    bool in_string = false;
    for (std::size_t at = 0; at < json.size(); ++at) {
        const char c = json[at];
        if (in_string && c == '\\') ++at;
        if (c == '"') in_string = !in_string;
        if (!in_string && (c == '[' || c == '{')) ++depth;
        if (!in_string && (c == ']' || c == '}')) --depth;
        if (std::cmp_greater(depth, max_json_depth))
            fail("its JSON is nested past the limit of {} deep", max_json_depth);
    }
}

}  // namespace

Json parse_json(std::string_view json) {
    check_depth(json);
    try {
        return Json::parse(to_utf8(json));
    } catch (const Json::exception& error) {
        const std::string_view what = error.what();
        fail("its JSON is damaged or cut short: {}", what.substr(what.find(']') + 2, 160));
    }
}

const Json& member(const Json& object, const char* key) {
    static const Json null;
    if (!object.is_object() && !object.is_null()) fail("an object was expected, to hold \"{}\"", key);
    const auto found = object.find(key);
    return found != object.end() ? *found : null;
}

const Json& extension(const Json& object, const char* name) {
    return member(member(object, "extensions"), name);
}

const Json& list(const Json& object, const char* key) {
    const Json& value = member(object, key);
    if (!value.is_array() && !value.is_null()) fail("\"{}\" should be an array", key);
    return value;
}

std::string text(const Json& object, const char* key) {
    const Json& value = member(object, key);
    if (!value.is_string() && !value.is_null()) fail("\"{}\" should be a string", key);
    return value.is_string() ? value.get<std::string>() : "";
}

std::size_t natural(const Json& value) {
    const double number = value.is_number() ? value.get<double>() : -1;
    if (number < 0 || number > max_json_natural || number != std::floor(number))
        fail("{} is not an index or a size", value.dump().substr(0, 40));
    return static_cast<std::size_t>(number);
}

std::size_t natural(const Json& object, const char* key, std::size_t fallback) {
    return member(object, key).is_null() ? fallback : natural(member(object, key));
}

float real(const Json& object, const char* key, float fallback) {
    const Json& value = member(object, key);
    if (!value.is_number() && !value.is_null()) fail("\"{}\" should be a number", key);
    return value.is_null() ? fallback : value.get<float>();
}

std::vector<Property> properties_of(const Json& object) {
    const Json& extras = member(object, "extras");
    const auto spelled = [](const Json& value) { return value.is_string() ? value.get<std::string>() : value.dump(); };
    if (extras.is_null()) return {};
    if (!extras.is_object()) return {{"extras", spelled(extras)}};
    std::vector<Property> properties;
    for (const auto& [key, value] : extras.items()) properties.push_back({key, spelled(value)});
    return properties;
}

}  // namespace leafbin
