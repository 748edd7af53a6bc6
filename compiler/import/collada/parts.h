// The parts of a Collada file that are mended or read without Assimp.
#pragma once

#include <pugixml.hpp>

#include "compiler/import/conventions.h"

namespace leafbin {

using XmlNode = pugi::xml_node;

/// Finds elements by their `id`.
class XmlIndex {
public:
    explicit XmlIndex(XmlNode root);
    /// Takes an id, or a link such as "#wall". Returns an empty node if there is none.
    XmlNode find(std::string_view link) const;

private:
    std::map<std::string, XmlNode, std::less<>> elements_;
};

/// The elements with this name below the node, in the file's order.
std::vector<XmlNode> all_named(XmlNode node, const char* name);
/// The first of those, or an empty node.
XmlNode first_named(XmlNode node, const char* name);
/// The numbers in an element's text. It fails on any other word.
std::vector<double> numbers_in(XmlNode element);

/// Rewrites what Assimp would refuse or misread. What it takes out is left in the document, after the root.
void mend_collada(Import& import, XmlNode root, const XmlIndex& index);

Lens lens_of_collada(XmlNode camera, double metres_per_unit);
/// Returns nothing for an ambient or area light.
std::optional<Light> light_of_collada(XmlNode from, Exporter exporter);

}  // namespace leafbin
