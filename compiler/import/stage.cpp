// Reads every input, and the sky, into one model.
#include "compiler/import/stage.h"

#include "compiler/import/import.h"
#include "compiler/import/lua/script.h"
#include "compiler/support/text.h"
#include "schemas/records.h"

namespace leafbin {

namespace {

Sky sky_of(const CompileOptions& options, Files& files) {
    Sky sky{.color = options.sky};
    if (options.sky_image.empty()) return sky;
    const MappedFile file = files.read(options.sky_image);
    std::optional<HdrImage> image;
    try {
        image = decode_hdr_image(file.bytes);
    } catch (const Failure& failure) {
        fail("{}: {}", options.sky_image.string(), failure.what());
    }
    if (!image)
        fail("{}: it is damaged, or is not a {} image of at most {} a side", options.sky_image.string(), image_formats,
             max_texture_size);
    sky.image = *image;
    return sky;
}

}  // namespace

Model import_inputs(const CompileInput& input, Assets& assets, Context& context) {
    context.begin_stage("import");
    Files files(context);
    const Units units{context.options().scale, context.options().up};
    Model all;
    assets.sky = sky_of(context.options(), files);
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
