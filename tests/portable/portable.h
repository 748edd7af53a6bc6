// What the tests that run on every platform share. They run in the folder test_data.
#pragma once

#include <gtest/gtest.h>

#include "leafbin/view.h"

namespace leafbin::test {

/// The program's own arguments, as start_program() gave them.
inline std::vector<std::string> arguments;

/// The projection is written out, because perspective() needs a tangent, which could round differently on each
/// platform.
inline Camera camera_from(Vec3 eye, Vec3 target) {
    const Mat4 lens{{1, 0, 0, 0, 0, 1.75F, 0, 0, 0, 0, -1, -1, 0, 0, -0.25F, 0}};
    return {lens * look_at(eye, target), 640, 360};
}

}  // namespace leafbin::test
