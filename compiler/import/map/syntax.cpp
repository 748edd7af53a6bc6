// Parses the text of a .map file: faces in the Standard, Valve 220, Quake 2 and brushDef forms, and patchDef2 patches.
#include "compiler/import/map/syntax.h"

#include "compiler/import/map/tokens.h"
#include "compiler/support/angles.h"
#include "compiler/support/text.h"

namespace leafbin {
namespace {

// Each face of a brush is clipped by all the others, which takes quadratic time.
constexpr std::size_t max_faces = 4096;
// The most control points along one side of a patch.
constexpr double max_patch_side = 255;

// Editors write 32 bits as either a signed or an unsigned number. A number that is far too large for either gives 0.
std::uint32_t bits_of_number(double number) {
    constexpr double too_large = 1e10;
    return std::abs(number) < too_large ? static_cast<std::uint32_t>(static_cast<std::int64_t>(number)) : 0;
}

// A Standard face's texture is projected along the axis that is nearest to its normal, as in id Software's qbsp.
// Returns the other two axes, which the texture lies along before it is rotated.
std::array<std::size_t, 2> standard_axes(DVec3 normal) {
    // A slope of 45 degrees is a tie, which rounding must not decide.
    constexpr double tie = 1e-7;
    const DVec3 size{std::abs(normal.x), std::abs(normal.y), std::abs(normal.z)};
    if (size.z + tie >= std::max(size.x, size.y)) return {0, 1};
    return {size.x + tie >= size.y ? 1U : 0U, 2};
}

class MapParser {
public:
    MapParser(Import& import, std::string_view text) : import_(import), tokens_(text) {}

    MapFile run() {
        while (tokens_.peek() != 0) map_.entities.push_back(read_entity());
        return std::move(map_);
    }

private:
    MapEntity read_entity() {
        MapEntity entity{tokens_.line()};
        std::map<std::string, std::size_t> place_of_key;
        tokens_.expect('{');
        while (!tokens_.take('}')) {
            if (tokens_.peek() == '{') {
                read_shape_or_warn(entity);
                continue;
            }
            if (tokens_.peek() != '"') tokens_.refuse("a key in quotes, a brush or \"}\"");
            std::string key = to_utf8(tokens_.quoted());
            // A game reads the keys in order, so the last value is the one that counts.
            const auto [known, is_new] = place_of_key.try_emplace(lower_case(key), entity.properties.size());
            if (is_new) entity.properties.push_back({std::move(key)});
            entity.properties[known->second].value = to_utf8(tokens_.quoted());
        }
        return entity;
    }

    void read_shape_or_warn(MapEntity& entity) {
        const Tokens start = tokens_;
        MapBrush brush{tokens_.line()};
        try {
            read_shape(brush, entity);
        } catch (const Failure& failure) {
            tokens_ = start;
            skip_block();
            import_.warn(fmt::format("line {}: a broken brush{} is left out: {}", brush.line,
                                     brush.faces.empty() ? "" : " near " + spelled_place(brush.place), failure.what()));
        }
    }

    // A texture's name can start with a brace, so only a brace on its own opens a block.
    void skip_block() {
        tokens_.expect('{');
        for (std::size_t depth = 1; depth > 0;) {
            if (tokens_.peek() == 0) tokens_.refuse("\"}\"");
            if (tokens_.take('}')) {
                --depth;
                continue;
            }
            const std::string word = tokens_.name();
            depth += word == "{" ? 1 : 0;
            depth -= word.ends_with('}') ? 1 : 0;
        }
    }

    void read_shape(MapBrush& brush, MapEntity& entity) {
        tokens_.expect('{');
        const std::string kind = lower_case(tokens_.word());
        if (!kind.empty() && kind != "brushdef" && kind != "patchdef2")
            fail("\"{}\" is not a kind that Leafbin reads", kind.substr(0, 30));
        if (!kind.empty()) tokens_.expect('{');
        map_.is_quake3 |= !kind.empty();
        if (kind == "patchdef2") {
            entity.patches.push_back(read_patch());
            return;
        }
        while (tokens_.peek() == '(') read_face(brush, kind == "brushdef");
        if (!kind.empty()) tokens_.expect('}');
        if (tokens_.peek() == '{') {
            import_.warn(
                fmt::format("line {}: the brush near {} has no closing brace", brush.line, spelled_place(brush.place)));
        } else {
            tokens_.expect('}');
        }
        entity.brushes.push_back(std::move(brush));
    }

    DVec3 read_three() { return {tokens_.number(), tokens_.number(), tokens_.number()}; }

    DVec3 read_position() {
        const std::uint32_t line = tokens_.line();
        const DVec3 point = read_three();
        if (!is_finite(Vec3(point)) || largest(abs_each(Vec3(point))) > map_reach)
            fail("line {}: a point is further than {} from zero", line, map_reach);
        return point;
    }

    void read_face(MapBrush& brush, bool has_matrix) {
        if (brush.faces.size() == max_faces) fail("it has more than the limit of {} faces", max_faces);
        std::array<DVec3, 3> points;
        for (DVec3& point : points) {
            tokens_.expect('(');
            point = read_position();
            tokens_.expect(')');
        }
        if (brush.faces.empty()) brush.place = points[0];
        MapFace& face = brush.faces.emplace_back();
        face.plane.normal = normalize(cross(points[0] - points[1], points[2] - points[1]));
        face.plane.offset = dot(face.plane.normal, points[1]);
        if (has_matrix) read_matrix(face);
        face.texture = read_texture_name();
        if (!has_matrix) read_axes(face);
        for (std::uint32_t* field : {&face.surface.contents, &face.surface.flags, &face.surface.value}) {
            if (is_at_number()) *field = bits_of_number(tokens_.number());
        }
        // Some games add further numbers of their own.
        while (is_at_number()) tokens_.number();
    }

    bool is_at_number() {
        const char next = tokens_.peek();
        return next == '-' || (next >= '0' && next <= '9');
    }

    std::string read_texture_name() {
        std::string name = lower_case(to_utf8(tokens_.name()));
        std::ranges::replace(name, '\\', '/');
        map_.is_quake3 |= name.starts_with("common/");
        return name;
    }

    // A brushDef's texture matrix applies to two axes in the face's plane, s and t, which follow from the normal alone.
    void read_matrix(MapFace& face) {
        // A smaller component of a unit normal is only rounding.
        constexpr double negligible = 1e-6;
        const DVec3 normal = face.plane.normal;
        const bool is_horizontal = std::abs(normal.x) < negligible && std::abs(normal.y) < negligible;
        const DVec3 s = is_horizontal ? DVec3{0, 1, 0} : normalize(DVec3{-normal.y, normal.x, 0});
        const DVec3 t = cross(s, normal);
        tokens_.expect('(');
        for (TextureAxis& axis : face.axes) {
            tokens_.expect('(');
            const DVec3 row = read_three();
            tokens_.expect(')');
            axis = {s * row.x + t * row.y, row.z};
        }
        tokens_.expect(')');
        face.counts_repeats = true;
    }

    void read_axes(MapFace& face) {
        const bool is_valve = tokens_.peek() == '[';
        for (TextureAxis& axis : face.axes) {
            if (is_valve) {
                tokens_.expect('[');
                axis.axis = read_three();
            }
            axis.offset = tokens_.number();
            if (is_valve) tokens_.expect(']');
        }
        const double degrees = tokens_.number();
        if (!is_valve) {
            const auto [across, down] = standard_axes(face.plane.normal);
            face.axes[0].axis[across] = cos_degrees(degrees);
            face.axes[0].axis[down] = sin_degrees(degrees);
            face.axes[1].axis[across] = sin_degrees(degrees);
            face.axes[1].axis[down] = -cos_degrees(degrees);
        }
        for (TextureAxis& axis : face.axes) {
            const double scale = tokens_.number();
            if (scale != 0) axis.axis = axis.axis / scale;
        }
    }

    MapPatch read_patch() {
        MapPatch patch{read_texture_name()};
        tokens_.expect('(');
        for (std::uint32_t* side : {&patch.width, &patch.height}) {
            const double count = tokens_.number();
            if (!(count >= 3 && count <= max_patch_side) || std::fmod(count, 2) != 1)
                fail("a patch's sides must be odd numbers from 3 to {}", max_patch_side);
            *side = static_cast<std::uint32_t>(count);
        }
        while (!tokens_.take(')')) tokens_.number();
        tokens_.expect('(');
        for (std::uint32_t column = 0; column < patch.width; ++column) {
            tokens_.expect('(');
            for (std::uint32_t row = 0; row < patch.height; ++row) {
                tokens_.expect('(');
                patch.points.push_back({read_position(), {tokens_.number(), tokens_.number(), 0}});
                tokens_.expect(')');
            }
            tokens_.expect(')');
        }
        for (const char symbol : {')', '}', '}'}) tokens_.expect(symbol);
        return patch;
    }

    Import& import_;
    Tokens tokens_;
    MapFile map_;
};

}  // namespace

std::string_view MapEntity::text(std::string_view key) const {
    const auto found =
        std::ranges::find_if(properties, [&](const Property& p) { return equal_ignoring_case(p.key, key); });
    return found != properties.end() ? trim(found->value) : std::string_view();
}

std::vector<double> MapEntity::numbers(std::string_view key) const {
    // Products of a few numbers of this size still fit in a float.
    constexpr double largest_number = 1e12;
    std::vector<double> found;
    for (std::string_view rest = text(key); !rest.empty();) {
        const std::optional<double> value = parse_real(take_word(rest));
        if (!value || !(std::abs(*value) < largest_number)) break;
        found.push_back(*value);
    }
    return found;
}

double MapEntity::number(std::string_view key, double otherwise) const {
    const std::vector<double> found = numbers(key);
    return found.empty() ? otherwise : found[0];
}

std::optional<DVec3> MapEntity::vector(std::string_view key) const {
    const std::vector<double> found = numbers(key);
    return found.size() >= 3 ? std::optional(DVec3{found[0], found[1], found[2]}) : std::nullopt;
}

std::string MapEntity::class_name() const {
    return lower_case(text("classname"));
}

MapFile parse_map(Import& import, std::span<const std::byte> file) {
    std::string converted;
    return MapParser(import, decode_text(as_text(file), converted)).run();
}

std::string spelled_place(DVec3 place) {
    // Adding zero turns -0 into 0.
    return fmt::format("({:.0f} {:.0f} {:.0f})", place.x + 0.0, place.y + 0.0, place.z + 0.0);
}

}  // namespace leafbin
