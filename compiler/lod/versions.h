// Makes ever coarser versions of some triangles, and keeps those that are worth storing.
#pragma once

#include <functional>

#include "compiler/lod/simplifier/working_mesh.h"
#include "compiler/model/draft.h"

namespace leafbin {

/// The error of every version of a whole level or mesh is less than this share of its diagonal.
inline constexpr float most_error_share = 0.25F;

/// Multiplying an error by this gives one that is safely larger, yet short of the next step of error.
inline constexpr float just_above = 1.01F;

/// One simplified copy of a subtree or a mesh.
struct Version {
    /// Marks a vertex index that refers to `new_vertices`.
    static constexpr std::uint32_t new_vertex_flag = 0x8000'0000U;

    struct Face {
        /// Indices into the soup's vertices or, with `new_vertex_flag`, into `new_vertices`.
        std::array<std::uint32_t, 3> vertices{};
        std::uint32_t material = 0;
    };

    /// An estimate of how different the version looks from full detail, as a distance in the units of the positions.
    float error = 0;
    /// The triangles, sorted by material.
    std::vector<Face> faces;
    /// The vertices that the simplifier made or moved, which are not in the soup.
    std::vector<Vertex> new_vertices;
    /// True if the version includes the blended triangles. Otherwise those are drawn with it at full detail.
    bool has_blended = false;
};

/// Triangles that have been simplified up to some error, and can be simplified further.
struct SimplifiedMesh {
    WorkingMesh mesh;
    /// The error that the mesh has reached.
    float error = 0;
    /// How many triangles are drawn for the mesh with the coarsest versions that have been kept so far. The mesh itself
    /// may have fewer, because a step that saves too little is not kept.
    std::size_t stored_triangles = 0;
    /// How many stored triangles of full detail the mesh stands for. Copies of instanced meshes count for none.
    double full_triangles = 0;
};

enum class Blending { unblended, blended };

class VersionMaker {
public:
    explicit VersionMaker(const LevelDraft& draft);

    /// Adds to `simplified` those of the soup's triangles that are drawn and have this kind of material.
    void add_triangles(Slice triangles, Blending wanted, SimplifiedMesh& simplified) const;
    bool is_blended(std::uint32_t material) const { return draft_.materials[material].alpha == AlphaMode::blend; }

    /// Simplifies the mesh further, and returns the versions that are worth storing, finest first. Their errors are at
    /// least `least` and less than `most`. `bounds` and is_locked() are as for the Simplifier.
    std::vector<Version> coarsen(SimplifiedMesh& simplified, float least, float most, const Box& bounds,
                                 const std::function<bool(std::uint32_t)>& is_locked) const;

private:
    const LevelDraft& draft_;
    /// For each material, the attributes that make a difference to how it looks.
    std::vector<AttributeSet> shown_;
    /// For each triangle of the soup, the result of find_clearances().
    std::vector<float> clearances_;
    /// A version is kept if it has at most this share of the triangles of the one before.
    double worthwhile_share_ = 0;
};

}  // namespace leafbin
