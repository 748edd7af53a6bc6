// Packs the objects as docs/file-format.md describes. Names like wall_17 and wall_18 share one pattern, and nearly
// every number is stored as a small step from an earlier one, so that an object takes about six bytes.
#include "compiler/write/object_table.h"

#include <map>
#include <utility>

#include "compiler/support/text.h"

namespace leafbin {
namespace {

class TableWriter {
public:
    /// Stores a varint (LEB128): seven bits in each byte, lowest first, with the top bit set if more follow.
    void add_number(std::uint32_t value) {
        for (; value >= 0x80; value >>= 7U) bytes.push_back(static_cast<std::byte>(value | 0x80U));
        bytes.push_back(static_cast<std::byte>(value));
    }

    /// Stores the difference from `last`, with its sign in the lowest bit (zigzag encoding), and then updates `last`.
    void add_step(std::uint32_t& last, std::uint32_t value) {
        const std::uint32_t difference = value - std::exchange(last, value);
        add_number((difference << 1U) ^ (0 - (difference >> 31U)));
    }

    void add_name(const std::string& name, bool has_properties) {
        std::string text;
        std::vector<std::uint32_t> numbers;
        const auto is_digit = [&](std::size_t at) { return at < name.size() && name[at] >= '0' && name[at] <= '9'; };
        for (std::size_t at = 0; at < name.size();) {
            // Leading zeros stay in the pattern, and a number ends before it could overflow.
            if (!is_digit(at) || (name[at] == '0' && is_digit(at + 1))) {
                text += name[at];
                ++at;
                continue;
            }
            std::uint32_t& number = numbers.emplace_back();
            for (; is_digit(at) && number < 100'000'000; ++at) number = number * 10 + (name[at] - '0');
            text += number_mark;
        }
        Pattern& pattern = patterns_[text];
        const bool is_new = pattern.code == 0 || text.size() > max_shared_pattern;
        add_number((is_new ? 0 : pattern.code * 2) + (has_properties ? 1 : 0));
        if (is_new) {
            ++pattern_count_;
            pattern = {pattern_count_, std::vector<std::uint32_t>(numbers.size())};
            add_number(count_of(text));
            std::ranges::copy(std::as_bytes(std::span(text)), std::back_inserter(bytes));
        }
        for (std::size_t k = 0; k < numbers.size(); ++k) add_step(pattern.last_numbers[k], numbers[k]);
    }

    std::vector<std::byte> bytes;

private:
    struct Pattern {
        std::uint32_t code = 0;
        std::vector<std::uint32_t> last_numbers;
    };
    std::map<std::string, Pattern> patterns_;
    std::uint32_t pattern_count_ = 0;
};

// True for each object that has static triangles, and for each one above those that has a name or properties.
std::vector<bool> choose_stored(const LevelDraft& draft, std::span<const Triangle> merged) {
    std::vector<bool> is_stored(draft.objects.size());
    for (const Triangle& triangle : merged) {
        const std::uint32_t object = draft.soup.tag_of(triangle).object;
        assert(object != none && "the triangles that the compiler invents are in no leaf");
        is_stored[object] = true;
    }
    for (const DraftInstance& instance : draft.instances) is_stored[instance.object] = true;
    std::vector<bool> has_any_below(draft.objects.size());
    for (std::size_t k = draft.objects.size(); k-- > 0;) {
        const DraftObject& object = draft.objects[k];
        assert((object.parent == none || object.parent < k) && "going backwards reaches children before parents");
        if (has_any_below[k] && (!object.name.empty() || object.properties_node != none)) is_stored[k] = true;
        if ((is_stored[k] || has_any_below[k]) && object.parent != none) has_any_below[object.parent] = true;
    }
    return is_stored;
}

}  // namespace

std::vector<std::byte> pack_objects(const LevelDraft& draft) {
    const Tree& tree = draft.tree;
    if (tree.nodes.empty()) return {};
    const auto merged =
        std::span(draft.soup.triangles).first(tree.leaves[tree.nodes[0].leaves.end() - 1].triangles.end());
    const std::vector<bool> is_stored = choose_stored(draft, merged);
    TableWriter table;
    table.add_number(static_cast<std::uint32_t>(std::count(is_stored.begin(), is_stored.end(), true)));
    // An object that is left out takes the number of the nearest stored one above it.
    std::vector<std::uint32_t> stored_as;
    std::uint32_t next = 0;
    std::uint32_t last_parent = none;
    std::uint32_t last_node = 0;
    for (const DraftObject& object : draft.objects) {
        const std::uint32_t parent = object.parent != none ? stored_as[object.parent] : none;
        if (!is_stored[stored_as.size()]) {
            stored_as.push_back(parent);
            continue;
        }
        stored_as.push_back(next++);
        table.add_name(to_utf8(object.name), object.properties_node != none);
        table.add_step(last_parent, parent);
        if (object.properties_node != none) table.add_step(last_node, object.properties_node);
    }

    std::uint32_t last = 0;
    for (std::uint32_t first = 0, end = 0; first < merged.size(); first = end) {
        const std::uint32_t object = draft.soup.tag_of(merged[first]).object;
        while (end < merged.size() && draft.soup.tag_of(merged[end]).object == object) ++end;
        table.add_number(end - first);
        table.add_step(last, stored_as[object]);
    }
    last = 0;
    for (const DraftInstance& instance : draft.instances) table.add_step(last, stored_as[instance.object]);
    return std::move(table.bytes);
}

}  // namespace leafbin
