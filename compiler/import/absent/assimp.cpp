#include "compiler/import/import.h"
#include "compiler/support/absent/absent.h"
#include "compiler/support/text.h"

namespace leafbin {

void read_collada(Import& /*import*/, std::span<const std::byte> /*file*/) {
    refuse_absent_format("Collada", "LEAFBIN_ASSIMP");
}

void read_with_assimp(Import& import, std::span<const std::byte> /*file*/) {
    const std::string extension = lower_case(import.path.extension().string());
    if (extension == ".gltf" || extension == ".glb") refuse_absent_format("glTF 1", "LEAFBIN_ASSIMP");
    refuse_absent_format(extension.empty() ? "files with no extension" : extension + " files", "LEAFBIN_ASSIMP");
}

}  // namespace leafbin
