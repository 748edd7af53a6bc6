// Reading one scene file. Every reader hands what it finds to an Import, which checks it.
#pragma once

#include "compiler/import/files.h"
#include "compiler/model/source_scene.h"

namespace leafbin {

/// What a file says about its space, or what overrides that.
struct Units {
    /// Metres in a unit, or 0 for as stated.
    double scale = 0;
    UpAxis up = UpAxis::from_file;
    friend bool operator<(const Units& a, const Units& b) {
        return std::pair(a.scale, a.up) < std::pair(b.scale, b.up);
    }
};

/// The state of reading one file. Its functions throw a Failure for anything that makes the file unusable.
class Import {
public:
    Import(Path file, Assets& into, Files& through, Context& context);

    const Path path;
    Assets& assets;
    Files& files;
    /// Node 0 is the root, which finish() gives the conversion to metres and Y up.
    Model model;
    double stated_scale = 1;
    /// What replaces the stated units.
    Units wanted_units;
    Affine stated_axes;

    const CompileOptions& options() const { return context_.options(); }
    void warn(std::string_view text);
    /// Counts things that a level cannot hold, so that one warning at the end can list them. `what` is their name in
    /// the plural.
    void drop(const std::string& what, std::size_t count = 1);

    /// Adds to a count of the summary, for what is left out on purpose.
    void count(std::string_view what, std::size_t amount) { context_.count(what, amount); }

    void note_leak(std::vector<DVec3> way_out) { context_.note_leak(path, std::move(way_out)); }

    /// Keeps the properties of the whole scene, if there are any, on a marker of their own.
    void add_scene_properties(const std::string& scene_name, std::vector<Property> properties);
    /// Checks the indices, and drops triangles that are not finite. Adds the mesh to the node unless it is empty.
    void add_mesh(SourceMesh mesh, std::vector<std::uint32_t>& node_meshes);
    /// Returns the material's index in the assets. Its name is made UTF-8 and its factors are clamped. Fails if a
    /// number is not finite.
    std::uint32_t add_material(SourceMaterial source);
    std::uint32_t default_material();
    /// These two return the image's index in the assets. If it is missing or is not an image, they warn and return
    /// `none`.
    std::uint32_t find_image(std::string_view reference, const Path& folder);
    std::uint32_t add_image(const std::string& name, std::span<const std::byte> file);

    /// Returns the conversion to metres and Y up, for a reader that applies it itself. finish() then does not.
    Affine take_conversion(Units usual);
    /// Reads another scene, for this one to place.
    Model read_nested(const Path& scene, Units units);

    void warn_of_dropped();
    Model finish();

private:
    std::string list_dropped() const;

    Context& context_;
    std::map<std::string, std::size_t> dropped_;
};

/// Adds those of the properties whose keys `to` does not have yet.
void add_missing_properties(std::span<const Property> properties, std::vector<Property>& to);

/// Reads a scene of any format. A failure names the file.
Model import_model(const Path& path, Units units, Assets& assets, Files& files, Context& context);
Model import_mesh(const InputMesh& input, Assets& assets, Files& files, Context& context);

/// Each of these reads one format into `import`.
void read_obj(Import& import, std::span<const std::byte> file);
void read_ply(Import& import, std::span<const std::byte> file);
void read_stl(Import& import, std::span<const std::byte> file);
/// Returns false, having read nothing, for glTF 1, which is left to Assimp.
bool read_gltf(Import& import, std::span<const std::byte> file);
void read_fbx(Import& import, std::span<const std::byte> file);
void read_collada(Import& import, std::span<const std::byte> file);
void read_map(Import& import, std::span<const std::byte> file);
void read_with_assimp(Import& import, std::span<const std::byte> file);

}  // namespace leafbin
