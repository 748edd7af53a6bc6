// Most of what Assimp logs is harmless, and the rest is in the words of its own code. The table here covers every
// message of its Collada reader in version 5.2.5. Any other message that sounds like a loss is quoted as it is.
#include "compiler/import/assimp/complaints.h"

#include "compiler/support/text.h"

namespace leafbin {
namespace {

constexpr std::size_t max_quoted = 5;

struct Meaning {
    /// A part of the message, in lower case.
    std::string_view sign;
    /// What was lost, for Import::drop(), or nothing.
    std::string_view loss;
};

constexpr std::array<Meaning, 29> meanings{{
    {"reference to instanced node", "instances of nodes that are not in the file; export the scene as one file"},
    {"unresolved reference format", "instances of nodes that are not in the file; export the scene as one file"},
    {"unable to find geometry", "instances of meshes that are not in the file; export the scene as one file"},
    {"unable to find light", "instances of lights that are not in the file"},
    {"unable to find camera", "instances of cameras that are not in the file"},
    {"no material specified for subgroup <>", ""},
    {"no material specified for subgroup", "materials that a mesh names but its node does not bind; assign them again"},
    {"unknown anim subelement", "keys of single matrix entries or other unknown targets; bake the animation"},
    {"unable to resolve effect texture", ""},
    {"unsupported maya texture blend", "layers of textures; bake them into one"},
    {"expected different index count", "indices that make no whole face"},
    {"just one vertex", "further layers of normals; keep one on each mesh"},
    {"too many texture coordinate sets", "sets of texture coordinates after the second"},
    {"too many vertex color sets", "sets of vertex colours after the first"},
    {"unknown vertex input type", "vertex attributes of unknown kinds"},
    {"vertex input type is empty", "vertex attributes of unknown kinds"},
    {"unexpected effect input mapping", ""},
    {"orthographic cameras are not supported", ""},
    {"could not find corresponding node for joint", ""},
    {"found empty animation channel", ""},
    {"unable to determine uv channel", ""},
    {"unrecognized shading mode", ""},
    {"texture format hint", ""},
    {"unknown image file format", ""},
    {"unsupported <bind> element", ""},
    // The first of these is logged for every key that has no such settings. The rest concern cameras and lights.
    {"3ds: skipping tcb animation info", ""},
    {"3ds: skipping fov animation track", ""},
    {"3ds: ignoring roll track", ""},
    {"3ds: unable to read proper camera look-at vector", ""},
}};

bool has_any(std::string_view text, std::initializer_list<std::string_view> signs) {
    return std::ranges::any_of(signs, [&](std::string_view sign) { return text.find(sign) != std::string_view::npos; });
}

}  // namespace

void report_complaints(Import& import, std::span<const Complaint> complaints) {
    std::size_t quoted = 0;
    for (const Complaint& complaint : complaints) {
        const std::string text = lower_case(complaint.text);
        const auto meaning = std::ranges::find_if(meanings, [&](const Meaning& m) { return has_any(text, {m.sign}); });
        if (meaning != meanings.end() && !meaning->loss.empty()) import.drop(std::string(meaning->loss));
        if (meaning != meanings.end()) continue;
        if (has_any(text, {"unexpected eof", "unexpected end of file", "in the header is incorrect"}) &&
            (complaint.is_error || has_any(text, {"unexpected e", "skip"})))
            fail("the file is cut short: {}", complaint.text);
        const bool is_loss =
            complaint.is_error || has_any(text, {"skip", "ignor", "out of range", "overflow", "unsupported",
                                                 "not supported", "unexpected e", "failed", "unable"});
        if (!is_loss) continue;
        if (quoted < max_quoted) import.warn("Assimp says: " + complaint.text);
        ++quoted;
    }
    if (quoted > max_quoted) import.warn(fmt::format("Assimp has {} more complaints", quoted - max_quoted));
}

}  // namespace leafbin
