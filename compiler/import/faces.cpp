// Triangulates faces by ear clipping, after Meisters, "Polygons Have Ears". An *ear* is a convex corner whose triangle
// has no other corner in it. Cutting one off leaves a face with one corner fewer, and that repeats until a triangle is
// left.
#include "compiler/import/faces.h"

namespace leafbin {
namespace {

// A corner that turns by less than this many radians is straight, whatever rounding says.
constexpr double straight = 1e-5;
// The time to clip a concave face grows with the square of its corners.
constexpr std::size_t max_corners = 65536;

class EarClipper {
public:
    template <class PositionOf>
    EarClipper(std::uint32_t count, PositionOf position_of) {
        assert(count >= 3);
        for (std::uint32_t k = 0; k < count; ++k)
            ring_.push_back({.position = position_of(k) - position_of(0),
                             .previous = (k + count - 1) % count,
                             .next = (k + 1) % count});
        // Newell's method gives a normal for a face that is concave or not quite flat.
        for (const Corner& corner : ring_) normal_ = normal_ + cross(corner.position, ring_[corner.next].position);
        normal_ = normalize(normal_);
        for (std::uint32_t k = 0; k < count; ++k) {
            if (!is_convex(k)) obstacles_.push_back(k);
        }
    }

    template <class Emit>
    void run(Emit emit) {
        std::uint32_t at = 1;
        std::size_t failures = 0;
        // A face that crosses itself can run out of ears. Its corners are then cut off one after another, ears or not.
        bool has_ears = true;
        for (std::size_t left = ring_.size(); left > 3;) {
            has_ears &= failures < left;
            if (has_ears && !is_ear(at)) {
                ++failures;
                at = ring_[at].next;
                continue;
            }
            Corner& ear = ring_[at];
            assert(!ear.clipped && ring_[ear.previous].next == at && ring_[ear.next].previous == at);
            emit(ear.previous, at, ear.next);
            ring_[ear.previous].next = ear.next;
            ring_[ear.next].previous = ear.previous;
            ear.clipped = true;
            // Skipping the next corner gives many small triangles. Staying beside this one would give a fan of slivers.
            at = left > 4 ? ring_[ear.next].next : ear.next;
            failures = 0;
            --left;
        }
        assert(ring_[ring_[at].next].next == ring_[at].previous);
        emit(ring_[at].previous, at, ring_[at].next);
    }

private:
    struct Corner {
        DVec3 position;
        std::uint32_t previous = 0;
        std::uint32_t next = 0;
        bool clipped = false;
    };

    // 1 if the point is left of the line from a to b, -1 if right, and 0 if on it.
    int side(DVec3 a, DVec3 b, DVec3 point) const {
        const double turn = dot(cross(b - a, point - b), normal_);
        if (turn * turn <= straight * straight * length_squared(b - a) * length_squared(point - b)) return 0;
        return turn > 0 ? 1 : -1;
    }

    bool is_convex(std::uint32_t k) const {
        return side(ring_[ring_[k].previous].position, ring_[k].position, ring_[ring_[k].next].position) > 0;
    }

    bool is_ear(std::uint32_t k) const {
        const DVec3 a = ring_[ring_[k].previous].position;
        const DVec3 b = ring_[k].position;
        const DVec3 c = ring_[ring_[k].next].position;
        if (!is_convex(k)) return false;
        return std::ranges::none_of(obstacles_, [&](std::uint32_t other) {
            const DVec3 p = ring_[other].position;
            return !ring_[other].clipped && p != a && p != b && p != c && side(c, a, p) >= 0 && side(a, b, p) >= 0 &&
                   side(b, c, p) >= 0;
        });
    }

    std::vector<Corner> ring_;
    /// The corners that were not convex at the start. Only those can be inside an ear.
    std::vector<std::uint32_t> obstacles_;
    DVec3 normal_;
};

}  // namespace

void add_face(Import& import, SourceMesh& mesh, std::span<const std::uint32_t> corners, std::uint32_t material) {
    for (const std::uint32_t corner : corners) {
        if (corner >= mesh.positions.size())
            fail("a face uses vertex {} of a mesh that has {}", corner, mesh.positions.size());
    }
    if (corners.size() > max_corners) fail("a face has more than the limit of {} corners", max_corners);
    const auto emit = [&](std::uint32_t a, std::uint32_t b, std::uint32_t c) {
        mesh.triangles.push_back({{corners[a], corners[b], corners[c]}, material});
    };
    if (corners.size() < 3) return import.drop(corners.size() == 2 ? "lines" : "points");
    if (corners.size() == 3) return emit(0, 1, 2);
    EarClipper(count_of(corners), [&](std::uint32_t k) { return DVec3(mesh.positions[corners[k]]); }).run(emit);
}

std::vector<std::array<std::uint32_t, 3>> triangulate(std::span<const DVec3> corners) {
    std::vector<std::array<std::uint32_t, 3>> triangles;
    EarClipper clipper(count_of(corners), [&](std::uint32_t k) { return corners[k]; });
    clipper.run([&](std::uint32_t a, std::uint32_t b, std::uint32_t c) { triangles.push_back({a, b, c}); });
    assert(triangles.size() == corners.size() - 2);
    return triangles;
}

}  // namespace leafbin
