// The order of the stages, which no other file knows. Each folder declares its entry points in its stage.h.
#include "compiler/pipeline.h"

#include "compiler/flatten/stage.h"
#include "compiler/import/stage.h"
#include "compiler/light/stage.h"
#include "compiler/lod/stage.h"
#include "compiler/pack/stage.h"
#include "compiler/surface/stage.h"
#include "compiler/textures/stage.h"
#include "compiler/tree/stage.h"
#include "compiler/write/stage.h"

namespace leafbin {
namespace {

// These run between flatten and write. A step that the options turn off returns at once.
constexpr std::array steps{
    decode_textures,      // Settles the alpha modes, which the packing depends on.
    mend_surfaces,        // From here on, triangles that touch share their points exactly.
    clip_to_cells,        //
    mend_after_clipping,  //
    seal_instances,       // Comes after clipping, whose new points on a seam the instances need too.
    build_tree,           // Sorts the static triangles by leaf.
    weld_vertices,        //
    light_surfaces,       // Splits vertices along the seams of the lightmaps.
    render_impostors,     //
    pack_triangles,       // From here on, triangles are indices in bins.
    simplify,             //
};

std::vector<std::byte> finish_level(LevelDraft draft, Context& context) {
    for (const auto step : steps) {
        step(draft, context);
        context.stop_if_strict();
        assert(broken_invariant(draft) == nullptr);
    }
    return write_level(std::move(draft), context);
}

// The finished file of each entry of Assets::nested, or nothing if no level has needed it yet.
using NestedFiles = std::vector<std::vector<std::byte>>;

// A scene that is nested in the model becomes a level of its own, embedded in this one.
LevelDraft start_level(const Model& model, const Assets& assets, std::span<const DetailArea> areas, NestedFiles& files,
                       Context& context) {
    LevelDraft draft = flatten(model, assets, areas, context);
    for (const std::uint32_t scene : draft.nested_scenes) {
        if (files[scene].empty())
            files[scene] = finish_level(start_level(assets.nested[scene], assets, {}, files, context), context);
        draft.embedded_levels.emplace_back(files[scene]);
    }
    return draft;
}

}  // namespace

std::vector<std::byte> run_pipeline(const CompileInput& input, Context& context) {
    Assets assets;
    Model model = import_inputs(input, assets, context);
    leave_out_hidden(model, assets, context);
    for (Model& nested : assets.nested) leave_out_hidden(nested, assets, context);
    warn_of_unused_patterns(model, assets, context);
    context.stop_if_strict();
    context.end_reading();
    check_limits(model, assets, context.options());
    NestedFiles files(assets.nested.size());
    LevelDraft draft = start_level(model, assets, input.detail_areas, files, context);
    // Nothing reads the source meshes any more, and freeing them lowers the peak of memory.
    assets.meshes = {};
    return finish_level(std::move(draft), context);
}

}  // namespace leafbin
