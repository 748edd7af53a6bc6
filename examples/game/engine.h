// What an engine already has: a window with an OpenGL context, and a player.
#pragma once

#include <leafbin/math.h>

#include <cstdint>

class Engine {
public:
    Engine();

    /// Clears the picture. False when the game is over.
    bool next_frame();
    void report(const char* problem);
    int exit_code() const;

    leafbin::Vec3 eye{0, 1.7F, 6};
    leafbin::Vec3 target{0, 1, 0};
    std::uint32_t width = 320;
    std::uint32_t height = 180;

private:
    int frames_ = 0;
    bool failed_ = false;
};

void play(Engine& engine, const char* level_file);
