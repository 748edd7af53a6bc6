#include "compiler/import/stage.h"

#include "compiler/import/import.h"
#include "compiler/import/lua/script.h"
#include "compiler/support/text.h"

namespace leafbin {

Model import_inputs(const CompileInput& input, Assets& assets, Context& context) {
    context.begin_stage("import");
    Files files(context);
    const Units units{context.options().scale, context.options().up};
    Model all;
    for (const Path& path : input.files) {
        const bool is_script = lower_case(path.extension().string()) == ".lua";
        all.add_copy(
            is_script ? run_script(path, assets, files, context) : import_model(path, units, assets, files, context),
            none);
    }
    for (const InputMesh& mesh : input.meshes) all.add_copy(import_mesh(mesh, assets, files, context), none);
    return all;
}

}  // namespace leafbin
