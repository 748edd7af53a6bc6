// leafbin report: writes a page of plans and sizes.
#include "cli/inspect/report.h"

#include "cli/commands/commands.h"

namespace leafbin {

int run_report(const Arguments& arguments) {
    const std::string page = report_as_html(expect(Level::open(arguments.level)));
    save_output(arguments, std::as_bytes(std::span(page)));
    return exit_done;
}

}  // namespace leafbin
