// Reads Wavefront OBJ. The first pass collects the vertices and faces of the whole file, because a face may use a
// vertex that comes after it. The second makes one mesh for each object or group.
#include <set>
#include <unordered_map>

#include "compiler/import/faces.h"
#include "compiler/import/obj/mtl.h"
#include "compiler/import/statements.h"
#include "compiler/support/angles.h"
#include "runtime/math/color.h"

namespace leafbin {
namespace {

// Vertex colours run to 1, or in some scanners' files to 255. A file has the second kind if any is above this.
constexpr float largest_unit_color = 2;

// Indices from 0 into the file's `v`, `vt` and `vn` lines. Only the last two may be `none`.
struct ObjCorner {
    std::uint32_t position = none;
    std::uint32_t uv = none;
    std::uint32_t normal = none;
    friend bool operator==(const ObjCorner&, const ObjCorner&) = default;
};

struct ObjFace {
    Slice corners;
    /// An index into the names that `usemtl` lines have given, or `none` before the first.
    std::uint32_t material_name = none;
    /// A face is smooth where it meets others of the same smoothing group. In group 0 it is flat.
    std::uint32_t smoothing_group = 0;
};

// The faces from one `o` or `g` line to the next.
struct ObjGroup {
    std::uint32_t node = 0;
    std::uint32_t first_face = 0;
};

class ObjReader {
public:
    explicit ObjReader(Import& import) : import_(import), library_(import) {}

    void read(std::span<const std::byte> file) {
        for_each_statement(file, [&](const Statement& statement) { read_statement(statement); });
        offset_ = offset_for(positions_);
        convert_colors();
        if (faces_.empty()) import_.drop("points", positions_.size());
        // A crease angle that the user has changed overrides the smoothing groups.
        obeys_smoothing_ =
            !smoothing_groups_.empty() && import_.options().crease_angle == CompileOptions{}.crease_angle;
        check_normal_indices();
        if (obeys_smoothing_) make_smooth_normals();
        latest_vertex_.resize(positions_.size(), none);
        for (std::size_t g = 0; g < groups_.size(); ++g) {
            const std::uint32_t end = g + 1 < groups_.size() ? groups_[g + 1].first_face : count_of(faces_);
            SourceMesh mesh = build_mesh(slice_of(faces_, {groups_[g].first_face, end - groups_[g].first_face}));
            import_.add_mesh(std::move(mesh), import_.model.nodes[groups_[g].node].meshes);
        }
    }

private:
    // Makes the colours linear, and gives white to the vertices that have none.
    void convert_colors() {
        const bool in_bytes =
            std::ranges::any_of(colors_, [](Vec4 color) { return largest(color.xyz()) > largest_unit_color; });
        for (Vec4& color : colors_) {
            const Vec3 rgb = color.xyz() / (in_bytes ? 255.0F : 1.0F);
            const float alpha = color.w > 1 ? color.w / 255 : color.w;
            color = {srgb_to_linear(rgb.x), srgb_to_linear(rgb.y), srgb_to_linear(rgb.z), alpha};
        }
        if (!colors_.empty()) colors_.resize(positions_.size(), {1, 1, 1, 1});
    }

    void read_statement(const Statement& statement) {
        static const std::set<std::string, std::less<>> harmless{
            "vp",   "mg",     "cstype", "deg", "parm",  "end",      "bmat",     "step",       "trim",
            "hole", "usemap", "maplib", "lod", "bevel", "c_interp", "d_interp", "shadow_obj", "trace_obj"};
        const auto& [keyword, rest, is_unfinished] = statement;
        if (keyword == "v" || keyword == "vt" || keyword == "vn") {
            read_vertex(keyword, rest);
        } else if (keyword == "f" || keyword == "fo") {
            read_face(before_comment(rest), is_unfinished);
        } else if (keyword == "o" || keyword == "g") {
            start_group(as_name(rest), keyword == "o");
        } else if (keyword == "s") {
            const std::string name = lower_case(before_comment(rest));
            const std::uint32_t number =
                smoothing_groups_.try_emplace(name, count_of(smoothing_groups_) + 1).first->second;
            smoothing_group_ = name == "off" || name == "0" ? 0 : number;
        } else if (keyword == "usemtl") {
            const auto [entry, is_new] = name_numbers_.try_emplace(to_utf8(as_name(rest)), count_of(material_names_));
            if (is_new) material_names_.push_back(entry->first);
            material_name_ = entry->second;
        } else if (keyword == "mtllib") {
            library_.load(rest);
        } else if (keyword == "l" || keyword == "p") {
            import_.drop(keyword == "l" ? "lines" : "points");
        } else if (keyword == "curv" || keyword == "curv2" || keyword == "surf") {
            import_.drop("curves and curved surfaces");
        } else if (!harmless.contains(keyword)) {
            if (is_unfinished) fail("the file is cut short");
            import_.drop("statements that are not OBJ");
        }
    }

    // A `g` line can name several groups, or one that has spaces in its name. So its node has the whole name, and is
    // inside a node for each word.
    void start_group(std::string_view name, bool is_object) {
        constexpr std::size_t max_words = 32;
        std::uint32_t node = is_object ? 0 : object_;
        const auto nest = [&](std::string_view own) {
            node = import_.model.add(
                {.desc = {.name = std::string(own), .kind = NodeKind::transform}, .may_be_marker = false}, node);
        };
        std::string_view rest = is_object || name.find_first_of(" \t") == std::string_view::npos ? "" : name;
        for (std::size_t words = 0; !rest.empty() && words < max_words; ++words) nest(take_word(rest));
        if (!rest.empty()) import_.drop("names of groups after the 32nd on a line");
        nest(name);
        if (is_object) object_ = node;
        groups_.push_back({node, count_of(faces_)});
    }

    // Gives a normal to each corner of a smooth face that has none. It is the mean of the faces of its group at that
    // vertex, weighted by their angles there.
    void make_smooth_normals() {
        const std::uint32_t stated = count_of(normals_);
        std::unordered_map<std::uint64_t, std::uint32_t> made;
        for (const ObjFace& face : faces_) {
            const std::span<ObjCorner> corners = slice_of(corners_, face.corners);
            const auto is_bare = [&](const ObjCorner& corner) {
                return corner.normal == none && corner.position < positions_.size();
            };
            if (face.smoothing_group == 0 || !std::ranges::all_of(corners, is_bare)) continue;
            const auto at = [&](std::size_t k) { return positions_[corners[k % corners.size()].position]; };
            DVec3 normal;
            for (std::size_t k = 2; k < corners.size(); ++k) normal = normal + cross(at(k - 1) - at(0), at(k) - at(0));
            for (std::size_t k = 0; k < corners.size(); ++k) {
                const double angle =
                    acos_radians(dot(normalize(at(k + 1) - at(k)), normalize(at(k + corners.size() - 1) - at(k))));
                const std::uint64_t key = (std::uint64_t{face.smoothing_group} << 32U) | corners[k].position;
                const auto [known, is_new] = made.try_emplace(key, count_of(normals_));
                if (is_new) normals_.emplace_back();
                corners[k].normal = known->second;
                if (const Vec3 share(normalize(normal) * angle); is_finite(share))
                    normals_[corners[k].normal] = normals_[corners[k].normal] + share;
            }
        }
        for (Vec3& normal : std::span(normals_).subspan(stated)) normal = normalize(normal);
    }

    void read_vertex(const std::string& keyword, std::string_view rest) {
        // A position is x y z, x y z w, or x y z and then a colour with or without alpha.
        std::array<double, 7> n{0, 0, 0, 1, 1, 1, 1};
        const std::size_t count = read_numbers(rest, n);
        if (count < (keyword == "vt" ? 1 : 3)) fail("too few numbers: the file is damaged or cut short");
        const DVec3 first{n[0], n[1], n[2]};
        if (keyword == "vt") return uvs_.push_back({static_cast<float>(n[0]), static_cast<float>(1 - n[1])});
        if (keyword == "vn") return normals_.push_back(Vec3(first));
        positions_.push_back(count == 4 && n[3] != 0 ? first / n[3] : first);
        if (count < 6) return;
        const Vec3 rgb(DVec3{n[3], n[4], n[5]});
        colors_.resize(positions_.size() - 1, {1, 1, 1, 1});
        colors_.push_back({rgb.x, rgb.y, rgb.z, static_cast<float>(n[6])});
    }

    // Takes one index off the front of "1/2/3". A negative one counts back from the end of the `defined` so far.
    static std::uint32_t take_index(std::string_view& word, std::size_t defined) {
        const std::string_view digits = word.substr(0, word.find('/'));
        word.remove_prefix(std::min(word.size(), digits.size() + 1));
        if (digits.empty()) return none;
        const std::optional<std::int32_t> number = parse_number<std::int32_t>(digits);
        if (!number) fail("\"{}\" is not an index", digits.substr(0, 40));
        const std::int64_t index = *number < 0 ? static_cast<std::int64_t>(defined) + *number : *number - 1;
        if (index < 0 && *number < 0) fail("index {} reaches back past the first vertex", *number);
        return static_cast<std::uint32_t>(index);
    }

    void read_face(std::string_view rest, bool is_unfinished) {
        const std::uint32_t first = count_of(corners_);
        for (std::string_view word = take_word(rest); !word.empty(); word = take_word(rest)) {
            ObjCorner& corner = corners_.emplace_back();
            corner.position = take_index(word, positions_.size());
            corner.uv = take_index(word, uvs_.size());
            corner.normal = take_index(word, normals_.size());
            if (corner.position == none) fail("a corner has no vertex: they count from 1");
        }
        faces_.push_back({.corners = {first, count_of(corners_) - first},
                          .material_name = material_name_,
                          .smoothing_group = smoothing_group_});
        // A last line with no line end is taken as cut short only if its last corner is unlike its first.
        const auto form = [](const ObjCorner& corner) { return std::pair(corner.uv == none, corner.normal == none); };
        if (is_unfinished && (faces_.back().corners.count < 3 || form(corners_.back()) != form(corners_[first])))
            fail("the file is cut short");
    }

    template <class T>
    static void copy_attribute(const std::vector<T>& from, std::uint32_t index, const char* what, std::vector<T>& to,
                               std::size_t count) {
        if (index == none) return;
        check_index(index, from.size(), what);
        assert(to.size() < count);
        to.resize(count);
        to.back() = from[index];
    }

    std::uint32_t material_for(std::uint32_t name) {
        const auto [entry, is_new] = materials_.try_emplace(name);
        if (is_new)
            entry->second = name == none ? import_.default_material() : library_.material(material_names_[name]);
        return entry->second;
    }

    SourceMesh build_mesh(std::span<const ObjFace> faces) {
        SourceMesh mesh{.offset = offset_, .crease_angle = obeys_smoothing_ ? std::optional(0.0F) : std::nullopt};
        std::vector<ObjCorner> sources;
        std::vector<std::uint32_t> vertices;
        for (const ObjFace& face : faces) {
            vertices.clear();
            for (const ObjCorner& corner : slice_of(corners_, face.corners)) {
                check_index(corner.position, positions_.size(), "vertex");
                // A vertex is reused only if it is the latest one at its position. The weld stage finds the other
                // repeats.
                std::uint32_t& latest = latest_vertex_[corner.position];
                if (latest >= sources.size() || sources[latest] != corner) {
                    latest = count_of(sources);
                    sources.push_back(corner);
                    mesh.positions.push_back(Vec3(positions_[corner.position] - offset_));
                    copy_attribute(colors_, colors_.empty() ? none : corner.position, "colour",
                                   mesh.column<&Vertex::color>(), sources.size());
                    copy_attribute(uvs_, index_or_none(corner.uv, uvs_.size(), "texture coordinates"),
                                   "texture coordinate", mesh.column<&Vertex::uv0>(), sources.size());
                    copy_attribute(normals_, corner.normal, "normal", mesh.column<&Vertex::normal>(), sources.size());
                }
                vertices.push_back(latest);
            }
            add_face(import_, mesh, vertices, material_for(face.material_name));
        }
        mesh.for_each_array([&](auto& values) { values.resize(values.empty() ? 0 : sources.size()); });
        return mesh;
    }

    // This comes before any normals are made, which a wrong index could otherwise reach.
    void check_normal_indices() {
        for (ObjCorner& corner : corners_) {
            corner.normal = index_or_none(corner.normal, normals_.size(), "normals");
            if (corner.normal != none) check_index(corner.normal, normals_.size(), "normal");
        }
    }

    static void check_index(std::uint32_t index, std::size_t defined, const char* what) {
        if (index >= defined)
            fail("a face uses {} {}, but the file has {}: it is damaged or cut short", what, index + 1, defined);
    }

    // Some exporters write indices for an attribute of which they write nothing else.
    std::uint32_t index_or_none(std::uint32_t index, std::size_t defined, const char* what) {
        if (index == none || defined > 0) return index;
        import_.drop(fmt::format("references to {} that the file lacks", what));
        return none;
    }

    Import& import_;
    MtlLibrary library_;
    std::vector<DVec3> positions_;
    std::vector<Vec4> colors_;
    std::vector<Vec2> uvs_;
    std::vector<Vec3> normals_;
    std::vector<ObjCorner> corners_;
    std::vector<ObjFace> faces_;
    std::vector<ObjGroup> groups_{{}};
    /// The node of the latest `o` line, which later groups are inside.
    std::uint32_t object_ = 0;
    std::map<std::string, std::uint32_t> smoothing_groups_;
    std::uint32_t smoothing_group_ = 0;
    bool obeys_smoothing_ = false;
    std::uint32_t material_name_ = none;
    std::vector<std::string> material_names_;
    std::map<std::string, std::uint32_t> name_numbers_;
    std::map<std::uint32_t, std::uint32_t> materials_;
    DVec3 offset_;
    /// For each position, the last vertex that was made of it. That may be of an earlier mesh, so it is checked before
    /// use.
    std::vector<std::uint32_t> latest_vertex_;
};

}  // namespace

void read_obj(Import& import, std::span<const std::byte> file) {
    ObjReader(import).read(file);
}

}  // namespace leafbin
