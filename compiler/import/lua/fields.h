// Reads the table that a script passes to a call, and refuses anything in it that was not asked for.
#pragma once

#include <functional>
#include <optional>
#include <set>
#include <span>

#include "compiler/support/failure.h"
#include "leafbin/content.h"

struct lua_State;

namespace leafbin {

/// The largest size of a number in a script's table. Products of a few such numbers still fit in a float.
inline constexpr double max_field_number = 1e12;

enum class HandleKind : std::uint8_t { node, material };

/// Pushes an opaque value that stands for a node or a material. A script can only pass it back to a call.
void push_handle(lua_State* lua, HandleKind kind, std::uint32_t index);
/// Adds the node at a stack index, or those in a list or a list of lists there.
void collect_nodes(lua_State* lua, int index, std::vector<std::uint32_t>& nodes);

/// Each reading function returns its fallback, or an empty value, if the field is missing. It fails if the field has
/// the wrong type or is outside `least` to `most`.
class Fields {
public:
    /// `call` names the table in messages.
    Fields(lua_State* lua, int index, std::string call);

    bool has(const char* key);
    std::optional<bool> flag(const char* key);
    double number(const char* key, double fallback, double least = -max_field_number, double most = max_field_number);
    float real(const char* key, float fallback, double least = 0, double most = max_field_number);
    std::uint64_t whole(const char* key, std::uint64_t fallback, std::uint64_t least, std::uint64_t most);
    std::string text(const char* key);
    /// The index of the option that the field names.
    std::size_t choice(const char* key, std::size_t fallback, std::initializer_list<std::string_view> options);
    /// Empty if the field is missing. One number stands for `least` equal ones where `may_be_single`.
    std::vector<double> numbers(const char* key, std::size_t least, std::size_t most, bool may_be_single = false);
    /// Reads a list of lists, each of `least` to `most` numbers.
    std::vector<std::vector<double>> rows(const char* key, std::size_t least, std::size_t most);
    DVec3 vector(const char* key, DVec3 fallback, bool may_be_single = false);
    /// Reads sRGB {r, g, b} or {r, g, b, a}, and returns it as linear.
    Vec4 color(const char* key, Vec4 fallback);
    std::uint32_t material(const char* key);
    std::vector<Property> properties(const char* key);
    void for_each_table(const char* key, const std::function<void(Fields&)>& visit);
    /// The nodes in the entries that have no key.
    std::vector<std::uint32_t> children();

    /// Fails if the table has a field that nothing has read.
    void finish();

    [[noreturn]] void refuse(const char* key, std::string_view wanted) const {
        fail("{}: \"{}\" should be {}", call_, key, wanted);
    }

private:
    /// Pushes the field, and returns false if it is nil. Lua clears the stack when the call returns.
    bool push(const char* key);
    std::vector<double> numbers_on_top(const char* key, std::size_t least, std::size_t most);

    lua_State* lua_;
    /// The table's absolute index on Lua's stack.
    int table_;
    std::string call_;
    std::set<std::string, std::less<>> asked_;
    bool takes_children_ = false;
};

}  // namespace leafbin
