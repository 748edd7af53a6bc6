#include "compiler/core/options.h"
#include "compiler/core/parallel.h"
#include "compiler/core/text.h"
#include "compiler/flatten/roles.h"
#include "compiler/import/import.h"
#include "compiler/pipeline.h"
#include "compiler/script/script.h"
#include "schemas/records.h"

namespace leafbin {
namespace {

Model import_all(const CompileInput& input, Assets& assets, Context& context) {
    context.begin_stage("import");
    Files files(context);
    Model all;
    for (const Path& path : input.files) {
        const bool is_script = lower_case(path.extension().string()) == ".lua";
        all.add_copy(is_script
                         ? run_script(path, assets, files, context)
                         : import_model(path, {context.options().scale, context.options().up}, assets, files, context),
                     none);
    }
    for (const InputMesh& mesh : input.meshes) all.add_copy(import_mesh(mesh, assets, files, context), none);
    warn_of_unused_patterns(all, assets, context);
    return all;
}

// The scenes nested in a model become levels inside its level.
std::vector<std::byte> compile_model(const Model& model, Assets& assets, std::span<const DetailArea> areas,
                                     std::uint32_t nesting, Context& context) {
    if (nesting > max_level_nesting) fail("scenes are nested past the limit of {} deep", max_level_nesting);
    context.begin_stage("flatten");
    Flat flat = flatten(model, assets, areas, context.options());
    std::vector<std::vector<std::byte>> embedded;
    std::map<std::uint32_t, std::uint32_t> embedded_as;
    for (NodeDesc& node : flat.nodes) {
        if (node.level.embedded == none) continue;
        const auto [entry, is_new] = embedded_as.try_emplace(node.level.embedded, count_of(embedded));
        if (is_new)
            embedded.push_back(compile_model(assets.nested[node.level.embedded], assets, {}, nesting + 1, context));
        node.level.embedded = entry->second;
    }
    if (nesting == 0) assets.meshes = {};
    return build_level(std::move(flat), assets.images, std::move(embedded), context);
}

std::string name_of(const CompileInput& input) {
    std::string names;
    for (const Path& path : input.files) names += (names.empty() ? "" : ", ") + path.string();
    return names.empty() ? "the input" : names;
}

}  // namespace

Result<CompiledLevel> compile(const CompileInput& input, const CompileOptions& options, const CompileEvents& events) {
    if (const std::optional<Error> error = check_options(options)) return *error;
    if (input.files.empty() && input.meshes.empty() && input.detail_areas.empty())
        return Error{ErrorCode::bad_usage, "there is nothing to compile"};
    Context context(options, events);
    std::vector<std::byte> bytes;
    // Readers name their own file; later stages cannot tell which it was.
    std::string blamed;
    try {
        with_threads(options.threads, [&] {
            Assets assets;
            const Model model = import_all(input, assets, context);
            context.stop_if_strict();
            blamed = name_of(input) + ": ";
            bytes = compile_model(model, assets, input.detail_areas, 0, context);
        });
    } catch (const Failure& failure) {
        const std::string_view message = failure.what();
        return Error{ErrorCode::bad_input, (message.starts_with(blamed) ? "" : blamed) + failure.what()};
    } catch (const std::bad_alloc&) {
        return Error{ErrorCode::bad_input, name_of(input) + ": out of memory"};
    }
    return context.finish(std::move(bytes));
}

}  // namespace leafbin
