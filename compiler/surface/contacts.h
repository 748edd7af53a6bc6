// Finds where instances share edges with each other and with the merged triangles, without copying any mesh.
//
// A *body* is one instance, or else all the merged triangles together: the static triangles that are not instanced.
// Those are body 0, and instance i is body i + 1.
#pragma once

#include <deque>

#include "compiler/model/draft.h"
#include "compiler/support/box_tree.h"
#include "compiler/surface/suspect_edges.h"

namespace leafbin {

inline constexpr std::uint32_t merged_body = 0;

/// A snapped soup's suspect edges, ready to be searched.
struct Outline {
    explicit Outline(const Soup& of);

    const Soup& soup;
    Edges all_edges;
    std::vector<Suspect> edges;
    BoxTree tree;
    Box bounds;
};

/// How two bodies meet. Each array has an entry for the first body and one for the second.
struct Contact {
    struct Junction {
        /// An index into the body's Outline::edges.
        std::uint32_t edge = 0;
        /// The other body's point that lies on the edge.
        std::uint32_t point = 0;
        /// The distance in metres from the edge's lower-numbered point.
        float along = 0;
        friend bool operator==(const Junction&, const Junction&) = default;
    };

    /// Pairs of points that are at one place: the first body's, and the second's.
    std::vector<std::array<std::uint32_t, 2>> welds;
    /// The T-junctions on each body's edges.
    std::array<std::vector<Junction>, 2> junctions;
    /// The ends of the shared edges.
    std::array<std::vector<std::uint32_t>, 2> points;
    /// The ends of the edges along which the two bodies are layers, which must stay apart.
    std::array<std::vector<std::uint32_t>, 2> layered;
    /// False if the search gave up, because too many edges overlap.
    bool is_complete = true;
};

class Contacts {
public:
    struct Pair {
        /// The lower-numbered body comes first.
        std::array<std::uint32_t, 2> bodies{};
        /// An index into `contacts`. Pairs that are arranged alike share one.
        std::uint32_t contact = 0;
    };

    /// The draft's soups must be snapped, and must not change while this is in use.
    explicit Contacts(const LevelDraft& draft);

    /// Outline 0 is the merged soup's, and outline m + 1 that of instanced mesh m.
    std::uint32_t outline_number(std::uint32_t body) const {
        return body == merged_body ? 0 : draft_.instances[body - 1].mesh + 1;
    }
    const Outline& outline_of(std::uint32_t body) const { return outlines[outline_number(body)]; }

    std::deque<Outline> outlines;
    std::vector<Contact> contacts;
    /// The pairs of bodies that share an edge, sorted by their second body.
    std::vector<Pair> pairs;
    /// The first body, if any, that had too many neighbours or overlapping edges to search.
    std::uint32_t first_tangled = none;

private:
    const LevelDraft& draft_;
};

/// Rounds the rotation and scale of a transform, so that transforms that differ only by noise compare as equal. A point
/// within `radius` of zero moves by only a small part of the tolerance.
std::array<std::array<double, 3>, 3> rounded_rows(const Affine& transform, float radius, Tolerance tolerance);

}  // namespace leafbin
