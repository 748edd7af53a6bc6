// TrenchBroom saves each of its layers and groups as an entity with a `_tb_id`, which the members name in `_tb_layer`
// or `_tb_group`. This follows those links down from each TrenchBroom layer that is omitted.
#include "compiler/import/map/omitted.h"

#include <map>

namespace leafbin {
namespace {

std::vector<bool> find_omitted(std::span<const MapEntity> entities) {
    std::multimap<std::string_view, std::size_t> members_by_id;
    std::vector<std::size_t> pending;
    for (std::size_t k = 0; k < entities.size(); ++k) {
        const MapEntity& entity = entities[k];
        const std::string_view parent = entity.text(entity.text("_tb_group").empty() ? "_tb_layer" : "_tb_group");
        // The world stands for the default TrenchBroom layer. It has no id, and its members name none.
        if (entity.text("_tb_type") != "_tb_layer") members_by_id.emplace(parent, k);
        if (entity.number("_tb_layer_omit_from_export") != 0) pending.push_back(k);
    }
    std::vector<bool> is_omitted(entities.size());
    while (!pending.empty()) {
        const std::size_t k = pending.back();
        pending.pop_back();
        if (is_omitted[k]) continue;
        is_omitted[k] = true;
        const std::string_view id = entities[k].text("_tb_id");
        if (id.empty() && entities[k].class_name() != "worldspawn") continue;
        for (auto [member, end] = members_by_id.equal_range(id); member != end; ++member)
            pending.push_back(member->second);
    }
    return is_omitted;
}

}  // namespace

void leave_out_omitted(MapFile& map, Import& import) {
    const std::vector<bool> is_omitted = find_omitted(map.entities);
    std::vector<MapEntity> kept;
    for (std::size_t k = 0; k < map.entities.size(); ++k) {
        MapEntity& entity = map.entities[k];
        if (!is_omitted[k]) {
            kept.push_back(std::move(entity));
        } else if (entity.class_name() == "worldspawn") {
            kept.push_back({entity.line, entity.properties});
        }
    }
    import.count("entities in omitted layers", map.entities.size() - kept.size());
    map.entities = std::move(kept);
}

}  // namespace leafbin
