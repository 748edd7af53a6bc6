// Reads Collada through Assimp, which knows nodes only by their names and passes over much of what they hold. So it is
// given a mended copy of the file in which each node is named by a number. The numbers lead back to the file's own
// elements, for the real names, properties, cameras and lights.
#include <sstream>

#include "compiler/import/assimp/convert.h"
#include "compiler/import/assimp/loader.h"
#include "compiler/import/collada/parts.h"
#include "compiler/import/motion.h"
#include "compiler/model/limits.h"
#include "compiler/support/text.h"

namespace leafbin {
namespace {

constexpr std::string_view number_prefix = "leafbin ";

void parse(std::span<const std::byte> file, pugi::xml_document& xml) {
    std::string converted;
    const std::string text = to_utf8(decode_text(as_text(file), converted));
    const pugi::xml_parse_result result =
        xml.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
    if (!result)
        fail("its XML is damaged or cut short, on line {}: {}",
             std::count(text.begin(), text.begin() + std::min(result.offset, std::ssize(text)), '\n') + 1,
             result.description());
}

// Each exporter keeps the artist's properties in its own way, under <extra>.
void add_properties(XmlNode element, std::vector<Property>& to) {
    std::vector<Property> found;
    for (const XmlNode extra : element.children("extra")) {
        for (const XmlNode technique : extra.children("technique")) {
            add_property_lines(technique.child_value("user_properties"), found);
            for (const XmlNode attribute : technique.child("dynamic_attributes"))
                found.push_back({attribute.name(), std::string(trim(attribute.child_value()))});
            for (const XmlNode parameter : technique.children("param"))
                found.push_back({parameter.attribute("sid").as_string(parameter.attribute("name").value()),
                                 std::string(trim(parameter.child_value()))});
        }
    }
    add_missing_properties(found, to);
}

bool hides_itself(XmlNode node) {
    return std::ranges::any_of(node.children("extra"), [](XmlNode extra) {
        const std::string_view value = trim(first_named(extra, "visibility").child_value());
        return value == "false" || parse_real(value) == 0;
    });
}

class ColladaReader {
public:
    ColladaReader(Import& import, XmlNode root)
        : import_(import),
          root_(root),
          exporter_(exporter_named_in(first_named(root.child("asset"), "authoring_tool").child_value())) {}

    /// Changes the document into what Assimp is to read.
    void prepare() {
        for (const char* kind : {"visual_scene", "node", "material"}) {
            for (XmlNode element : all_named(root_, kind)) {
                const char* fallback = std::string_view(kind) == "material" ? element.attribute("id").value() : "";
                numbered_.push_back({element, element.attribute("name").as_string(fallback)});
                if (element.attribute("name").empty()) element.append_attribute("name");
                element.attribute("name") = fmt::format("{}{}", number_prefix, numbered_.size() - 1).c_str();
            }
        }
        mend_collada(import_, root_, XmlIndex(root_));
    }

    void convert(const aiScene& scene) {
        const XmlIndex index(root_);
        convert_assimp_nodes(import_, scene, exporter_, [&](Material& material) {
            const Numbered source = numbered(material.name);
            material.name = source.element.empty() ? "default" : source.name;
            add_properties(source.element, material.properties);
            add_properties(index.find(source.element.child("instance_effect").attribute("url").value()),
                           material.properties);
        });
        for (std::uint32_t n = 1, count = count_of(import_.model.nodes); n < count; ++n) complete(n, index);
    }

private:
    struct Numbered {
        XmlNode element;
        std::string name;
    };

    Numbered numbered(std::string_view name) const {
        const auto number = name.starts_with(number_prefix)
                                ? parse_number<std::size_t>(name.substr(number_prefix.size()))
                                : std::nullopt;
        return number && *number < numbered_.size() ? numbered_[*number] : Numbered{};
    }

    void complete(std::uint32_t n, const XmlIndex& index) {
        Model& model = import_.model;
        SourceNode& node = model.nodes[n];
        const Numbered source = numbered(node.desc.name);
        const auto instanced = [&](XmlNode instance) { return index.find(instance.attribute("url").value()); };
        node.desc.name = source.name;
        node.is_hidden = hides_itself(source.element) || model.nodes[node.desc.parent].is_hidden;
        add_properties(source.element, node.desc.properties);
        for (const XmlNode instance : source.element.children("instance_geometry"))
            add_properties(instanced(instance), node.desc.properties);
        // Blender writes an animated node where its last key leaves it.
        if (exporter_ == Exporter::blender) pose_at_first_keys(node);
        settle_if_still(node);
        for (const XmlNode instance : source.element.children("instance_camera")) {
            if (const XmlNode camera = instanced(instance))
                model.specialise(n, NodeKind::camera).lens = lens_of_collada(camera, import_.stated_scale);
        }
        for (const XmlNode instance : source.element.children("instance_light")) {
            if (instanced(instance).empty()) continue;
            const std::optional<Light> light = light_of_collada(instanced(instance), exporter_);
            if (light) {
                model.specialise(n, NodeKind::light).light = *light;
            } else {
                import_.drop("ambient and area lights");
            }
        }
    }

    Import& import_;
    XmlNode root_;
    Exporter exporter_;
    std::vector<Numbered> numbered_;
};

}  // namespace

void read_collada(Import& import, std::span<const std::byte> file) {
    pugi::xml_document xml;
    parse(file, xml);
    if (xml.child("COLLADA").empty()) fail("it is XML, but not Collada");
    ColladaReader reader(import, xml.child("COLLADA"));
    reader.prepare();
    std::ostringstream mended;
    mended << R"(<?xml version="1.0"?>)";
    xml.child("COLLADA").print(mended, "", pugi::format_raw);
    reader.convert(*load_with_assimp(import, mended.view()));
}

}  // namespace leafbin
