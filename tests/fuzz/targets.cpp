#include "tests/fuzz/targets.h"

#include <cstdlib>

#include "compiler/import/assimp/cameras_and_lights_3ds.h"
#include "compiler/import/collada/parts.h"
#include "compiler/import/map/shaders.h"
#include "compiler/import/map/wad.h"
#include "compiler/support/image_formats/bc7.h"
#include "compiler/support/image_formats/gpu_image.h"
#include "compiler/support/image_formats/readers.h"
#include "runtime/level/header.h"
#include "schemas/records.h"
#include "tests/support/exercise.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

std::span<const std::byte> as_file(std::string_view input) {
    return std::as_bytes(std::span(input));
}

void abort_unless(bool holds) {
    if (!holds) std::abort();
}

const Scratch& fuzz_folder() {
    static const Scratch folder;
    return folder;
}

// The loader, through to culling and queries.
bool fuzz_level(std::string_view input) {
    std::vector<std::byte> bytes(as_file(input).begin(), as_file(input).end());
    // An attacker can make the checksum right, so the fuzzer gets that for free.
    seal(bytes);
    const Result<Level> level = Level::borrow(bytes);
    if (level) exercise(*level);
    return static_cast<bool>(level);
}

// A reader of scenes, and every stage after it. Whatever compiles must load.
bool fuzz_scene(const char* name, std::string_view input) {
    const Result<CompiledLevel> compiled =
        compile({{fuzz_folder().write(name, input)}}, {.root = fuzz_folder() / "", .threads = 1});
    abort_unless(!compiled || Level::borrow(compiled->bytes));
    return static_cast<bool>(compiled);
}

// An OBJ file's MTL follows it, after a form feed.
bool fuzz_obj(std::string_view input) {
    const std::size_t end = std::min(input.find('\f'), input.size());
    fuzz_folder().write("a.mtl", input.substr(end));
    return fuzz_scene("a.obj", input.substr(0, end));
}

// Runs one part of a reader by itself. That keeps Assimp, which crashes on damaged files, out of the fuzzing.
template <class Read>
bool fuzz_part(Read read) {
    const CompileOptions options{.root = fuzz_folder() / ""};
    bool has_warned = false;
    const CompileEvents events{.on_warning = [&](std::string_view /*text*/) { has_warned = true; }};
    Context context(options, events);
    Files files(context);
    Assets assets;
    Import import(fuzz_folder() / "scene", assets, files, context);
    try {
        read(import);
    } catch (const Failure&) {
        return false;
    }
    return !has_warned;
}

bool fuzz_collada(std::string_view input) {
    return fuzz_part([&](Import& import) {
        pugi::xml_document xml;
        if (!xml.load_buffer(input.data(), input.size())) fail("it is not XML");
        const XmlNode root = xml.child("COLLADA");
        mend_collada(import, root, XmlIndex(root));
        for (const XmlNode camera : all_named(root, "camera")) lens_of_collada(camera, 1);
        for (const XmlNode light : all_named(root, "light")) light_of_collada(light, Exporter::blender);
    });
}

bool fuzz_3ds(std::string_view input) {
    return fuzz_part([&](Import& import) {
        const CamerasAndLights3ds found = read_3ds_cameras_and_lights(import, as_file(input));
        if (found.cameras.empty() && found.lights.empty()) fail("it has no camera or light");
    });
}

bool fuzz_shader(std::string_view input) {
    return fuzz_part([&](Import& import) {
        const Path folder = fuzz_folder().write("scripts/a.shader", input).parent_path();
        read_shaders(import, {&folder, 1});
    });
}

bool is_whole(const Image& image) {
    return image.pixels.size() == std::size_t{image.width} * image.height;
}

// The seeds' textures have these names.
bool fuzz_wad(std::string_view input) {
    return fuzz_part([&](Import& /*import*/) {
        const Wad wad(MappedFile{.bytes = as_file(input)});
        const std::array<std::byte, Wad::palette_size> palette{};
        for (const char* name : {"wall", "{bars"}) {
            if (wad.has(name)) abort_unless(is_whole(wad.read(name, palette, name[0] == '{')));
        }
    });
}

// DDS and KTX2, which the signature tells apart. The compiler checks an image's size before it decodes it.
bool fuzz_gpu_image(std::string_view input) {
    const std::optional<GpuImage> gpu = open_gpu_image(as_file(input));
    if (!gpu || std::max(gpu->width, gpu->height) > max_texture_size) return false;
    for (std::size_t mip = 1; mip < gpu->mips.size(); ++mip) gpu->unpacked_mip(mip);
    const std::optional<Image> image = gpu->decode();
    abort_unless(!image || is_whole(*image));
    return image.has_value();
}

bool fuzz_bc7(std::string_view input) {
    constexpr std::size_t block_size = 16;
    if (input.size() < block_size) return false;
    return decode_bc7_block(as_file(input).first<block_size>()) != std::array<Rgba8, 16>{};
}

bool fuzz_pnm(std::string_view input) {
    const std::optional<Image> image = read_pnm(as_file(input), ImagePart::pixels);
    abort_unless(!image || is_whole(*image));
    return image.has_value();
}

constexpr std::array<FuzzTarget, 16> targets{{
    {"3ds", fuzz_3ds},
    {"bc7", fuzz_bc7},
    {"collada", fuzz_collada},
    {"dds", fuzz_gpu_image},
    {"fbx", [](std::string_view input) { return fuzz_scene("a.fbx", input); }},
    {"gltf", [](std::string_view input) { return fuzz_scene("a.gltf", input); }},
    {"ktx2", fuzz_gpu_image},
    {"level", fuzz_level},
    {"lua", [](std::string_view input) { return fuzz_scene("a.lua", input); }},
    {"map", [](std::string_view input) { return fuzz_scene("a.map", input); }},
    {"obj", fuzz_obj},
    {"ply", [](std::string_view input) { return fuzz_scene("a.ply", input); }},
    {"pnm", fuzz_pnm},
    {"shader", fuzz_shader},
    {"stl", [](std::string_view input) { return fuzz_scene("a.stl", input); }},
    {"wad", fuzz_wad},
}};

}  // namespace

std::span<const FuzzTarget> fuzz_targets() {
    return targets;
}

}  // namespace leafbin::test
