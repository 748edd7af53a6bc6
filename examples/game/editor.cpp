// Compiles triangles from memory, with leafbin::compiler.
#include <leafbin/compiler.h>

#include <cstdio>

int main() {
    const leafbin::InputMesh shield{"shield", {{{-1, 0, 0}}, {{1, 0, 0}}, {{0, 3, 0}}}, {0, 1, 2}, {.name = "steel"}};
    const leafbin::Result<leafbin::CompiledLevel> compiled =
        leafbin::compile({.meshes = {shield}}, {.tree = leafbin::TreeKind::kd});
    const std::optional<leafbin::Error> error =
        compiled ? leafbin::write_file("shield.lfb", compiled->bytes) : compiled.error();
    if (error) std::fprintf(stderr, "editor: %s\n", error->message.c_str());
    return error ? 1 : 0;
}
