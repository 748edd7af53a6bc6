// Indexes the objects of an FBX file by their numbers, and links them as its connections say.
#include "compiler/import/fbx/document.h"

#include "compiler/support/text.h"

namespace leafbin {
namespace {

// A property's record starts with its name, two types and its flags.
constexpr std::size_t first_value = 4;

bool is_exporters_own(std::string_view property) {
    constexpr std::array<std::string_view, 6> names{"currentUVSet", "filmboxTypeID",        "IsNull",
                                                    "liw",          "lockInfluenceWeights", "MaxHandle"};
    return property.starts_with("mr ") || std::ranges::count(names, property) > 0;
}

// Values are spelled as they are in glTF's extras. A number may be followed by its limits, which are left out.
std::string spelled(const FbxRecord& property) {
    const std::string type = lower_case(property.value(1).bytes);
    const auto number = [&](std::size_t k) {
        const FbxValue& value = property.value(first_value + k);
        return value.real == static_cast<double>(value.whole) ? std::to_string(value.whole)
                                                              : fmt::format("{}", value.real);
    };
    if (type == "bool") return property.value(first_value).whole != 0 ? "true" : "false";
    if (type.starts_with("vector") || type.starts_with("color"))
        return fmt::format("[{},{},{}]", number(0), number(1), number(2));
    return property.values.size() > first_value ? number(0) : "";
}

}  // namespace

std::span<const FbxValue> FbxObject::values(std::string_view property) const {
    for (const FbxRecord* holder : {record, defaults}) {
        if (holder == nullptr) continue;
        for (const FbxRecord& entry : holder->child("Properties70").children) {
            if (entry.value().bytes == property && entry.values.size() >= first_value)
                return std::span(entry.values).subspan(first_value);
        }
    }
    return {};
}

double FbxObject::number(std::string_view property, double fallback) const {
    const std::span<const FbxValue> found = values(property);
    return found.empty() ? fallback : found[0].real;
}

DVec3 FbxObject::vector(std::string_view property, DVec3 fallback) const {
    const std::span<const FbxValue> found = values(property);
    return found.size() < 3 ? fallback : DVec3{found[0].real, found[1].real, found[2].real};
}

std::string_view FbxObject::text(std::string_view property) const {
    const std::span<const FbxValue> found = values(property);
    return found.empty() ? "" : found[0].bytes;
}

std::vector<const FbxObject*> FbxObject::parts(std::string_view of_type) const {
    std::vector<const FbxObject*> found;
    for (const FbxLink& link : sources) {
        if (link.property.empty() && link.object->type() == of_type) found.push_back(link.object);
    }
    return found;
}

FbxDocument::FbxDocument(std::span<const std::byte> file)
    : text_(is_binary_fbx(file) ? "" : decode_text(as_text(file), converted_)),
      records_(is_binary_fbx(file) ? read_binary_fbx(file) : read_text_fbx(text_)),
      settings_{&records_.child("GlobalSettings")} {
    const FbxRecord& header = records_.child("FBXHeaderExtension");
    exporter_ = exporter_named_in(std::string(header.child("Creator").value().bytes)
                                      .append(FbxObject{&header.child("SceneInfo")}.text("LastSaved|ApplicationName")));
    read_objects();
    if (records_.child("Connections").name.empty()) fail("the file is cut short: it has no connections");
    for (const FbxRecord& connection : records_.child("Connections").children) {
        const std::string_view kind = connection.value().bytes;
        const auto source = objects_.find(connection.value(1).whole);
        const auto target = objects_.find(connection.value(2).whole);
        if ((kind != "OO" && kind != "OP") || source == objects_.end() || target == objects_.end()) continue;
        target->second.sources.push_back({&source->second, connection.value(3).bytes});
        source->second.targets.push_back({&target->second, connection.value(3).bytes});
    }
}

void FbxDocument::read_objects() {
    std::map<std::string_view, const FbxRecord*> defaults;
    for (const FbxRecord& definition : records_.child("Definitions").children)
        defaults[definition.value().bytes] = &definition.child("PropertyTemplate");
    for (const FbxRecord& record : records_.child("Objects").children) {
        // A text file has "Model::door", and a binary one has "door", a zero byte, a one and "Model".
        std::string_view name = record.value(1).bytes;
        const std::size_t prefix = text_.empty() ? std::string_view::npos : name.find("::");
        name = prefix != std::string_view::npos ? name.substr(prefix + 2) : name.substr(0, name.find('\0'));
        const auto [entry, is_new] =
            objects_.insert_or_assign(record.value().whole, FbxObject{&record, defaults[record.name], unescaped(name)});
        if (is_new) in_order_.push_back(&entry->second);
    }
    objects_[0] = {&records_};
}

// Times are counted in ticks. FBX 2019 added a second, longer tick, which a file opts into with a header flag named
// TCDefinition. Older headers cannot, whatever that flag says.
double FbxDocument::ticks_per_second() const {
    constexpr double classic_rate = 46'186'158'000;
    constexpr double newer_rate = 141'120'000;
    constexpr std::int64_t first_header_with_choice = 1004;
    constexpr std::int64_t classic_definition = 127;
    const FbxRecord& header = records_.child("FBXHeaderExtension");
    const FbxRecord& definition = header.child("OtherFlags").child("TCDefinition");
    if (header.child("FBXHeaderVersion").value().whole < first_header_with_choice || definition.values.empty())
        return classic_rate;
    return definition.value().whole == classic_definition ? classic_rate : newer_rate;
}

std::string FbxDocument::unescaped(std::string_view stored) const {
    std::string plain(stored);
    if (text_.empty()) return plain;
    for (const auto& [escape, meaning] :
         {std::pair<std::string_view, const char*>("&quot;", "\""), {"&cr;", "\r"}, {"&lf;", "\n"}}) {
        for (std::size_t at = plain.find(escape); at != std::string::npos; at = plain.find(escape, at))
            plain.replace(at, escape.size(), meaning);
    }
    return plain;
}

std::vector<const FbxObject*> FbxDocument::objects(std::string_view of_type) const {
    std::vector<const FbxObject*> found;
    std::ranges::copy_if(in_order_, std::back_inserter(found),
                         [&](const FbxObject* object) { return object->type() == of_type; });
    return found;
}

void FbxDocument::add_user_properties(const FbxObject& object, std::vector<Property>& to) const {
    std::vector<Property> found;
    for (const FbxRecord& property : object.properties()) {
        const std::string_view name = property.value().bytes;
        if (property.value(3).bytes.find('U') == std::string_view::npos || is_exporters_own(name)) continue;
        const FbxValue& value = property.value(first_value);
        if (name == "UDP3DSMAX") {
            add_property_lines(unescaped(value.bytes), found);
        } else {
            found.push_back({unescaped(name), value.is_text() ? unescaped(value.bytes) : spelled(property)});
        }
    }
    add_missing_properties(found, to);
}

std::vector<Property> FbxDocument::scene_properties() const {
    std::vector<Property> properties;
    for (const FbxRecord* record :
         {&records_.child("Documents").child("Document"), &records_.child("FBXHeaderExtension").child("SceneInfo")})
        add_user_properties({record}, properties);
    return properties;
}

}  // namespace leafbin
