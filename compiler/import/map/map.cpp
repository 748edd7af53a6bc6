// Reads the brush maps of TrenchBroom and Radiant. The world's brushes become one static mesh, and every other entity a
// node. The steps follow qbsp, in id Software's Quake tools: make solids of the brushes, remove the faces that are
// buried (solids.h) or outside the map (outside.h), and merge what is left (merge.h).
#include "compiler/import/map/contacts.h"
#include "compiler/import/map/meanings.h"
#include "compiler/import/map/meshes.h"
#include "compiler/import/map/omitted.h"
#include "compiler/import/map/outside.h"
#include "compiler/import/map/patches.h"
#include "compiler/import/map/point_entities.h"
#include "compiler/support/text.h"

namespace leafbin {
namespace {

constexpr Units quake_units{1.0 / 32, UpAxis::z};
// Metres. Faces that are closer than this touch. It is well under the distance that the surface stage welds.
constexpr double touching = 1.5e-4;
// Map units. Whatever the scale, the tolerance stays above the rounding of cuts and far below an editor's grid.
constexpr double least_map_tolerance = 1e-5;
constexpr double most_map_tolerance = 5e-3;
// Map units across the finest texel that is chosen for a lightmap. Quake's own are twice as large.
constexpr double units_per_texel = 8;
// Degrees. This is the smoothing angle of ericw-tools for `_phong`, which leaves right angles sharp.
constexpr double default_phong_angle = 89;

// The angle in degrees up to which the entity's faces are shaded smoothly.
float smoothing_of(const MapEntity& entity) {
    double angle = entity.number("_phong_angle");
    if (angle == 0 && entity.number("_phong") != 0) angle = default_phong_angle;
    return static_cast<float>(std::clamp(angle, 0.0, 180.0));
}

// The point that a brush entity turns about: the middle of its origin brushes, or else its `origin`, or else its
// middle.
DVec3 pivot_of(const MapEntity& entity, std::span<const Solid> solids) {
    Box bounds;
    Box origin_brushes;
    for (const Solid& solid : solids) {
        Box& box = solid.contents == Contents::origin ? origin_brushes : bounds;
        for (const SolidFace& face : solid.faces) {
            for (const DVec3 corner : face.polygon) box.add(Vec3(corner));
        }
    }
    for (const MapPatch& patch : entity.patches) {
        for (const PatchPoint& point : patch.points) bounds.add(Vec3(point.position));
    }
    if (!origin_brushes.empty()) return DVec3(origin_brushes.center());
    return entity.vector("origin").value_or(bounds.empty() ? DVec3{} : DVec3(bounds.center()));
}

// The name of the solid's first liquid texture, or else of its first texture.
const std::string& volume_name_of(const Solid& solid) {
    assert(!solid.faces.empty());
    for (const SolidFace& face : solid.faces) {
        if (face.texture->meaning == TextureMeaning::liquid) return face.texture->name;
    }
    return solid.faces[0].texture->name;
}

MapEntity keys_of_world(const MapFile& map) {
    const auto world = std::ranges::find(map.entities, "worldspawn", &MapEntity::class_name);
    return world != map.entities.end() ? MapEntity{world->line, world->properties} : MapEntity{};
}

ConvexVolume volume_of(const Solid& solid, const Affine& to_node) {
    ConvexVolume volume;
    for (const SolidFace& face : solid.faces) {
        for (const DVec3 corner : face.polygon) volume.bounds.add(Vec3(to_node.point(corner)));
        const DVec3 normal = normalize(to_node.direction(face.source->plane.normal));
        volume.planes.push_back(with_w(Vec3(normal), static_cast<float>(-dot(normal, to_node.point(face.polygon[0])))));
    }
    return volume;
}

class MapReader {
public:
    MapReader(Import& import, MapFile map)
        : import_(import),
          map_(std::move(map)),
          world_(keys_of_world(map_)),
          to_level_(import.take_conversion(quake_units)),
          tolerance_(std::clamp(touching / length(to_level_.axes[0]), least_map_tolerance, most_map_tolerance)),
          textures_(import, map_, world_),
          points_(import, map_, to_level_) {}

    void run() {
        std::vector<const MapEntity*> of_world;
        std::vector<const MapEntity*> others;
        for (const MapEntity& entity : map_.entities) {
            const ClassMeaning meaning = meaning_of(entity);
            if (belongs_to_world(meaning)) {
                of_world.push_back(&entity);
            } else if (meaning != ClassMeaning::ignore) {
                others.push_back(&entity);
            }
        }
        add_world(of_world, others);
        for (const MapEntity* entity : others) {
            if (has_shape(*entity)) {
                add_brush_entity(*entity);
            } else {
                points_.add(*entity, meaning_of(*entity));
            }
        }
        split_edges_at_contacts(meshes_, touching);
        for (PlacedMesh& placed : meshes_)
            import_.add_mesh(std::move(placed.mesh), import_.model.nodes[placed.node].meshes);
        points_.add_start_camera();
        add_sun_and_sky();
        import_.assets.finest_texel = static_cast<float>(units_per_texel * length(to_level_.axes[0]));
    }

private:
    static bool has_shape(const MapEntity& entity) { return !entity.brushes.empty() || !entity.patches.empty(); }
    ClassMeaning meaning_of(const MapEntity& entity) const {
        return meaning_of_class(entity.class_name(), import_.options());
    }
    bool is_solid(const MapEntity& entity) const {
        return meaning_of(entity) != ClassMeaning::illusionary && entity.class_name() != "func_illusionary";
    }

    std::vector<Solid> solids_of(std::span<const MapEntity* const> entities) {
        std::vector<Solid> solids;
        for (const MapEntity* entity : entities) {
            const ClassMeaning meaning = meaning_of(*entity);
            const bool are_solid = is_solid(*entity);
            const float smoothing = smoothing_of(*entity);
            for (const MapBrush& brush : entity->brushes) {
                std::optional<Solid> solid = make_solid(brush, meaning, textures_, import_);
                if (!solid) continue;
                solid->is_solid &= are_solid;
                solid->smoothing = smoothing;
                solids.push_back(std::move(*solid));
            }
        }
        import_.count("brushes", solids.size());
        return solids;
    }

    void add_node(SourceNode node, std::span<const Solid> solids, std::span<const MapEntity* const> entities,
                  const Affine& to_node) {
        MapMeshes meshes(textures_, to_node);
        meshes.add_solids(solids, tolerance_);
        std::vector<const MapPatch*> patches;
        std::vector<bool> are_solid;
        for (const MapEntity* entity : entities) {
            for (const MapPatch& patch : entity->patches) patches.push_back(&patch);
            are_solid.resize(patches.size(), is_solid(*entity));
        }
        const std::vector<MapPatch> grids = tessellate(patches);
        assert(grids.size() == are_solid.size());
        for (std::size_t k = 0; k < grids.size(); ++k) meshes.add_patch(grids[k], are_solid[k]);
        const DVec3 position = node.local.position;
        const std::uint32_t index = import_.model.add(std::move(node), 0);
        for (SourceMesh& mesh : meshes.finish()) meshes_.push_back({std::move(mesh), index, position});
    }

    void remove_outside(std::span<Solid> solids, std::span<const MapEntity* const> others) {
        std::vector<const MapEntity*> occupants;
        std::vector<DVec3> places;
        for (const MapEntity* entity : others) {
            const std::optional<DVec3> origin = entity->vector("origin");
            if (!origin || has_shape(*entity) || entity->number("_nofill") != 0 || world_.number("_nofill") != 0)
                continue;
            occupants.push_back(entity);
            places.push_back(*origin);
        }
        const std::optional<Leak> leak = remove_unreachable_faces(solids, places, tolerance_);
        if (!leak) return;
        import_.warn(fmt::format(
            "line {}: the map leaks from the {} at {}, so its outside is kept; if it is meant to be "
            "open, set the world's _nofill to 1",
            occupants[leak->place]->line, occupants[leak->place]->class_name(), spelled_place(places[leak->place])));
        import_.note_leak(leak->way_out);
    }

    void add_world(std::span<const MapEntity* const> entities, std::span<const MapEntity* const> others) {
        std::vector<Solid> solids = solids_of(entities);
        // The flood fill needs a closed hull, so details may cut holes in the hull's faces only after it.
        remove_buried_faces(solids, Contents::sealing, Contents::sealing, tolerance_);
        remove_outside(solids, others);
        remove_buried_faces(solids, Contents::detail, Contents::clip, tolerance_);
        add_node(node_of(world_), solids, entities, to_level_);

        // The world's liquids and triggers each get a node, so that a game can tell what is in them.
        std::map<std::string, std::vector<ConvexVolume>> volumes;
        for (const Solid& solid : solids) {
            if (solid.contents == Contents::liquid || solid.contents == Contents::trigger)
                volumes[volume_name_of(solid)].push_back(volume_of(solid, to_level_));
        }
        for (auto& [texture, own] : volumes)
            import_.model.add({{.name = texture,
                                .kind = NodeKind::transform,
                                .properties = {{"contents", texture}},
                                .volumes = std::move(own)}},
                              0);
    }

    void add_brush_entity(const MapEntity& entity) {
        const std::array entities{&entity};
        std::vector<Solid> solids = solids_of(entities);
        const DVec3 pivot = pivot_of(entity, solids);
        const Affine to_node = to_level_ * translation(-pivot);
        SourceNode node = node_of(entity);
        node.local = translation(to_level_.point(pivot));
        node.motion = Motion::moving;
        remove_buried_faces(solids, Contents::sealing, Contents::clip, tolerance_);
        for (const Solid& solid : solids) {
            if (solid.contents == Contents::trigger || solid.contents == Contents::liquid)
                node.desc.volumes.push_back(volume_of(solid, to_node));
        }
        add_node(std::move(node), solids, entities, to_node);
    }

    void add_sun_and_sky() {
        std::optional<MapLight> sun = sun_of_world(world_);
        Vec3 sky = sky_of_world(world_);
        for (const MapTexture& texture : textures_.all()) {
            if (texture.meaning != TextureMeaning::sky || texture.shader == nullptr) continue;
            if (!sun && !texture.shader->sun.empty()) sun = sun_of_shader(texture.shader->sun);
            sky = max_each(sky, Vec3{1, 1, 1} * glow_of_value(texture.shader->surface_light));
        }
        if (sun) points_.add_sun(*sun);
        import_.assets.sky.of_scenes = max_each(import_.assets.sky.of_scenes, sky);
    }

    Import& import_;
    MapFile map_;
    /// The keys of the world, without its brushes.
    MapEntity world_;
    /// From the map's space to metres with Y up.
    Affine to_level_;
    /// The distance within which faces touch, in map units.
    double tolerance_;
    MapTextures textures_;
    PointEntities points_;
    std::vector<PlacedMesh> meshes_;
};

}  // namespace

void read_map(Import& import, std::span<const std::byte> file) {
    MapFile map = parse_map(import, file);
    leave_out_omitted(map, import);
    MapReader(import, std::move(map)).run();
}

}  // namespace leafbin
