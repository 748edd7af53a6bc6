// Makes markers, lights, models and the first camera of the entities that have no brushes.
#pragma once

#include "compiler/import/map/lights.h"
#include "compiler/model/map_meanings.h"

namespace leafbin {

/// A node that has the entity's keys, and is named after its `targetname` or else its class.
SourceNode node_of(const MapEntity& entity);

class PointEntities {
public:
    /// `to_level` leads from the map's space to metres with Y up.
    PointEntities(Import& import, const MapFile& map, const Affine& to_level);

    void add(const MapEntity& entity, ClassMeaning meaning);
    void add_sun(const MapLight& sun);
    /// Adds a camera at the player's eyes, if a start was added.
    void add_start_camera();

private:
    Affine looking(DVec3 place, DVec3 forward, DVec3 up = {0, 0, 1}) const;
    void add_light(const MapEntity& entity, SourceNode& node);
    void add_model(const MapEntity& entity, std::uint32_t parent);
    const Model* find_model(const MapEntity& entity);

    Import& import_;
    bool is_quake3_;
    Affine to_level_;
    double metres_per_unit_;
    /// The origin of each entity that has a `targetname`, by that name in lower case.
    std::map<std::string, DVec3> targets_;
    /// The models by their file's name in lower case. One that could not be read is empty, so that it is warned of
    /// once.
    std::map<std::string, std::optional<Model>> models_;
    const MapEntity* start_ = nullptr;
};

}  // namespace leafbin
