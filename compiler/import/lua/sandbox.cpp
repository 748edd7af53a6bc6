// Limits a script's memory with a Lua allocator and its time with a count hook, and gives each error a file and a line.
// prelude.lua removes or replaces the parts of Lua's library that would get round those limits.
#include "compiler/import/lua/sandbox.h"

#include <cassert>
#include <cstdlib>
#include <exception>
#include <lua.hpp>

#include "compiler/support/failure.h"
#include "compiler/support/text.h"
#include "embedded/lua_prelude.h"

namespace leafbin {
namespace {

constexpr std::uint64_t max_instructions = 200'000'000;
// The most bytes that a script may hold, inside Lua and outside it.
constexpr std::size_t max_memory = std::size_t{512} << 20U;
// The count hook runs once in this many instructions.
constexpr int instructions_per_check = 1000;
// A single instruction can copy a huge string, so allocating memory counts toward the limit on work too.
constexpr std::size_t bytes_per_instruction = 32;

// The innermost frame that is a user's script, and not the prelude or a function of ours.
bool find_script_frame(lua_State* lua, lua_Debug& frame) {
    for (int depth = 0; lua_getstack(lua, depth, &frame) != 0; ++depth) {
        if (lua_getinfo(lua, "Sl", &frame) != 0 && frame.source[0] == '@') return true;
    }
    return false;
}

// Lua starts most messages with a place of its own, which may be shortened or in the prelude.
std::string_view without_place(std::string_view message) {
    for (std::size_t colon = message.find(':'); colon != std::string_view::npos; colon = message.find(':', colon + 1)) {
        const std::size_t end = message.find_first_not_of("0123456789", colon + 1);
        const std::string_view file = message.substr(0, colon);
        const bool is_script = file == "prelude" || lower_case(file).ends_with(".lua");
        if (is_script && end != std::string_view::npos && end > colon + 1 && message.substr(end).starts_with(": "))
            return message.substr(end + 2);
    }
    return message;
}

}  // namespace

struct Sandbox::Meter {
    std::size_t memory = 0;
    std::uint64_t instructions = 0;
    /// Set if the process itself ran out of memory in one of our functions, which is no fault of the script's.
    std::exception_ptr lack_of_memory;

    static Meter& of(lua_State* lua) {
        void* self = nullptr;
        lua_getallocf(lua, &self);
        return *static_cast<Meter*>(self);
    }

    static int call_function(lua_State* lua) {
        try {
            return (*static_cast<Function*>(lua_touserdata(lua, lua_upvalueindex(1))))(lua);
        } catch (const std::bad_alloc&) {
            of(lua).lack_of_memory = std::current_exception();
            lua_pushnil(lua);
        } catch (const std::exception& error) {
            // Lua's own file and line are removed only from the front. One further in, such as an included file's, is
            // part of the message.
            lua_pushfstring(lua, "prelude:0: %s", error.what());
        }
        return lua_error(lua);
    }

    static void* allocate(void* self, void* block, std::size_t old_size, std::size_t size) {
        Meter& meter = *static_cast<Meter*>(self);
        // For a new block, Lua passes the kind of object in place of a size.
        if (block == nullptr) old_size = 0;
        assert(old_size <= meter.memory);
        if (size > old_size && size - old_size > max_memory - std::min(meter.memory, max_memory)) return nullptr;
        // The hook does not run inside a library function, so one that keeps allocating is stopped here.
        if (size > old_size && meter.instructions > 2 * max_instructions) return nullptr;
        meter.memory += size - old_size;
        meter.instructions += size / bytes_per_instruction;
        if (size > 0) return std::realloc(block, size);
        std::free(block);
        return nullptr;
    }

    // Past the limit every instruction fails, so pcall cannot carry on.
    static void check(lua_State* lua, lua_Debug* /*frame*/) {
        Meter& meter = of(lua);
        meter.instructions += instructions_per_check;
        if (meter.instructions <= max_instructions) return;
        lua_sethook(lua, check, LUA_MASKCOUNT, 1);
        lua_pushnil(lua);
        lua_error(lua);
    }
};

Sandbox::Sandbox() : meter_(std::make_unique<Meter>()), lua_(lua_newstate(Meter::allocate, meter_.get())) {
    if (lua_ == nullptr) throw std::bad_alloc();
    for (const luaL_Reg library : {luaL_Reg{LUA_GNAME, luaopen_base},
                                   {LUA_MATHLIBNAME, luaopen_math},
                                   {LUA_STRLIBNAME, luaopen_string},
                                   {LUA_TABLIBNAME, luaopen_table},
                                   {LUA_UTF8LIBNAME, luaopen_utf8}}) {
        luaL_requiref(lua_, library.name, library.func, 1);
    }
    lua_settop(lua_, 0);
    [[maybe_unused]] const int status =
        luaL_loadbufferx(lua_, embedded::lua_prelude.data(), embedded::lua_prelude.size(), "=prelude", "t");
    assert(status != LUA_ERRSYNTAX);
    lua_call(lua_, 0, 0);
}

Sandbox::~Sandbox() {
    lua_close(lua_);
}

void Sandbox::define(const char* name, Function function) {
    lua_pushlightuserdata(lua_, &functions_.emplace_back(std::move(function)));
    lua_pushcclosure(lua_, Meter::call_function, 1);
    lua_setglobal(lua_, name);
}

void Sandbox::charge(std::size_t bytes) {
    meter_->memory += bytes;
    if (meter_->memory > max_memory) fail("the script is past its limit of {} MiB of memory", max_memory >> 20U);
}

void Sandbox::load(lua_State* lua, std::string_view source, const std::string& file) {
    std::string converted;
    source = decode_text(source, converted);
    if (source.starts_with(LUA_SIGNATURE)) fail("{}: scripts must be text, not bytecode", file);
    if (luaL_loadbufferx(lua, source.data(), source.size(), ("@" + file).c_str(), "t") == LUA_OK) return;
    const std::string_view message = lua_tostring(lua, -1);
    const std::string_view cause = without_place(message);
    const std::string_view place = message.substr(0, message.size() - cause.size());
    fail("{}{}{}", file, place.empty() ? ": " : place.substr(place.rfind(':', place.size() - 3)), cause);
}

std::string Sandbox::calling_file(lua_State* lua) {
    lua_Debug frame{};
    return find_script_frame(lua, frame) ? frame.source + 1 : "";
}

void Sandbox::run(std::string_view source, const std::string& file) {
    // The script runs as a coroutine, because a coroutine's stack survives a failure. That lets even "out of memory"
    // have a line number.
    lua_State* thread = lua_newthread(lua_);
    load(thread, source, file);
    lua_sethook(thread, Meter::check, LUA_MASKCOUNT, instructions_per_check);
    int results = 0;
    const int status = lua_resume(thread, nullptr, 0, &results);
    if (meter_->lack_of_memory) std::rethrow_exception(meter_->lack_of_memory);
    if (status == LUA_OK) return;

    std::string cause(lua_type(thread, -1) == LUA_TSTRING ? without_place(lua_tostring(thread, -1))
                                                          : "the script raised an error that is not text");
    if (meter_->instructions > max_instructions) {
        cause = fmt::format("the script is past its limit of {} instructions: is a loop endless?", max_instructions);
    } else if (status == LUA_ERRMEM) {
        cause = fmt::format("the script is past its limit of {} MiB of memory", max_memory >> 20U);
    }
    lua_Debug frame{};
    if (find_script_frame(thread, frame)) fail("{}:{}: {}", frame.source + 1, frame.currentline, cause);
    fail("{}: {}", file, cause);
}

}  // namespace leafbin
