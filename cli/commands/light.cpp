// leafbin light: prints the baked light at some points.
#include "leafbin/light.h"

#include "cli/commands/commands.h"
#include "cli/inspect/lightmaps.h"
#include "cli/inspect/text_files.h"

namespace leafbin {

int run_light(const Arguments& arguments) {
    const Level level = expect(Level::open(arguments.level));
    if (level.exposure() == 0) fail("{}: it has no baked light: compile it with --bake", arguments.level.string());
    std::string text;
    for (const DirectedPoint& point : read_directed_points(arguments.points)) {
        const Vec3 place(point.position - level.origin());
        const Vec3 normal(normalize(point.direction));
        const std::optional<Vec3> lux =
            arguments.probes ? light_at(level, place).irradiance(normal) : lightmap_irradiance(level, place, normal);
        // JSON has no way to spell a number that is not finite, which only a damaged level could give.
        const bool is_found = lux && std::isfinite(lux->x + lux->y + lux->z);
        if (arguments.json) {
            text += (text.empty() ? "" : ", ") +
                    (is_found ? fmt::format("[{:.6g}, {:.6g}, {:.6g}]", lux->x, lux->y, lux->z) : "null");
        } else {
            text += is_found ? fmt::format("{:.6g} {:.6g} {:.6g}\n", lux->x, lux->y, lux->z) : "no surface\n";
        }
    }
    put(arguments.json ? "{\"irradiance\": [" + text + "]}\n" : text);
    return exit_done;
}

}  // namespace leafbin
