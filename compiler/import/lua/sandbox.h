// A Lua state that cannot reach the system, run for ever, or give different results on different runs.
#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

struct lua_State;

namespace leafbin {

class Sandbox {
public:
    /// Takes its arguments from the stack and returns how many results it pushed. It may throw a Failure.
    using Function = std::function<int(lua_State*)>;

    Sandbox();
    Sandbox(const Sandbox&) = delete;
    Sandbox& operator=(const Sandbox&) = delete;
    ~Sandbox();

    void define(const char* name, Function function);
    /// Fails with the file, line and cause of any error.
    void run(std::string_view source, const std::string& file);
    /// Counts memory that a function keeps outside Lua against the script's limit.
    void charge(std::size_t bytes);

    /// Pushes a script as a function. Bytecode is refused.
    static void load(lua_State* lua, std::string_view source, const std::string& file);
    /// The script whose code made the running call.
    static std::string calling_file(lua_State* lua);

private:
    struct Meter;
    std::unique_ptr<Meter> meter_;
    lua_State* lua_;
    /// Lua holds pointers to these, which a deque keeps valid as it grows.
    std::deque<Function> functions_;
};

}  // namespace leafbin
