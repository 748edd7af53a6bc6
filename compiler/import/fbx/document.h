// The objects of an FBX file, their properties, and the connections between them.
#pragma once

#include "compiler/import/conventions.h"
#include "compiler/import/fbx/records.h"

namespace leafbin {

struct FbxObject;

/// One end of a connection. `property` is empty if the connection is to a whole object.
struct FbxLink {
    const FbxObject* object = nullptr;
    std::string_view property;
};

struct FbxObject {
    const FbxRecord* record = nullptr;
    /// The file's defaults for objects of this type.
    const FbxRecord* defaults = nullptr;
    std::string name;
    /// The objects that are connected to this one, such as a model's children and materials, in the file's order.
    std::vector<FbxLink> sources;
    /// The objects that this one is connected to, such as a model's parent.
    std::vector<FbxLink> targets;

    /// For example, a light is a "NodeAttribute" of the subtype "Light".
    std::string_view type() const { return record->name; }
    std::string_view subtype() const { return record->value(2).bytes; }

    /// The records of its own properties. Each has a name, two types, flags, and then the values.
    std::span<const FbxRecord> properties() const { return record->child("Properties70").children; }
    /// The values of a property, from the object or else from its type's defaults. They are empty if it is in neither.
    std::span<const FbxValue> values(std::string_view property) const;
    double number(std::string_view property, double fallback) const;
    DVec3 vector(std::string_view property, DVec3 fallback) const;
    std::string_view text(std::string_view property) const;

    /// The sources of this type that are connected to the whole object.
    std::vector<const FbxObject*> parts(std::string_view of_type) const;
};

/// A parsed file. Its records point into the file's bytes, which must outlive it.
class FbxDocument {
public:
    explicit FbxDocument(std::span<const std::byte> file);
    FbxDocument(const FbxDocument&) = delete;
    FbxDocument& operator=(const FbxDocument&) = delete;
    ~FbxDocument() = default;

    /// The parent of the models at the top.
    const FbxObject& root() const { return objects_.at(0); }
    const FbxObject& settings() const { return settings_; }
    /// In the file's order.
    std::vector<const FbxObject*> objects(std::string_view of_type) const;
    Exporter exporter() const { return exporter_; }
    double ticks_per_second() const;
    /// The file as UTF-8, or nothing if it is binary.
    std::string_view text() const { return text_; }

    /// The properties that the artist added, without those that the exporter did.
    void add_user_properties(const FbxObject& object, std::vector<Property>& to) const;
    std::vector<Property> scene_properties() const;

private:
    std::string unescaped(std::string_view stored) const;
    void read_objects();

    std::string converted_;
    std::string_view text_;
    FbxRecord records_;
    std::map<std::int64_t, FbxObject> objects_;
    std::vector<const FbxObject*> in_order_;
    FbxObject settings_;
    Exporter exporter_ = Exporter::unknown;
};

}  // namespace leafbin
