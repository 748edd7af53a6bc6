// leafbin cast: casts rays, spheres or capsules at a level, with its nodes at rest and its linked levels open.
#include "cli/commands/commands.h"
#include "cli/inspect/json.h"
#include "cli/inspect/text_files.h"
#include "cli/shared/hit_names.h"
#include "compiler/support/pattern.h"
#include "compiler/support/unicode.h"

namespace leafbin {
namespace {

std::optional<Hit> cast(const Scene& scene, const Ray& ray, const Arguments& arguments, const QueryFilter& filter) {
    const Vec3 half_axis{0, arguments.height / 2 - arguments.radius, 0};
    return half_axis.y > 0 ? sweep_capsule(scene, ray, {-half_axis, half_axis, arguments.radius}, filter)
                           : sweep_sphere(scene, ray, arguments.radius, filter);
}

}  // namespace

int run_cast(const Arguments& arguments) {
    if (arguments.height > 0 && arguments.height < 2 * arguments.radius) {
        say("leafbin: ", "--height is the whole capsule's, so it must be at least twice --radius");
        return exit_usage;
    }
    const Level level = expect(Level::open(arguments.level));
    Scene scene(level.origin());
    expect(scene.add_level(level));
    if (const std::vector<Error> errors = scene.stream({}, infinity); !errors.empty()) throw Failure(errors[0].message);
    HitNames names(scene);
    const auto is_skipped = [&](const std::string& name) {
        return std::ranges::any_of(arguments.skip, [&](const std::string& pattern) {
            return !name.empty() && matches_pattern(composed(pattern), composed(name));
        });
    };
    QueryFilter filter{.non_solid = arguments.non_solid, .through_cut_outs = arguments.through_cut_outs};
    if (!arguments.skip.empty()) {
        filter.accept = [&](const FoundTriangle& found) {
            return !is_skipped(found.level->materials()[found.material].name) &&
                   std::ranges::none_of(expect(names.of(found)), is_skipped);
        };
    }

    OrderedJson hits = OrderedJson::array();
    std::string text;
    for (const DirectedPoint& line : read_directed_points(arguments.points)) {
        const std::optional<Hit> hit =
            cast(scene, {Vec3(line.position - level.origin()), Vec3(line.direction)}, arguments, filter);
        if (!hit) {
            hits.push_back(nullptr);
            text += "miss\n";
            continue;
        }
        const Vertex surface = surface_at(scene, *hit);
        const std::vector<std::string> objects = expect(names.of(*hit));
        const std::string object = objects.empty() ? "" : objects[0];
        const std::string& material = hit->level->materials()[hit->material].name;
        const DVec3 position = DVec3(hit->position) + level.origin();
        hits.push_back({{"t", hit->t},
                        {"position", to_array(position)},
                        {"normal", to_array(hit->normal)},
                        {"shading_normal", to_array(surface.normal)},
                        {"uv", {surface.uv0.x, surface.uv0.y}},
                        {"material", material},
                        {"object", object}});
        text += fmt::format("{:.6g} at ({:.4f}, {:.4f}, {:.4f}), on \"{}\" of \"{}\"\n", hit->t, position.x, position.y,
                            position.z, printable(material), printable(object));
    }
    put(arguments.json ? to_text({{"hits", hits}}, -1) + "\n" : text);
    return exit_done;
}

}  // namespace leafbin
