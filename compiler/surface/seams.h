// Gives every place where bodies meet one position, and says what each body must change to have its points there.
#pragma once

#include "compiler/surface/contacts.h"

namespace leafbin {

/// Changes to a soup.
struct SeamEdits {
    struct Edit {
        std::uint32_t index = 0;
        std::array<float, 3> position{};
        friend auto operator<=>(const Edit&, const Edit&) = default;
    };
    /// The index is a point.
    std::vector<Edit> moves;
    /// The index is an edge of the soup's Outline. The new points of an edge are in order from its low end.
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
    /// A mesh, and the turn and scale that are stored in it.
    struct Form {
        std::uint32_t mesh = 0;
        Affine linear;
    };

    /// Without `splits_edges`, points are welded and T-junctions are left.
    Seams(const Contacts& contacts, const LevelDraft& draft, bool splits_edges);

    /// Where a point of a mesh is in one of its forms.
    Vec3 formed(const Form& form, Vec3 point) const { return on_grid(form.linear.direction(DVec3(point))); }
    /// The positions are in the level's coordinates.
    SeamEdits edits_of(std::uint32_t body) const;
    /// The points of an outline that are on a seam in any of its bodies, ascending.
    std::span<const std::uint32_t> points_on_seams(std::uint32_t outline) const { return seam_points_[outline]; }

    std::vector<Form> forms;
    /// For each body. The form is `none` for the merged soup, and for an instance that touches nothing.
    std::vector<ExactPlacement> placements;

private:
    struct Junction {
        std::uint32_t body = 0;
        std::uint32_t edge = 0;
        float along = 0;
        std::uint32_t slot = 0;
    };

    Vec3 on_grid(DVec3 point) const;
    Vec3 own_position(std::uint32_t body, std::uint32_t point) const;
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
    double grid_;
    std::vector<std::vector<std::uint32_t>> seam_points_;
    /// A body that touches anything has a *slot* for each of its outline's seam points. These start here.
    std::vector<std::uint32_t> first_slot_;
    /// A union-find forest of the slots that are at one place. The lowest of each set gives it its position.
    std::vector<std::uint32_t> leader_;
    std::vector<bool> is_layered_;
    /// Sorted by body, by edge, and along the edge.
    std::vector<Junction> junctions_;
};

}  // namespace leafbin
