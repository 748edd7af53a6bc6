// What `verify` and `diff` report.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "leafbin/math.h"

namespace leafbin {

struct Finding {
    /// A word for scripts to go by.
    std::string kind;
    std::string message;
    /// In world coordinates.
    std::optional<DVec3> position;
};

class Findings {
public:
    /// Past a few of one kind, the rest are only counted.
    void add(Finding finding);
    bool empty() const { return listed_.empty(); }
    bool has(std::string_view kind) const;

    std::string as_text() const;
    /// An object with `verdict`, true if nothing was found; the findings under `list`; and "counts" by kind.
    std::string as_json(const char* verdict, const char* list) const;

private:
    std::vector<Finding> listed_;
    std::vector<std::pair<std::string, std::size_t>> counts_;
};

}  // namespace leafbin
