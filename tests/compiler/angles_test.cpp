// The compiler's own trigonometry, beside the C library's.
#include "compiler/support/angles.h"

#include <gtest/gtest.h>

namespace leafbin::test {
namespace {

TEST(Angles, TheTangentAndItsInverseAgreeWithTheCLibrary) {
    for (int step = -150; step <= 150; ++step) {
        const double radians = step / 100.0;
        EXPECT_NEAR(tan_radians(radians), std::tan(radians), 1e-12);
        EXPECT_NEAR(atan_radians(std::tan(radians)), radians, 1e-14);
    }
    EXPECT_EQ(atan_radians(INFINITY), std::numbers::pi / 2);
}

}  // namespace
}  // namespace leafbin::test
