// leafbin export: writes a level, or what one view draws of it, as binary glTF.
#include "cli/commands/commands.h"
#include "cli/inspect/export_glb.h"

namespace leafbin {

int run_export(const Arguments& arguments) {
    const Level level = expect(Level::open(arguments.level));
    // A server's level draws nothing, but its surface is still worth looking at.
    const bool takes_all = !level.has_render_data() && !arguments.view;
    const Gathered gathered = takes_all ? gather_all(level) : gather_drawn(level, arguments.view, arguments.camera);
    save_output(arguments, export_glb(gathered, level.origin()));
    return exit_done;
}

}  // namespace leafbin
