// Shapes are first grouped by a hash of all that a transform leaves alone. Within a group, four vertices that span the
// original give the only transform that could make the copy, and every other vertex is then checked against that.
#include "compiler/flatten/copies.h"

#include <unordered_map>

#include "compiler/model/instance_cost.h"
#include "compiler/model/tolerance.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

// The tiles of a terrain all hash alike. Comparing each with only this many others keeps the time linear.
constexpr std::size_t max_originals_tried = 64;
// Normals and tangents match if they are within two degrees, of which this is the cosine.
constexpr float least_cosine = 0.9994F;
// A shape counts as flat if its thickness is less than this share of its length.
constexpr double flat_share = 1.0 / 4096;
// A vertex of a copy may be off by this share of the shape's length, as well as by the rounding of floats.
constexpr double position_error_share = 1.0 / 32'768;

struct VertexPlace {
    std::uint32_t part = 0;
    std::uint32_t vertex = 0;
};

bool are_alike(kind::Normal /*kind*/, Vec3 a, Vec3 b) {
    return a == b || dot(a, normalize(b)) > least_cosine;
}

bool are_alike(kind::Tangent /*kind*/, Vec4 a, Vec4 b) {
    return a.w == b.w && are_alike(kind::Normal{}, a.xyz(), b.xyz());
}

template <class Kind, class Value>
bool are_alike(Kind /*kind*/, Value a, Value b) {
    return a == b;
}

class ShapeView {
public:
    ShapeView(const Shape& parts, std::span<const SourceMesh> meshes) : parts_(parts), meshes_(meshes) {}

    std::size_t hash() const {
        std::size_t sum = 0;
        const auto add = [&](const auto& values) {
            const auto bytes = std::as_bytes(std::span(values));
            sum = sum * 31 + std::hash<std::string_view>()({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
        };
        for (const std::uint32_t part : parts_) {
            add(meshes_[part].triangles);
            add(meshes_[part].column<&Vertex::uv0>());
        }
        return sum;
    }

    /// True if instancing would not pay, however many times the shape were placed.
    bool is_too_small_to_instance() const {
        std::uint64_t triangles = 0;
        for (const std::uint32_t part : parts_) triangles += meshes_[part].triangles.size();
        return gain_of_instancing(triangles, none) <= 0;
    }

    /// Finds the four vertices that span the shape, unless that has been done. Call this before transform_to().
    void find_anchors() {
        if (has_anchors_) return;
        has_anchors_ = true;
        const auto farthest = [&](auto distance) {
            VertexPlace best;
            double most = -1;
            for (std::uint32_t part = 0; part < parts_.size(); ++part) {
                for (std::uint32_t v = 0; v < mesh(part).positions.size(); ++v) {
                    const double own = distance(at({part, v}) - at(anchors_[0]));
                    if (own > most) {
                        most = own;
                        best = {part, v};
                    }
                }
            }
            return best;
        };
        const auto offset = [&](std::size_t k) { return at(anchors_[k]) - at(anchors_[0]); };
        anchors_[1] = farthest([](DVec3 p) { return length_squared(p); });
        anchors_[2] = farthest([&](DVec3 p) { return length_squared(cross(p, offset(1))); });
        const DVec3 normal = normalize(cross(offset(1), offset(2)));
        anchors_[3] = farthest([&](DVec3 p) { return std::abs(dot(p, normal)); });
        is_flat_ = std::abs(dot(offset(3), normal)) < length(offset(1)) * flat_share;
    }

    std::optional<Affine> transform_to(const ShapeView& copy) const {
        assert(has_anchors_);
        if (parts_.size() != copy.parts_.size()) return std::nullopt;
        for (std::uint32_t part = 0; part < parts_.size(); ++part) {
            if (mesh(part).positions.size() != copy.mesh(part).positions.size()) return std::nullopt;
        }
        const Affine own = frame_in(*this);
        const Affine other = frame_in(copy);
        // A mirror image that was not rewound is inside out, which no instance can be.
        if (!(own.determinant() * other.determinant() > 0)) return std::nullopt;
        const double size = length(other.axes[0]);
        for (const Affine& transform : {translation(other.position - own.position), other * own.inverse()}) {
            if (matches(copy, transform, size)) return transform;
        }
        return std::nullopt;
    }

private:
    const SourceMesh& mesh(std::uint32_t part) const { return meshes_[parts_[part]]; }
    DVec3 at(VertexPlace place) const {
        return mesh(place.part).offset + DVec3(mesh(place.part).positions[place.vertex]);
    }

    Affine frame_in(const ShapeView& shape) const {
        const DVec3 start = shape.at(anchors_[0]);
        Affine frame{{shape.at(anchors_[1]) - start, shape.at(anchors_[2]) - start, shape.at(anchors_[3]) - start},
                     start};
        if (is_flat_) frame.axes[2] = normalize(cross(frame.axes[0], frame.axes[1])) * length(frame.axes[0]);
        return frame;
    }

    bool matches(const ShapeView& copy, const Affine& transform, double size) const {
        const AttributeTransform turn(transform, {1, 1, 1, 1});
        for (std::uint32_t part = 0; part < parts_.size(); ++part) {
            const SourceMesh& from = mesh(part);
            const SourceMesh& to = copy.mesh(part);
            // The file's unit is not known here, so the allowance goes by the shape's size and the floats' rounding.
            const double allowed = size * position_error_share + rounding_at(reach_of(to.bounds));
            for (std::uint32_t v = 0; v < from.positions.size(); ++v) {
                if (!(length(transform.point(at({part, v})) - copy.at({part, v})) <= allowed)) return false;
            }
            bool same = from.crease_angle == to.crease_angle && from.triangles == to.triangles;
            for_each_attribute([&]<class Row>(Row /*row*/) {
                same = same &&
                       std::ranges::equal(from.column<Row::member>(), to.column<Row::member>(),
                                          [&](auto a, auto b) { return are_alike(Row::kind, turn(Row::kind, a), b); });
            });
            if (!same) return false;
        }
        return true;
    }

    const Shape& parts_;
    std::span<const SourceMesh> meshes_;
    std::array<VertexPlace, 4> anchors_{};
    bool has_anchors_ = false;
    bool is_flat_ = false;
};

}  // namespace

std::vector<Copy> find_copies(std::span<const Shape> shapes, std::span<const SourceMesh> meshes) {
    std::vector<ShapeView> views;
    std::vector<std::size_t> hashes(shapes.size());
    for (const Shape& shape : shapes) views.emplace_back(shape, meshes);
    for_each_index(shapes.size(), 16, [&](std::uint32_t s) { hashes[s] = views[s].hash(); });
    std::unordered_map<std::size_t, std::vector<std::uint32_t>> originals;
    std::vector<Copy> copies;
    for (std::uint32_t s = 0; s < shapes.size(); ++s) {
        Copy& copy = copies.emplace_back(Copy{s});
        if (views[s].is_too_small_to_instance()) continue;
        std::vector<std::uint32_t>& alike = originals[hashes[s]];
        for (std::size_t tried = 0; tried < std::min(alike.size(), max_originals_tried); ++tried) {
            const std::uint32_t original = alike[alike.size() - 1 - tried];
            views[original].find_anchors();
            const std::optional<Affine> transform = views[original].transform_to(views[s]);
            if (!transform) continue;
            copy = {original, *transform};
            break;
        }
        if (copy.original == s) alike.push_back(s);
    }
    return copies;
}

}  // namespace leafbin
