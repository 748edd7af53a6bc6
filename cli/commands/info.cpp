// leafbin info: prints a level's counts and sizes.
#include "cli/inspect/info.h"

#include "cli/commands/commands.h"

namespace leafbin {

int run_info(const Arguments& arguments) {
    const Level level = expect(Level::open(arguments.level));
    put(arguments.json ? info_as_json(level) : info_as_text(level));
    return exit_done;
}

}  // namespace leafbin
