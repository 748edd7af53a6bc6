// Writes small FBX files as text.
#pragma once

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/levels.h"

namespace leafbin::test {

/// The file is in metres. Its object 1 is a square from (0, 0, 0) to (1, 0, 1), and its root is object 0.
class Fbx : public testing::Test {
protected:
    static constexpr std::int64_t ticks_per_second = 46'186'158'000;

    /// Returns the object's number.
    int add(const char* type, const std::string& name, const char* subtype, const std::string& properties = "",
            const std::string& more = "") {
        ++last_;
        objects_ += fmt::format("{0}: {1}, \"{0}::{2}\", \"{3}\" {{\nProperties70: {{\n{4}}}\n{5}\n}}\n", type, last_,
                                name, subtype, properties, more);
        return last_;
    }

    void connect(int source, int target, const std::string& property = "") {
        connections_ += property.empty() ? fmt::format("C: \"OO\",{},{}\n", source, target)
                                         : fmt::format("C: \"OP\",{},{}, \"{}\"\n", source, target, property);
    }

    int square(const std::string& name, const std::string& properties = "", int parent = 0) {
        connect(add("Model", name, "Mesh", properties), parent);
        connect(1, last_);
        return last_;
    }

    /// Drives one axis of a model's property with keys at 0 and 2 seconds. `more` has further arrays for the curve.
    void animate(int model, const char* property, const char* axis, const char* values, const std::string& more = "") {
        const int take = add("AnimationStack", "take", "");
        const int layer = add("AnimationLayer", "", "");
        const int group = add("AnimationCurveNode", "", "");
        const std::string keys =
            array("KeyTime", fmt::format("0,{}", 2 * ticks_per_second)) + array("KeyValueFloat", values) + more;
        connect(layer, take);
        connect(group, layer);
        connect(group, model, property);
        connect(add("AnimationCurve", "", "", "", keys), group, axis);
    }

    static std::string p(const char* name, const char* values, const char* flags = "A") {
        return fmt::format("P: \"{}\", \"\", \"\", \"{}\",{}\n", name, flags, values);
    }

    static std::string array(std::string_view name, std::string_view numbers) {
        return fmt::format("{}: *{} {{\na: {}\n}}\n", name, std::ranges::count(numbers, ',') + 1, numbers);
    }

    Path file(int version = 7700) const {
        const std::string geometry =
            array("Vertices", "0,0,0,0,0,1,1,0,1,1,0,0") + array("PolygonVertexIndex", "0,1,2,-4");
        return scratch_.write("a.fbx",
                              fmt::format("; FBX\nFBXHeaderExtension: {{\nFBXVersion: {}\n}}\n"
                                          "GlobalSettings: {{\nProperties70: {{\n{}}}\n}}\n"
                                          "Objects: {{\nGeometry: 1, \"Geometry::\", \"Mesh\" {{\n{}}}\n{}}}\n"
                                          "Connections: {{\n{}}}\n",
                                          version, p("UnitScaleFactor", "100"), geometry, objects_, connections_));
    }

    Level level() const { return level_from(file(), {.strict = true}); }

    Scratch scratch_;

private:
    std::string objects_;
    std::string connections_;
    int last_ = 1;
};

}  // namespace leafbin::test
