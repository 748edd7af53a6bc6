// What `verify` and `diff` report.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "leafbin/math.h"

namespace leafbin {

struct Finding {
    /// The category of the finding, as one word that scripts can rely on.
    std::string kind;
    std::string message;
    /// Where it is, in world coordinates.
    std::optional<DVec3> position;
};

class Findings {
public:
    /// Lists the first few findings of each kind, and only counts the rest.
    void add(Finding finding);
    bool empty() const { return listed_.empty(); }
    bool has(std::string_view kind) const;

    std::string as_text() const;
    /// Returns a JSON object. The key named by `verdict` is true if nothing was found, the key named by `list` holds
    /// the findings, and "counts" says how many there were of each kind.
    std::string as_json(const char* verdict, const char* list) const;

private:
    std::vector<Finding> listed_;
    std::vector<std::pair<std::string, std::size_t>> counts_;
};

}  // namespace leafbin
