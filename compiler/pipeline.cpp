// The order of the stages, which no other file knows. Each folder declares its entry points in its stage.h.
#include "compiler/pipeline.h"

#include "every_stage.h"

namespace leafbin {
namespace {

// These run between flatten and write. A step that the options turn off returns at once.
constexpr std::array steps{
    decode_textures,      // Settles the alpha modes, which the occluders and the packing depend on.
    mend_surfaces,        // From here on, triangles that touch share their points exactly.
    clip_to_cells,        //
    mend_after_clipping,  //
    build_tree,           // Sorts the static triangles by leaf.
    weld_vertices,        //
    pick_occluders,       //
    bake_impostors,       //
    snap_impostor_cards,  //
    pack_triangles,       // From here on, triangles are indices in bins.
    simplify_tree,        //
    simplify_meshes,      //
};

// A scene that is nested in the model becomes a level of its own, embedded in this one.
std::vector<std::byte> build_level(const Model& model, Assets& assets, std::span<const DetailArea> areas,
                                   std::uint32_t nesting, Context& context) {
    LevelDraft draft = flatten(model, assets, areas, nesting, context);
    for (const std::uint32_t scene : draft.nested_scenes)
        draft.embedded_levels.push_back(build_level(assets.nested[scene], assets, {}, nesting + 1, context));
    // The outermost level is the last to read the source meshes, and freeing them lowers the peak of memory.
    if (nesting == 0) assets.meshes = {};
    for (const auto step : steps) {
        step(draft, context);
        context.stop_if_strict();
        assert(broken_invariant(draft) == nullptr);
    }
    return write_level(std::move(draft), context);
}

}  // namespace

std::vector<std::byte> run_pipeline(const CompileInput& input, Context& context) {
    Assets assets;
    const Model model = import_inputs(input, assets, context);
    warn_of_unused_patterns(model, assets, context);
    context.stop_if_strict();
    context.end_reading();
    return build_level(model, assets, input.detail_areas, 0, context);
}

}  // namespace leafbin
