// The syntax of a PLY file: elements, each a table of numbers and lists.
#pragma once

#include <cassert>
#include <span>
#include <string>
#include <vector>

#include "leafbin/content.h"

namespace leafbin {

struct PlyColumn {
    /// The property's name, in lower case.
    std::string name;
    /// The largest value of an integer type, or 1 for a real one.
    double full_scale = 1;
    std::vector<double> values;
    /// Only for a list: where each row's values end.
    std::vector<std::size_t> ends;
    /// True once find() has returned it. A column that is never asked for has been dropped.
    mutable bool is_used = false;

    std::span<const double> list(std::size_t row) const {
        assert(row < ends.size());
        const std::size_t first = row == 0 ? 0 : ends[row - 1];
        return std::span(values).subspan(first, ends[row] - first);
    }
};

struct PlyElement {
    std::string name;
    std::size_t rows = 0;
    std::vector<PlyColumn> columns;

    /// Returns the first column that has one of these names and is a list or not as asked, or null if there is none.
    const PlyColumn* find(std::initializer_list<std::string_view> names, bool is_list = false) const;
};

struct PlyFile {
    std::vector<PlyElement> elements;
    std::vector<std::string> texture_files;
};

PlyFile parse_ply(std::span<const std::byte> file);

}  // namespace leafbin
