// Makes ever coarser versions of some triangles, and keeps those that are worth storing.
#pragma once

#include <functional>

#include "compiler/lod/simplifier/working_mesh.h"
#include "compiler/model/draft.h"

namespace leafbin {

/// The coarsest version of a whole level or mesh has at most this share of its size as its error.
inline constexpr float most_error_share = 0.25F;

struct Version {
    float error = 0;
    /// Each one's `tag` is its material, which they are sorted by. A vertex is an index into the soup's or, with
    /// `made_flag`, into `made`.
    std::vector<Triangle> triangles;
    std::vector<Vertex> made;
    /// True if it has the blended triangles too. Otherwise those stay at full detail.
    bool has_blended = false;

    static constexpr std::uint32_t made_flag = 0x8000'0000U;
};

/// Triangles as coarse as they have been made so far.
struct SimplifiedMesh {
    WorkingMesh mesh;
    float error = 0;
    /// What would be drawn for them, from the coarsest versions that were worth storing.
    std::size_t stored_triangles = 0;
    /// How many triangles of the file they stand for. Stand-ins have none.
    double full_triangles = 0;
};

class VersionMaker {
public:
    explicit VersionMaker(const LevelDraft& draft);

    /// Adds to the mesh those of the soup's triangles that are drawn, and that are blended or not as asked.
    void add_triangles(Slice triangles, bool blended, SimplifiedMesh& simplified) const;
    bool is_blended(std::uint32_t material) const { return draft_.materials[material].alpha == AlphaMode::blend; }

    /// Simplifies further, and returns the versions whose errors are from `least` up to just under `most`, finest
    /// first.
    std::vector<Version> coarsen(SimplifiedMesh& simplified, float least, float most, const Box& bounds,
                                 const std::function<bool(std::uint32_t)>& is_locked) const;

private:
    const LevelDraft& draft_;
    std::vector<AttributeSet> shown_;
    std::vector<float> clearances_;
    /// A version is kept if it has at most this share of the triangles of the one before.
    double worthwhile_share_ = 0;
};

}  // namespace leafbin
