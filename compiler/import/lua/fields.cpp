// Reads and checks the fields of a script's tables. Access is raw, so that no metamethod runs in the middle of a call.
#include "compiler/import/lua/fields.h"

#include <cassert>
#include <lua.hpp>

#include "compiler/model/limits.h"
#include "compiler/support/text.h"
#include "runtime/math/color.h"

namespace leafbin {
namespace {

// Lists of nodes may be nested this deep. The limit also stops a list that contains itself.
constexpr int max_list_depth = 8;
// The most numbers in all the rows of one field. They are copied outside Lua, where its limit on memory does not see
// them.
constexpr std::size_t max_numbers_in_rows = max_triangles / 4;

struct Handle {
    HandleKind kind;
    std::uint32_t index;
};

// Handles are the only userdata that a script can get, so any userdata is one.
std::uint32_t handle_at(lua_State* lua, int index, HandleKind kind) {
    const auto* handle = static_cast<const Handle*>(lua_touserdata(lua, index));
    return handle != nullptr && handle->kind == kind ? handle->index : none;
}

// `depth` is 0 for a call's own table, which may have named fields too. `budget` counts down the entries visited.
void collect_nested(lua_State* lua, int index, std::vector<std::uint32_t>& nodes, int depth, std::size_t& budget) {
    // An index from the top would shift as entries are pushed.
    assert(index > 0);
    if (budget == 0) fail("more than the limit of {} nodes", max_nodes);
    --budget;
    if (const std::uint32_t node = handle_at(lua, index, HandleKind::node); node != none) return nodes.push_back(node);
    if (!lua_istable(lua, index) || depth > max_list_depth)
        fail("a node or a list of nodes was expected, not a {}", luaL_typename(lua, index));
    luaL_checkstack(lua, 3, nullptr);
    const std::size_t size = lua_rawlen(lua, index);
    for (lua_pushnil(lua); lua_next(lua, index) != 0; lua_pop(lua, 1)) {
        const bool is_listed = lua_isinteger(lua, -2) != 0 && lua_tointeger(lua, -2) >= 1 &&
                               static_cast<std::size_t>(lua_tointeger(lua, -2)) <= size;
        if (!is_listed && (depth > 0 || lua_type(lua, -2) != LUA_TSTRING))
            fail("a list of nodes has a gap or a named field: is a call missing before its brace?");
    }
    for (std::size_t k = 1; k <= size; ++k) {
        lua_rawgeti(lua, index, static_cast<lua_Integer>(k));
        collect_nested(lua, lua_gettop(lua), nodes, depth + 1, budget);
        lua_pop(lua, 1);
    }
}

}  // namespace

void push_handle(lua_State* lua, HandleKind kind, std::uint32_t index) {
    luaL_checkstack(lua, 1, nullptr);
    *static_cast<Handle*>(lua_newuserdatauv(lua, sizeof(Handle), 0)) = {kind, index};
}

void collect_nodes(lua_State* lua, int index, std::vector<std::uint32_t>& nodes) {
    std::size_t budget = max_nodes;
    collect_nested(lua, index, nodes, 1, budget);
}

Fields::Fields(lua_State* lua, int index, std::string call)
    : lua_(lua), table_(lua_absindex(lua, index)), call_(std::move(call)) {
    if (!lua_istable(lua, index)) fail("{} takes a table, not a {}", call_, luaL_typename(lua, index));
}

bool Fields::push(const char* key) {
    asked_.emplace(key);
    luaL_checkstack(lua_, 4, nullptr);
    lua_pushstring(lua_, key);
    return lua_rawget(lua_, table_) != LUA_TNIL;
}

bool Fields::has(const char* key) {
    return push(key);
}

std::optional<bool> Fields::flag(const char* key) {
    if (!push(key)) return std::nullopt;
    if (!lua_isboolean(lua_, -1)) refuse(key, "true or false");
    return lua_toboolean(lua_, -1) != 0;
}

double Fields::number(const char* key, double fallback, double least, double most) {
    if (!push(key)) return fallback;
    const double value = lua_tonumber(lua_, -1);
    if (lua_type(lua_, -1) != LUA_TNUMBER || !(value >= least && value <= most))
        refuse(key, fmt::format("a number from {:g} to {:g}", least, most));
    return value;
}

float Fields::real(const char* key, float fallback, double least, double most) {
    return static_cast<float>(number(key, fallback, least, most));
}

std::uint64_t Fields::whole(const char* key, std::uint64_t fallback, std::uint64_t least, std::uint64_t most) {
    if (!push(key)) return fallback;
    int is_whole = 0;
    const auto value = static_cast<std::uint64_t>(lua_tointegerx(lua_, -1, &is_whole));
    if (is_whole == 0 || value < least || value > most)
        refuse(key, fmt::format("a whole number from {} to {}", least, most));
    return value;
}

std::string Fields::text(const char* key) {
    if (!push(key)) return {};
    if (lua_type(lua_, -1) != LUA_TSTRING) refuse(key, "a string");
    return to_utf8({lua_tostring(lua_, -1), lua_rawlen(lua_, -1)});
}

std::size_t Fields::choice(const char* key, std::size_t fallback, std::initializer_list<std::string_view> options) {
    if (!has(key)) return fallback;
    const auto* found = std::ranges::find(options, text(key));
    std::string wanted = "one of";
    for (const std::string_view option : options) wanted += fmt::format(" \"{}\"", option);
    if (found == options.end()) refuse(key, wanted);
    return static_cast<std::size_t>(found - options.begin());
}

std::vector<double> Fields::numbers_on_top(const char* key, std::size_t least, std::size_t most) {
    const auto wrong = [&] {
        refuse(key, least == most ? fmt::format("{} finite numbers", least)
                                  : fmt::format("{} to {} finite numbers", least, most));
    };
    const std::size_t size = lua_istable(lua_, -1) ? lua_rawlen(lua_, -1) : 0;
    if (size < least || size > most) wrong();
    std::vector<double> values;
    while (values.size() < size) {
        const int type = lua_rawgeti(lua_, -1, static_cast<lua_Integer>(values.size()) + 1);
        const double value = lua_tonumber(lua_, -1);
        if (type != LUA_TNUMBER || !(std::abs(value) < max_field_number)) wrong();
        values.push_back(value);
        lua_pop(lua_, 1);
    }
    return values;
}

std::vector<double> Fields::numbers(const char* key, std::size_t least, std::size_t most, bool may_be_single) {
    if (!push(key)) return {};
    if (!may_be_single || lua_type(lua_, -1) != LUA_TNUMBER) return numbers_on_top(key, least, most);
    std::vector<double> repeated(least, number(key, 0));
    return repeated;
}

std::vector<std::vector<double>> Fields::rows(const char* key, std::size_t least, std::size_t most) {
    std::vector<std::vector<double>> all;
    if (!push(key)) return all;
    if (!lua_istable(lua_, -1)) refuse(key, "a list");
    std::size_t total = 0;
    const std::size_t size = lua_rawlen(lua_, -1);
    for (std::size_t k = 1; k <= size; ++k) {
        lua_rawgeti(lua_, -1, static_cast<lua_Integer>(k));
        all.push_back(numbers_on_top(key, least, most));
        lua_pop(lua_, 1);
        total += all.back().size();
        if (total > max_numbers_in_rows) refuse(key, "shorter");
    }
    return all;
}

DVec3 Fields::vector(const char* key, DVec3 fallback, bool may_be_single) {
    const std::vector<double> v = numbers(key, 3, 3, may_be_single);
    return v.empty() ? fallback : DVec3{v[0], v[1], v[2]};
}

Vec4 Fields::color(const char* key, Vec4 fallback) {
    const std::vector<double> v = numbers(key, 3, 4);
    if (std::ranges::any_of(v, [](double share) { return share < 0 || share > 1; })) refuse(key, "numbers from 0 to 1");
    if (v.empty()) return fallback;
    const auto linear = [&](std::size_t k) { return srgb_to_linear(static_cast<float>(v[k])); };
    return {linear(0), linear(1), linear(2), v.size() == 4 ? static_cast<float>(v[3]) : 1};
}

std::uint32_t Fields::material(const char* key) {
    if (!push(key)) return none;
    if (handle_at(lua_, -1, HandleKind::material) == none) refuse(key, "made by material{}");
    return handle_at(lua_, -1, HandleKind::material);
}

std::vector<Property> Fields::properties(const char* key) {
    std::vector<Property> all;
    if (!push(key)) return all;
    if (!lua_istable(lua_, -1)) refuse(key, "a table");
    for (lua_pushnil(lua_); lua_next(lua_, -2) != 0; lua_pop(lua_, 2)) {
        if (lua_type(lua_, -2) != LUA_TSTRING || (lua_isstring(lua_, -1) == 0 && !lua_isboolean(lua_, -1)))
            refuse(key, "strings, numbers and booleans under names");
        const std::string name = lua_tostring(lua_, -2);
        all.push_back({to_utf8(name), to_utf8(luaL_tolstring(lua_, -1, nullptr))});
    }
    std::ranges::sort(all, {}, &Property::key);
    return all;
}

void Fields::for_each_table(const char* key, const std::function<void(Fields&)>& visit) {
    if (!push(key) || !lua_istable(lua_, -1)) refuse(key, "a list of tables");
    const int list = lua_gettop(lua_);
    for (std::size_t k = 1; k <= lua_rawlen(lua_, list); ++k) {
        lua_rawgeti(lua_, list, static_cast<lua_Integer>(k));
        Fields entry(lua_, -1, fmt::format("{}: entry {} of \"{}\"", call_, k, key));
        visit(entry);
        entry.finish();
        lua_settop(lua_, list);
    }
}

std::vector<std::uint32_t> Fields::children() {
    takes_children_ = true;
    std::vector<std::uint32_t> nodes;
    std::size_t budget = max_nodes;
    collect_nested(lua_, table_, nodes, 0, budget);
    return nodes;
}

void Fields::finish() {
    luaL_checkstack(lua_, 2, nullptr);
    std::set<std::string> unknown;
    for (lua_pushnil(lua_); lua_next(lua_, table_) != 0; lua_pop(lua_, 1)) {
        if (lua_type(lua_, -2) != LUA_TSTRING && !takes_children_) fail("{} takes only named fields", call_);
        if (lua_type(lua_, -2) == LUA_TSTRING && !asked_.contains(lua_tostring(lua_, -2)))
            unknown.emplace(lua_tostring(lua_, -2));
    }
    if (unknown.empty()) return;
    std::string known;
    for (const std::string& key : asked_) known += (known.empty() ? "" : ", ") + key;
    fail("{} has no field \"{}\"; it has {}", call_, *unknown.begin(), known);
}

}  // namespace leafbin
