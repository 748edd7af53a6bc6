// FBX calls a mesh's positions its *control points*, and lists the corners of its polygons as indices of those. All
// else is in FBX layers. Each has a *mapping*, which says whether it has an entry for each corner, control point or
// polygon, and a *reference*, which says whether those entries are the values or indices of them.
#include "compiler/import/fbx/geometry.h"

#include "compiler/import/fbx/smoothing.h"

namespace leafbin {
namespace {

// The names of the records that hold one kind of FBX layer.
struct LayerKind {
    std::string_view element;
    std::string_view values;
    std::string_view indices;
    /// For warnings.
    std::string_view plural;
};

constexpr LayerKind normal_layer{"LayerElementNormal", "Normals", "NormalsIndex", "normals"};
constexpr LayerKind tangent_layer{"LayerElementTangent", "Tangents", "TangentsIndex", "tangents"};
constexpr LayerKind binormal_layer{"LayerElementBinormal", "Binormals", "BinormalsIndex", "binormals"};
constexpr LayerKind uv_layer{"LayerElementUV", "UV", "UVIndex", "texture coordinates"};
constexpr LayerKind color_layer{"LayerElementColor", "Colors", "ColorIndex", "vertex colours"};

// An index of a value can be this, for a corner that has none, such as one of a face that was never unwrapped.
constexpr double no_value = -1;

template <std::size_t Width>
using Values = std::vector<std::array<float, Width>>;

bool is_index_below(double number, std::size_t limit) {
    return number >= 0 && number < static_cast<double>(limit);
}

Vec3 to_vec3(const std::array<float, 3>& xyz) {
    return {xyz[0], xyz[1], xyz[2]};
}

// One number for each polygon, from an FBX layer that may be missing or have just one number for them all.
class PolygonNumbers {
public:
    PolygonNumbers(const FbxRecord& element, std::string_view array)
        : numbers_(element.child(array).value().numbers()) {
        if (element.child("MappingInformationType").value().bytes == "AllSame" && !numbers_.empty()) numbers_.resize(1);
    }

    double at(std::size_t polygon) const {
        return numbers_.empty() ? 0 : numbers_[std::min(polygon, numbers_.size() - 1)];
    }

private:
    std::vector<double> numbers_;
};

class GeometryReader {
public:
    GeometryReader(Import& import, const FbxDocument& document, const FbxObject& geometry)
        : import_(import), document_(document), geometry_(geometry) {}

    FbxGeometry read() {
        read_polygons();
        read_normals_and_tangents();
        read_texture_coordinates();
        read_colors();
        count_deformers();
        return std::move(result_);
    }

private:
    const FbxRecord& child(std::string_view name) const { return geometry_.record->child(name); }

    // A geometry often has no name, so messages use that of the first model that places it.
    const std::string& model_name() const {
        return geometry_.targets.empty() ? geometry_.name : geometry_.targets[0].object->name;
    }

    std::vector<DVec3> read_control_points() const {
        const std::vector<double> numbers = child("Vertices").value().numbers();
        if (numbers.size() % 3 != 0) fail("its positions are cut short");
        std::vector<DVec3> points;
        for (std::size_t at = 0; at < numbers.size(); at += 3)
            points.push_back({numbers[at], numbers[at + 1], numbers[at + 2]});
        return points;
    }

    void read_polygons() {
        const std::vector<DVec3> points = read_control_points();
        const std::vector<double> indices = child("PolygonVertexIndex").value().numbers();
        const PolygonNumbers slots(child("LayerElementMaterial"), "Materials");
        const PolygonNumbers holes(child("LayerElementHole"), "Hole");
        SourceMesh& mesh = result_.mesh;
        mesh.offset = offset_for(points);
        std::uint32_t polygon = 0;
        std::uint32_t first_corner = 0;
        for (const double stored : indices) {
            // The last corner of each polygon is stored with its bits inverted, which makes it negative.
            const double index = stored < 0 ? -stored - 1 : stored;
            if (!is_index_below(index, points.size()))
                fail("a face uses vertex {} of a mesh that has {}", index, points.size());
            corners_.push_back({.control_point = static_cast<std::uint32_t>(index), .polygon = polygon});
            mesh.positions.emplace_back(points[corners_.back().control_point] - mesh.offset);
            // Some exporters do not mark the end of the very last polygon.
            if (stored >= 0 && corners_.size() < indices.size()) continue;

            const double slot = slots.at(polygon);
            if (holes.at(polygon) == 0) {
                result_.polygons.push_back(
                    {.corners = {first_corner, count_of(corners_) - first_corner},
                     .material_slot = is_index_below(slot, none) ? static_cast<std::uint32_t>(slot) : none});
            }
            first_corner = count_of(corners_);
            ++polygon;
        }
    }

    // The FBX layers of one kind, in the order of their numbers.
    std::vector<const FbxRecord*> elements_of(const LayerKind& kind) const {
        std::vector<const FbxRecord*> elements;
        for (const FbxRecord& record : geometry_.record->children) {
            if (record.name == kind.element) elements.push_back(&record);
        }
        std::ranges::stable_sort(elements, {}, [](const FbxRecord* element) { return element->value().whole; });
        return elements;
    }

    // Returns which of an FBX layer's entries belongs to a corner, or `none` if the mapping is not one for corners.
    std::uint32_t entry_of(std::uint32_t corner, std::string_view mapping) const {
        if (mapping == "ByPolygonVertex") return corner;
        if (mapping == "ByVertice" || mapping == "ByVertex" || mapping == "ByControlPoint")
            return corners_[corner].control_point;
        if (mapping == "ByPolygon") return corners_[corner].polygon;
        return mapping == "AllSame" ? 0 : none;
    }

    // Returns a value for each corner, or none at all if the FBX layer is empty or does not fit.
    template <std::size_t Width>
    Values<Width> read_layer(const FbxRecord& element, const LayerKind& kind, float missing = 0) const {
        const std::string_view mapping = element.child("MappingInformationType").value().bytes;
        const std::vector<double> numbers = element.child(kind.values).value().numbers();
        if (numbers.empty() || mapping == "NoMappingInformation") return {};
        std::vector<double> indices;
        if (element.child("ReferenceInformationType").value().bytes != "Direct")
            indices = element.child(kind.indices).value().numbers();

        Values<Width> values(corners_.size());
        for (std::uint32_t corner = 0; corner < corners_.size(); ++corner) {
            const std::uint32_t entry = entry_of(corner, mapping);
            if (!indices.empty() && entry >= indices.size()) return drop_unfit_layer<Width>(kind);
            const double index = indices.empty() ? entry : indices[entry];
            values[corner].fill(missing);
            if (index == no_value) continue;
            if (!is_index_below(index, numbers.size() / Width)) return drop_unfit_layer<Width>(kind);
            for (std::size_t k = 0; k < Width; ++k)
                values[corner][k] = static_cast<float>(numbers[static_cast<std::size_t>(index) * Width + k]);
        }
        return values;
    }

    template <std::size_t Width>
    Values<Width> drop_unfit_layer(const LayerKind& kind) const {
        import_.warn(fmt::format("the {} of \"{}\" do not fit its faces, and are left out", kind.plural, model_name()));
        return {};
    }

    template <std::size_t Width>
    Values<Width> read_first_layer(const LayerKind& kind, float missing = 0) const {
        const std::vector<const FbxRecord*> elements = elements_of(kind);
        return elements.empty() ? Values<Width>() : read_layer<Width>(*elements[0], kind, missing);
    }

    void count_layers_after(std::size_t kept, const LayerKind& kind, const char* what) const {
        import_.drop(what, std::max(elements_of(kind).size(), kept) - kept);
    }

    // Exporters write tangents for each set of texture coordinates, so further FBX layers of those are no loss.
    void read_normals_and_tangents() {
        std::vector<Vec3>& normals = result_.mesh.column<&Vertex::normal>();
        for (const auto& xyz : read_first_layer<3>(normal_layer)) normals.push_back(to_vec3(xyz));
        count_layers_after(1, normal_layer, "further layers of normals; keep one on each mesh");
        // As for OBJ, an angle that the user has chosen overrides the file's smoothing.
        if (normals.empty() && import_.options().crease_angle == CompileOptions{}.crease_angle)
            normals = normals_from_smoothing(*geometry_.record, corners_, result_.mesh.positions);
        if (normals.empty()) return;

        const Values<3> tangents = read_first_layer<3>(tangent_layer);
        const Values<3> binormals = read_first_layer<3>(binormal_layer);
        for (std::size_t corner = 0; corner < tangents.size(); ++corner) {
            const Vec3 tangent = to_vec3(tangents[corner]);
            const bool is_mirrored =
                !binormals.empty() && dot(cross(normals[corner], tangent), to_vec3(binormals[corner])) < 0;
            result_.mesh.column<&Vertex::tangent>().push_back(with_w(tangent, is_mirrored ? -1 : 1));
        }
    }

    void read_texture_coordinates() {
        const std::array columns{&result_.mesh.column<&Vertex::uv0>(), &result_.mesh.column<&Vertex::uv1>()};
        const std::vector<const FbxRecord*> elements = elements_of(uv_layer);
        for (std::size_t set = 0; set < elements.size(); ++set) {
            result_.uv_sets.push_back(elements[set]->child("Name").value().bytes);
            if (set >= columns.size()) continue;
            // FBX's v runs up the image, and a level's runs down it.
            for (const auto& uv : read_layer<2>(*elements[set], uv_layer)) columns[set]->push_back({uv[0], 1 - uv[1]});
        }
        count_layers_after(columns.size(), uv_layer, "sets of texture coordinates after the second");
    }

    void read_colors() {
        constexpr float white = 1;
        for (const auto& rgba : read_first_layer<4>(color_layer, white)) {
            const Vec4 stored{rgba[0], rgba[1], rgba[2], rgba[3]};
            result_.mesh.column<&Vertex::color>().push_back(linear_vertex_color(stored, document_.exporter()));
        }
        count_layers_after(1, color_layer, "sets of vertex colours after the first");
    }

    // A skin has a further deformer for each bone, and a blend shape has one for each morph target.
    void count_deformers() const {
        for (const FbxObject* deformer : geometry_.parts("Deformer")) {
            const std::size_t inner_count = deformer->parts("Deformer").size();
            if (deformer->subtype() == "Skin") {
                if (inner_count > 0) import_.drop("skins, whose meshes keep their rest pose");
            } else if (deformer->subtype() == "BlendShape") {
                import_.drop("morph targets", inner_count);
            } else {
                import_.drop("geometry caches and other deformers");
            }
        }
    }

    Import& import_;
    const FbxDocument& document_;
    const FbxObject& geometry_;
    std::vector<FbxCorner> corners_;
    FbxGeometry result_;
};

}  // namespace

FbxGeometry read_fbx_geometry(Import& import, const FbxDocument& document, const FbxObject& geometry) {
    return GeometryReader(import, document, geometry).read();
}

}  // namespace leafbin
