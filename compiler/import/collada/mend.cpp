// Rewrites the parts of a Collada document that Assimp would refuse, misread or crash on.
#include <set>

#include "compiler/import/collada/parts.h"
#include "compiler/import/faces.h"
#include "compiler/support/text.h"

namespace leafbin {
namespace {

// Moves an element out of the <COLLADA> element. Deleting it would leave lists and the index pointing at freed memory,
// where a damaged file has nested one element to be mended inside another.
void discard(XmlNode element) {
    XmlNode document = element.root();
    if (std::string_view(document.last_child().name()) != "discarded") document.append_child("discarded");
    document.last_child().append_move(element);
}

// Follows a texture through its effect's sampler and surface to the id of its image.
std::string image_of(XmlNode texture, XmlNode effect) {
    std::string name = texture.attribute("texture").value();
    for (int step = 0; step < 2; ++step) {
        const XmlNode parameter = effect.find_node([&](XmlNode node) { return node.attribute("sid").value() == name; });
        if (const XmlNode image = first_named(parameter, "instance_image")) return image.attribute("url").value();
        for (const char* link : {"source", "init_from"}) {
            if (const XmlNode next = first_named(parameter, link)) name = trim(next.child_value());
        }
    }
    return name;
}

bool names_a_file(XmlNode image) {
    const auto has_text = [](XmlNode node) { return !trim(node.value()).empty(); };
    return !image.child("init_from").find_node(has_text).empty() || !image.child("data").find_node(has_text).empty();
}

// Assimp refuses the whole file for a texture whose image names no file, and aborts on an empty <init_from>.
void remove_empty_textures(Import& import, XmlNode root, const XmlIndex& index) {
    for (const XmlNode effect : all_named(root, "effect")) {
        for (const XmlNode texture : all_named(effect, "texture")) {
            const std::string name = image_of(texture, effect);
            if (names_a_file(index.find(name))) continue;
            import.warn(fmt::format("image \"{}\" names no file, so its texture is left out", name));
            discard(texture);
        }
    }
    for (const XmlNode image : all_named(root, "image")) {
        if (!names_a_file(image)) discard(image.child("init_from"));
    }
}

class HoleFiller {
public:
    HoleFiller(XmlNode polygons, const XmlIndex& index) : polygons_(polygons) {
        for (const XmlNode input : polygons.children("input"))
            width_ = std::max<std::size_t>(width_, input.attribute("offset").as_uint() + std::size_t{1});
        const XmlNode vertex = polygons.find_child_by_attribute("input", "semantic", "VERTEX");
        position_offset_ = vertex.attribute("offset").as_uint();
        const XmlNode input =
            index.find(vertex.attribute("source").value()).find_child_by_attribute("input", "semantic", "POSITION");
        const XmlNode source = index.find(input.attribute("source").value());
        coordinates_ = numbers_in(source.child("float_array"));
        stride_ = std::max(first_named(source, "accessor").attribute("stride").as_uint(), 3U);
    }

    /// Replaces a <ph> with one plain polygon, which runs out to each hole and back.
    void fill(XmlNode face) {
        std::vector<double> indices;
        std::vector<DVec3> positions;
        std::vector<std::vector<std::uint32_t>> rings;
        for (const XmlNode ring : face.children()) {
            const std::vector<double> own = numbers_in(ring);
            rings.emplace_back();
            for (std::size_t at = 0; at + width_ <= own.size(); at += width_) {
                rings.back().push_back(count_of(positions));
                positions.push_back(position_numbered(own[at + position_offset_]));
                std::ranges::copy(std::span(own).subspan(at, width_), std::back_inserter(indices));
            }
        }
        std::string text;
        for (const std::uint32_t corner : join_holes(positions, rings)) {
            for (const double index : std::span(indices).subspan(corner * width_, width_))
                text += fmt::format("{:.0f} ", index);
        }
        polygons_.insert_child_before("p", face).text() = text.c_str();
        discard(face);
    }

private:
    DVec3 position_numbered(double index) const {
        if (!(index >= 0 && index * static_cast<double>(stride_) + 3 <= static_cast<double>(coordinates_.size())))
            fail("a face uses vertex {} of a mesh that has {}", index, coordinates_.size() / stride_);
        const double* xyz = &coordinates_[static_cast<std::size_t>(index) * stride_];
        return {xyz[0], xyz[1], xyz[2]};
    }

    XmlNode polygons_;
    /// The indices of one corner, and which of them is its position's.
    std::size_t width_ = 1;
    std::size_t position_offset_ = 0;
    std::vector<double> coordinates_;
    std::size_t stride_ = 3;
};

// Exporters write an <animation> for each curve. Assimp takes them for separate takes, of which a node keeps only one.
void join_animations(XmlNode root) {
    XmlNode library = root.child("library_animations");
    if (library.empty() || !root.child("library_animation_clips").first_child().empty()) return;
    std::vector<XmlNode> parts;
    for (const char* name : {"source", "sampler", "channel"})
        std::ranges::copy(all_named(library, name), std::back_inserter(parts));
    XmlNode joined = library.prepend_child("animation");
    for (const XmlNode part : parts) joined.append_move(part);
    while (!joined.next_sibling().empty()) discard(joined.next_sibling());
}

// Assimp passes over these channels in silence.
void count_other_channels(Import& import, XmlNode root, const XmlIndex& index) {
    for (const XmlNode channel : all_named(root.child("library_animations"), "channel")) {
        const std::string_view target = channel.attribute("target").value();
        const bool is_of_node = std::string_view(index.find(target.substr(0, target.find('/'))).name()) == "node";
        if (is_of_node && !target.ends_with("/visibility")) continue;
        const XmlNode output =
            index.find(channel.attribute("source").value()).find_child_by_attribute("input", "semantic", "OUTPUT");
        const std::vector<double> values =
            numbers_in(index.find(output.attribute("source").value()).child("float_array"));
        if (std::set(values.begin(), values.end()).size() > 1) import.drop("animation channels that move no node");
    }
}

}  // namespace

void mend_collada(Import& import, XmlNode root, const XmlIndex& index) {
    for (const XmlNode polygons : all_named(root, "polygons")) {
        if (polygons.child("ph").empty()) continue;
        HoleFiller filler(polygons, index);
        for (const XmlNode face : all_named(polygons, "ph")) filler.fill(face);
    }
    import.drop("curves and curved surfaces; convert them to meshes",
                all_named(root, "spline").size() + all_named(root, "brep").size());
    count_other_channels(import, root, index);
    remove_empty_textures(import, root, index);
    join_animations(root);
}

}  // namespace leafbin
