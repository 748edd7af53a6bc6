#include "cli/inspect/findings.h"

#include <fmt/core.h>

#include "cli/inspect/json.h"
#include "cli/inspect/summary.h"
#include "cli/shared/terminal.h"

namespace leafbin {
namespace {

constexpr std::size_t max_listed = 20;

}  // namespace

void Findings::add(Finding finding) {
    auto count = std::ranges::find(counts_, finding.kind, [](const auto& entry) { return entry.first; });
    if (count == counts_.end()) count = counts_.emplace(count, finding.kind, 0);
    ++count->second;
    if (count->second <= max_listed) listed_.push_back(std::move(finding));
}

bool Findings::has(std::string_view kind) const {
    return std::ranges::count(listed_, kind, &Finding::kind) > 0;
}

std::string Findings::as_text() const {
    std::string text;
    for (const auto& [kind, count] : counts_) {
        for (const Finding& finding : listed_) {
            if (finding.kind == kind)
                text += fmt::format("{}: {}{}\n", kind, printable(finding.message),
                                    finding.position ? " at " + format_point(*finding.position) : "");
        }
        if (count > max_listed) text += fmt::format("{}: and {} more\n", kind, count - max_listed);
    }
    return text;
}

std::string Findings::as_json(const char* verdict, const char* list) const {
    OrderedJson json{{verdict, empty()}, {list, OrderedJson::array()}, {"counts", OrderedJson::object()}};
    for (const Finding& finding : listed_) {
        json[list].push_back({{"kind", finding.kind}, {"message", finding.message}});
        if (finding.position) json[list].back()["position"] = to_array(*finding.position);
    }
    for (const auto& [kind, count] : counts_) json["counts"][kind] = count;
    return to_text(json) + "\n";
}

}  // namespace leafbin
