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
        /// The other body's point that lies on it, and how many metres that is from the edge's low end.
        std::uint32_t point = 0;
        float along = 0;
        friend bool operator==(const Junction&, const Junction&) = default;
    };

    /// Points that are at one place.
    std::vector<std::array<std::uint32_t, 2>> welds;
    std::array<std::vector<Junction>, 2> junctions;
    /// The ends of the shared edges.
    std::array<std::vector<std::uint32_t>, 2> points;
    /// Those of them whose edge has the other body as a layer over it.
    std::array<std::vector<std::uint32_t>, 2> layered;
    /// False if the search gave up in a tangle.
    bool is_complete = true;
};

class Contacts {
public:
    struct Pair {
        /// The first is the lower.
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
    /// Just those that share an edge, sorted by their second body.
    std::vector<Pair> pairs;
    /// The first body, if any, that had too many neighbours or overlapping edges to search.
    std::uint32_t first_tangled = none;

private:
    const LevelDraft& draft_;
};

/// Rounds the matrix of a transform so finely that it moves no point within `radius` by much of the tolerance.
std::array<std::array<double, 3>, 3> rounded_rows(const Affine& transform, float radius, Tolerance tolerance);

}  // namespace leafbin
