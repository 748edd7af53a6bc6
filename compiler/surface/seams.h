// Gives every place where bodies meet one position, and says what each body must change to have its points there.
#pragma once

#include "compiler/surface/contacts.h"

namespace leafbin {

/// The changes that make one body's soup meet its neighbours exactly.
struct SeamEdits {
    struct Edit {
        std::uint32_t index = 0;
        std::array<float, 3> position{};
        friend auto operator<=>(const Edit&, const Edit&) = default;
    };
    /// Points that move. Each index is a point of the soup.
    std::vector<Edit> moves;
    /// Points that are added. Each index is an edge of the soup's Outline, and the points of one edge are consecutive,
    /// in order from its lower-numbered end.
    std::vector<Edit> splits;
    friend auto operator<=>(const SeamEdits&, const SeamEdits&) = default;
};

/// A placement that every GPU computes to the same bits. The mesh is stored already turned and scaled, and on a fine
/// grid. What is left for the GPU is to swap and negate axes, which is exact, and to add the position, which rounds
/// just once.
struct ExactPlacement {
    /// An index into Seams::forms.
    std::uint32_t form = none;
    MeshInstance matrix;
};

class Seams {
public:
    /// A *form* is a mesh with a rotation and scale already applied to its points. Instances that differ only by
    /// quarter turns, mirroring and position have the same form.
    struct Form {
        std::uint32_t mesh = 0;
        Affine linear;
    };

    /// Without `splits_edges`, points are welded and T-junctions are left.
    Seams(const Contacts& contacts, const LevelDraft& draft, bool splits_edges);

    /// Where a point of a mesh is in one of its forms.
    Vec3 formed(const Form& form, Vec3 point) const { return on_grid(form.linear.direction(DVec3(point))); }
    /// The edits that a body needs, with positions in the level's coordinates.
    SeamEdits edits_of(std::uint32_t body) const;
    /// The points of an outline that are on a seam in any of its bodies, ascending.
    std::span<const std::uint32_t> points_on_seams(std::uint32_t outline) const { return seam_points_[outline]; }

    std::vector<Form> forms;
    /// The placement of each body. The form is `none` for the merged soup, and for an instance that touches nothing.
    std::vector<ExactPlacement> placements;

private:
    struct Junction {
        std::uint32_t body = 0;
        std::uint32_t edge = 0;
        float along = 0;
        std::uint32_t slot = 0;
    };

    Vec3 on_grid(DVec3 point) const;
    /// Where a body puts one of its points, before any edit.
    Vec3 own_position(std::uint32_t body, std::uint32_t point) const;
    /// Where a slot's point ends up, once it is joined with those of other bodies.
    Vec3 final_position(std::uint32_t slot) const;
    std::uint32_t slot_of(std::uint32_t body, std::uint32_t point) const;
    std::uint32_t root_of(std::uint32_t slot) const;
    void join(std::uint32_t first, std::uint32_t second);
    bool would_merge_layers(std::uint32_t slot, std::uint32_t other, Vec3 place, float gap) const;
    void number_slots();
    void choose_forms();
    void line_up();
    void join_points(bool splits_edges);

    const Contacts& contacts_;
    const LevelDraft& draft_;
    /// The spacing in metres of the grid that positions are rounded to. It is a power of two.
    double grid_;
    std::vector<std::vector<std::uint32_t>> seam_points_;
    /// A body that touches anything has a *slot* for each of its outline's seam points. This holds the first slot of
    /// each body, and then the total.
    std::vector<std::uint32_t> first_slot_;
    /// A union-find forest of the slots that are at one place. The lowest of each set gives it its position.
    std::vector<std::uint32_t> leader_;
    /// True for each slot whose point is on an edge that has another body as a layer over it.
    std::vector<bool> is_layered_;
    /// Sorted by body, by edge, and along the edge.
    std::vector<Junction> junctions_;
};

}  // namespace leafbin
