// Assimp has one convention for cameras and lights, which several of its readers do not keep to. This puts
// right what version 5.2.5 gives for each format, and says where too little is left to do that.
#pragma once

#include <set>

#include "compiler/import/import.h"

struct aiScene;
struct aiCamera;
struct aiLight;

namespace leafbin {

class AssimpQuirks {
public:
    /// `file` is the scene's own file. It must outlive this.
    AssimpQuirks(Import& import, const aiScene& scene, std::span<const std::byte> file);

    /// Afterwards the camera's field of view is the whole horizontal angle. Returns false, with a warning, if the
    /// camera must be left out.
    bool mend(aiCamera& camera);
    /// The same for each light in turn. Afterwards a spot's angles are across its whole cone.
    bool mend(aiLight& light);

private:
    bool is(std::initializer_list<std::string_view> extensions) const;
    bool leave_out(std::string_view what);
    bool mend_lightwave_type(aiLight& light);
    void mend_ase_settings(aiLight& light);
    void mend_nff_color(aiLight& light);
    void mend_cone(aiLight& spot) const;

    Import& import_;
    const aiScene& scene_;
    std::string extension_;
    /// The file as UTF-8, if it was in another encoding.
    std::string converted_;
    /// The part of the file's text that follows the lights that have been mended.
    std::string_view text_;
    std::set<std::string> light_names_;
};

}  // namespace leafbin
