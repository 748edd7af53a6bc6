// Fills vertex buffers and bins with triangles, in the order that they come.
#pragma once

#include "compiler/model/packing.h"
#include "compiler/model/soup.h"

namespace leafbin {

class Packer {
public:
    Packer(const Soup& soup, std::uint32_t max_vertices, Packing& packing);

    /// Packs triangles of one material, and adds to `batches` one batch for each buffer that they land in.
    void add(Slice triangles, std::vector<Batch>& batches);
    /// Does nothing if the current buffer is still empty.
    void start_new_buffer();

private:
    /// Where a vertex, or a material's bin, was last put. It is out of date once another buffer has been started.
    struct Place {
        std::uint32_t buffer = none;
        std::uint32_t index = 0;
    };

    const Soup& soup_;
    std::uint32_t max_vertices_;
    Packing& packing_;
    std::vector<Place> place_of_vertex_;
    std::vector<Place> bin_of_material_;
};

}  // namespace leafbin
