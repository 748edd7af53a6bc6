// Each file in a folder named "absent" takes the place of the readers that need one optional library. It refuses their
// formats by name, since leaving a texture or a mesh out would make the level depend on how Leafbin was built.
#pragma once

#include "compiler/support/failure.h"

namespace leafbin {

[[noreturn]] inline void refuse_absent_format(std::string_view format, std::string_view option) {
    fail("this build of Leafbin cannot read {}, because it was made with {} off", format, option);
}

}  // namespace leafbin
