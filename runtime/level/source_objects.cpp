// Unpacks Level.objects, whose layout docs/file-format.md describes.
#include "leafbin/source_objects.h"

#include "runtime/level/level_data.h"
#include "runtime/level/os.h"

namespace leafbin {

class ObjectTableReader {
public:
    explicit ObjectTableReader(SourceObjects& into) : into_(into), level_(into.level_.data()), rest_(level_.objects) {}

    bool read() {
        if (rest_.empty()) return true;
        const std::uint32_t object_count = number();
        for (std::uint32_t k = 0; k < object_count && is_sound_; ++k) read_object();
        read_triangles();
        read_instances();
        if (!is_sound_ || !rest_.empty()) return false;
        std::vector<SourceObject>& objects = into_.objects_;
        // Parents come before their children, so going backward finishes each box before it is added to its parent's.
        for (auto object = objects.rbegin(); object != objects.rend(); ++object) {
            if (object->parent != none) objects[object->parent].bounds.add(object->bounds);
        }
        return true;
    }

private:
    struct Pattern {
        std::string_view text;
        /// The numbers in the last name that used this pattern, one for each number_mark.
        std::vector<std::uint32_t> numbers;
    };

    // Marks the table as damaged unless the condition holds. Returns true if the table is still sound.
    bool require(bool condition) {
        if (!condition) is_sound_ = false;
        return is_sound_;
    }

    // Reads an unsigned LEB128 number: seven bits a byte, lowest first, with the top bit set on all but the last byte.
    std::uint32_t number() {
        std::uint32_t value = 0;
        for (std::uint32_t shift = 0; require(!rest_.empty() && shift < 32); shift += 7) {
            const auto byte = std::to_integer<std::uint32_t>(rest_[0]);
            rest_ = rest_.subspan(1);
            value |= (byte & 0x7FU) << shift;
            if (byte < 0x80) return value;
        }
        return 0;
    }

    // Reads a difference in zigzag encoding, which has the sign in the lowest bit, and returns `last` plus that.
    std::uint32_t after_delta(std::uint32_t last) {
        const std::uint32_t zigzag = number();
        return last + ((zigzag >> 1U) ^ (0 - (zigzag & 1U)));
    }

    std::string read_name(std::uint32_t pattern_code) {
        if (pattern_code == 0) {
            const std::size_t size = number();
            if (!require(size <= rest_.size())) return {};
            const std::string_view text(reinterpret_cast<const char*>(rest_.data()), size);
            patterns_.push_back({text, std::vector<std::uint32_t>(std::ranges::count(text, number_mark))});
            rest_ = rest_.subspan(size);
        } else if (!require(pattern_code <= patterns_.size() &&
                            patterns_[pattern_code - 1].text.size() <= max_shared_pattern)) {
            return {};
        }
        Pattern& pattern = pattern_code == 0 ? patterns_.back() : patterns_[pattern_code - 1];
        std::string name;
        auto next = pattern.numbers.begin();
        for (const char letter : pattern.text) {
            if (letter != number_mark) {
                name += letter;
                continue;
            }
            *next = after_delta(*next);
            name += std::to_string(*next);
            ++next;
        }
        return name;
    }

    void read_object() {
        const std::uint32_t code = number();
        const bool has_properties = code % 2 == 1;
        SourceObject object{.name = read_name(code / 2)};
        last_parent_ = after_delta(last_parent_);
        object.parent = last_parent_;
        require(object.parent == none || object.parent < into_.objects_.size());
        if (has_properties) {
            last_node_ = after_delta(last_node_);
            if (require(last_node_ < level_.scene_nodes.size()))
                object.properties = level_.scene_nodes[last_node_].properties;
        }
        into_.objects_.push_back(std::move(object));
    }

    // The objects of the merged triangles are run-length encoded. A run can cross from one batch into the next.
    void read_triangles() {
        std::uint32_t object = 0;
        std::uint32_t run_left = 0;
        for (const Leaf& leaf : level_.leaves.first(level_.first_instance_leaf)) {
            for (Batch rest : slice_of(level_.batches, leaf.batches)) {
                while (rest.index_count > 0 && is_sound_) {
                    if (run_left == 0) {
                        run_left = number();
                        object = after_delta(object);
                        if (!require(run_left > 0 && object < into_.objects_.size())) return;
                    }
                    const Batch part{rest.bin, rest.first_index, std::min(run_left, rest.index_count / 3) * 3};
                    add_run(part, object);
                    run_left -= part.index_count / 3;
                    rest = {rest.bin, rest.first_index + part.index_count, rest.index_count - part.index_count};
                }
            }
        }
        std::ranges::sort(into_.runs_, {}, [](const SourceObjects::Run& run) {
            return std::pair(run.batch.bin, run.batch.first_index);
        });
    }

    void add_run(const Batch& batch, std::uint32_t index) {
        SourceObject& object = into_.objects_[index];
        object.is_baked_in = true;
        level_.for_each_triangle({&batch, 1}, [&](const Corners& corners, std::uint32_t /*material*/) {
            object.bounds.add(bounds_of(corners));
        });
        into_.runs_.push_back({batch, index});
    }

    void read_instances() {
        std::uint32_t object = 0;
        for (std::uint32_t instance = 0; instance < level_.instances.size(); ++instance) {
            object = after_delta(object);
            if (!require(object < into_.objects_.size())) return;
            const MeshInstance& placed = level_.instances[instance];
            into_.objects_[object].instances.push_back(instance);
            into_.objects_[object].bounds.add(placed_box(placed, level_.meshes[placed.mesh].bounds));
            into_.of_instance_.push_back(object);
        }
    }

    SourceObjects& into_;
    const LevelData& level_;
    std::span<const std::byte> rest_;
    bool is_sound_ = true;
    std::vector<Pattern> patterns_;
    std::uint32_t last_parent_ = none;
    std::uint32_t last_node_ = 0;
};

Result<SourceObjects> SourceObjects::read(const Level& level) {
    SourceObjects objects(level);
    if (ObjectTableReader(objects).read()) return objects;
    return Error{ErrorCode::corrupt, (level.path().empty() ? "level in memory" : utf8_of(level.path())) +
                                         ": corrupt: its table of objects is damaged"};
}

std::uint32_t SourceObjects::find(std::string_view name) const {
    const auto found = std::ranges::find(objects_, name, &SourceObject::name);
    return found != objects_.end() ? static_cast<std::uint32_t>(found - objects_.begin()) : none;
}

std::uint32_t SourceObjects::object_of(const Batch& triangle, std::uint32_t instance) const {
    if (instance != none) return instance < of_instance_.size() ? of_instance_[instance] : none;
    const auto run = std::ranges::upper_bound(
        runs_, std::pair(triangle.bin, triangle.first_index), {},
        [](const Run& other) { return std::pair(other.batch.bin, other.batch.first_index + other.batch.index_count); });
    const bool holds_it =
        run != runs_.end() && run->batch.bin == triangle.bin && run->batch.first_index <= triangle.first_index;
    return holds_it ? run->object : none;
}

}  // namespace leafbin
