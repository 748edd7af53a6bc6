// Starts as Leafbin's programs do, so that a test can see the arguments that they would get.
#include "compiler/support/os.h"
#include "tests/portable/portable.h"

int main(int argc, char** argv) {
    leafbin::test::arguments = leafbin::start_program(argc, argv);
    testing::InitGoogleTest(&argc, argv);
    return RUN_ALL_TESTS();
}
