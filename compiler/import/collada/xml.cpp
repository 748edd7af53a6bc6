// Finds elements and numbers in a Collada document.
#include "compiler/import/collada/parts.h"
#include "compiler/support/text.h"

namespace leafbin {

XmlIndex::XmlIndex(XmlNode root) {
    root.find_node([&](XmlNode node) {
        if (!node.attribute("id").empty()) elements_.try_emplace(node.attribute("id").value(), node);
        return false;
    });
}

XmlNode XmlIndex::find(std::string_view link) const {
    const auto found = elements_.find(link.substr(link.starts_with('#') ? 1 : 0));
    return found != elements_.end() ? found->second : XmlNode();
}

std::vector<XmlNode> all_named(XmlNode node, const char* name) {
    std::vector<XmlNode> found;
    node.find_node([&](XmlNode below) {
        if (std::string_view(below.name()) == name) found.push_back(below);
        return false;
    });
    return found;
}

XmlNode first_named(XmlNode node, const char* name) {
    return node.find_node([&](XmlNode below) { return std::string_view(below.name()) == name; });
}

std::vector<double> numbers_in(XmlNode element) {
    std::vector<double> numbers;
    for (std::string_view text = element.child_value(); !text.empty();) {
        std::string_view line = take_line(text);
        for (std::string_view word = take_word(line); !word.empty(); word = take_word(line)) {
            const std::optional<double> number = parse_real(word);
            if (!number) fail("\"{}\" in <{}> is not a number", word.substr(0, 40), element.name());
            numbers.push_back(*number);
        }
    }
    return numbers;
}

}  // namespace leafbin
