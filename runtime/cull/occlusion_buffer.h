// The occluders of a frame are the very triangles that it draws. So any shape occludes, at any level of detail, a level
// needs no data for it, and nothing can be hidden that the picture would show. Drawing them also tells which of them
// face away or are hidden themselves, and those need not be submitted.
#pragma once

#include "runtime/cull/projection.h"
#include "runtime/cull/rasteriser.h"
#include "runtime/level/level_data.h"

namespace leafbin {

/// Several levels can share one buffer. Each passes its own projection, which is the camera's times its placement.
class OcclusionBuffer {
public:
    /// Starts a frame, and draws the options' own occluders. The buffer stays off unless the options ask for occlusion
    /// and the camera suits it.
    void begin(const Camera& camera, const CullOptions& options);
    bool is_on() const { return is_on_; }
    /// False once the frame's budget of triangles is spent.
    bool may_draw() const { return is_on_ && triangles_drawn_ < budget_; }
    /// It grows with every draw(), so that a caller can tell whether anything was added since it last looked.
    std::uint64_t triangles_drawn() const { return triangles_drawn_; }

    /// Draws the opaque triangles of the batches, and appends to `kept` the parts of the batches that may show. Parts
    /// that are at most `join_gap` triangles apart are joined. If there is an instance, the batches are of its mesh.
    void draw(const Projection& projection, const LevelData& level, std::span<const Batch> batches,
              const MeshInstance* instance, std::uint32_t join_gap, std::vector<Batch>& kept);

    /// True only if no pixel of the box can show. Any number of threads may ask at once.
    bool hides(const Projection& projection, const Box& box) const;
    const Coverage& coverage() const { return coverage_; }
    /// A lower bound on the nearness at a pixel, counted from the bottom left; 0 where nothing covers it.
    float nearness_at(int x, int y) const;

private:
    void draw_own(const Projection& projection, const OccluderMesh& mesh);
    void clear_chunk();
    void add_to_chunk(const LevelData& level, const Batch& source);
    /// Draws and clears the chunk, and appends its triangles that may show to `kept`. Entries before `first_kept`
    /// belong to other subtrees, and are never extended.
    void flush(const Projection& projection, const MeshInstance* instance, std::uint32_t join_gap,
               std::vector<Batch>& kept, std::size_t first_kept);

    bool is_on_ = false;
    /// CullOptions::occlusion_budget, in triangles.
    std::uint64_t budget_ = 0;
    std::uint64_t triangles_drawn_ = 0;
    Coverage coverage_;
    TriangleChunk chunk_;
    /// The ranges of indices that the chunk's triangles came from, in order.
    std::array<Batch, TriangleChunk::capacity> sources_;
    std::uint32_t source_count_ = 0;
};

}  // namespace leafbin
