// The calls that scripts make. Each node call returns a blueprint, which can be placed any number of times.
#include "compiler/import/lua/script.h"

#include <lua.hpp>
#include <utility>

#include "compiler/import/faces.h"
#include "compiler/import/lua/node_fields.h"
#include "compiler/import/lua/sandbox.h"
#include "compiler/import/lua/shapes.h"
#include "compiler/model/limits.h"
#include "compiler/support/text.h"
#include "leafbin/scene.h"

namespace leafbin {
namespace {

constexpr std::size_t max_include_depth = 32;
constexpr std::uint64_t max_sphere_segments = 2048;
constexpr std::size_t max_script_face_corners = 4096;
// The smallest `unit` of a model, in metres. Zero would mean the file's own.
constexpr double least_model_unit = 1e-9;
// The memory that a script is charged for each vertex: a position, a normal and texture coordinates.
constexpr std::size_t charged_vertex_bytes = 2 * sizeof(Vec3) + sizeof(Vec2);

struct Blueprint {
    SourceNode node;
    /// An imported model, placed under the node.
    const Model* model = nullptr;
    /// Indices of earlier blueprints.
    std::vector<std::uint32_t> children;
    /// The number of nodes that placing this blueprint adds, with everything below it.
    std::uint64_t node_count = 1;
    /// The number of blueprints on the longest path down from this one, itself included.
    std::uint32_t depth = 1;
};

class Script {
public:
    Script(const Path& path, Assets& assets, Files& files, Context& context)
        : import_(path, assets, files, context), context_(context) {
        define_node("group", [](Fields& /*fields*/, Blueprint& made) { made.node.desc.kind = NodeKind::group; });
        define_node("transform",
                    [](Fields& /*fields*/, Blueprint& made) { made.node.desc.kind = NodeKind::transform; });
        for (const auto& [name, read] : {std::pair("switch", &read_switch),
                                         {"lod", read_lod},
                                         {"billboard", read_billboard},
                                         {"camera", read_camera},
                                         {"light", read_light},
                                         {"keyframed", read_keyframed},
                                         {"custom", read_custom}}) {
            define_node(name, [read = read](Fields& fields, Blueprint& made) { read(fields, made.node); });
        }
        for (const auto& [name, read] : {std::pair("box", &Script::box),
                                         {"quad", &Script::quad},
                                         {"sphere", &Script::sphere},
                                         {"mesh", &Script::mesh},
                                         {"model", &Script::model},
                                         {"scene", &Script::scene},
                                         {"level", &Script::level}}) {
            define_node(name, std::bind_front(read, this));
        }
        for (const auto& [name, call] : {std::pair("add", &Script::add),
                                         {"material", &Script::material},
                                         {"include", &Script::include},
                                         {"print", &Script::print}}) {
            sandbox_.define(name, std::bind_front(call, this));
        }
    }

    Model run() {
        sandbox_.run(as_text(import_.files.read(import_.path).bytes), import_.path.string());
        if (import_.model.nodes.size() == 1)
            fail("{}: the script adds nothing to the level: call add()", import_.path.string());
        import_.warn_of_dropped();
        return std::move(import_.model);
    }

private:
    void define_node(const char* name, const std::function<void(Fields&, Blueprint&)>& read_kind) {
        sandbox_.define(name, [this, name, read_kind](lua_State* lua) {
            folder_ = folder_of(Sandbox::calling_file(lua));
            Fields fields(lua, 1, name);
            Blueprint made{.node = read_common_fields(fields), .children = fields.children()};
            read_kind(fields, made);
            fields.finish();
            for (const std::uint32_t child : made.children) {
                made.node_count += blueprints_[child].node_count;
                made.depth = std::max(made.depth, blueprints_[child].depth + 1);
            }
            if (made.node_count > max_nodes) fail("more than the limit of {} nodes", max_nodes);
            if (made.depth > max_node_depth) fail("nodes are nested past the limit of {} deep", max_node_depth);
            sandbox_.charge(size_of(made.node) + made.children.size() * sizeof(std::uint32_t));
            blueprints_.push_back(std::move(made));
            push_handle(lua, HandleKind::node, count_of(blueprints_) - 1);
            return 1;
        });
    }

    static std::size_t size_of(const SourceNode& node) {
        std::size_t size = sizeof node + node.desc.name.size() + node.desc.custom_kind.size();
        for (const Property& property : node.desc.properties)
            size += sizeof property + property.key.size() + property.value.size();
        for (const Track& track : node.desc.tracks) size += track.keys.size() * sizeof(Key);
        return size;
    }

    void place(std::uint32_t index, Model& into, std::uint32_t parent) {
        const Blueprint& blueprint = blueprints_[index];
        const NodeDesc& desc = blueprint.node.desc;
        sandbox_.charge(size_of(blueprint.node) - sizeof(SourceNode));
        const std::uint32_t node = into.add(blueprint.node, parent);
        if (blueprint.model != nullptr) {
            // The model's own nodes are what this one draws, so they take its look.
            into.add_copy(*blueprint.model, node);
            into.nodes[node + 1].local = scaling(DVec3(desc.model_scale)) * into.nodes[node + 1].local;
            for (SourceNode& copied : std::span(into.nodes).subspan(node + 1)) {
                copied.desc.color = desc.color;
                copied.desc.pass = desc.pass;
            }
        }
        for (const std::uint32_t child : blueprint.children) {
            // Children are made before their parent, so there is no cycle to recurse round.
            assert(child < index);
            place(child, into, node);
        }
    }

    int add(lua_State* lua) {
        std::vector<std::uint32_t> nodes;
        for (int argument = 1, count = lua_gettop(lua); argument <= std::max(count, 1); ++argument)
            collect_nodes(lua, argument, nodes);
        for (const std::uint32_t node : nodes) place(node, import_.model, 0);
        return 0;
    }

    int material(lua_State* lua) {
        Fields fields(lua, 1, "material");
        const Path folder = folder_of(Sandbox::calling_file(lua));
        SourceMaterial source =
            read_material(fields, [&](const std::string& name) { return import_.find_image(name, folder); });
        fields.finish();
        sandbox_.charge(sizeof source + source.material.name.size());
        push_handle(lua, HandleKind::material, import_.add_material(std::move(source)));
        return 1;
    }

    Path find(const std::string& name, const Path& folder) {
        const std::optional<Path> path = import_.files.find(name, {&folder, 1});
        if (!path) fail("\"{}\" was not found; {}", name, import_.files.where_looked({&folder, 1}));
        return *path;
    }

    int include(lua_State* lua) {
        if (lua_type(lua, 1) != LUA_TSTRING) fail("include takes the name of a script");
        if (include_depth_ >= max_include_depth)
            fail("scripts are included past the limit of {} deep: does one include itself?", max_include_depth);
        const Path path = find(lua_tostring(lua, 1), folder_of(Sandbox::calling_file(lua)));
        Sandbox::load(lua, as_text(import_.files.read(path).bytes), path.string());
        lua_replace(lua, 1);
        // The deleter restores the depth even when an error in the script unwinds through here.
        const std::shared_ptr<void> leave(nullptr, [this](void* /*nothing*/) { --include_depth_; });
        ++include_depth_;
        lua_call(lua, lua_gettop(lua) - 1, LUA_MULTRET);
        return lua_gettop(lua);
    }

    int print(lua_State* lua) {
        std::string line;
        for (int argument = 1, count = lua_gettop(lua); argument <= count; ++argument) {
            line += argument > 1 ? " " : "";
            // Anything else would print as its address.
            const bool is_plain = lua_type(lua, argument) <= LUA_TSTRING;
            line += is_plain ? luaL_tolstring(lua, argument, nullptr) : luaL_typename(lua, argument);
            lua_settop(lua, count);
        }
        context_.print(line);
        return 0;
    }

    void add_mesh(SourceMesh mesh, std::vector<std::uint32_t>& meshes) {
        sandbox_.charge(sizeof mesh + mesh.positions.size() * charged_vertex_bytes +
                        mesh.triangles.size() * sizeof(SourceTriangle));
        import_.add_mesh(std::move(mesh), meshes);
    }

    // Equal shapes share one mesh, and so draw as instances. The keys of each kind of shape have a length of their own.
    template <class Make>
    void add_shape(Blueprint& made, const std::vector<double>& key, Make make) {
        if (std::ranges::any_of(key, [](double number) { return number < 0; })) fail("a size is negative");
        const auto [known, is_new] = shapes_.try_emplace(key);
        if (is_new) add_mesh(make(import_.default_material()), known->second);
        made.node.meshes = known->second;
    }

    void box(Fields& fields, Blueprint& made) {
        const DVec3 size = fields.vector("size", {1, 1, 1}, true);
        const float tile = fields.real("tile", 0);
        add_shape(made, {size.x, size.y, size.z, tile},
                  [&](std::uint32_t material) { return make_box(Vec3(size), tile, material); });
    }

    void quad(Fields& fields, Blueprint& made) {
        std::vector<double> size = fields.numbers("size", 2, 2, true);
        size.resize(2, 1);
        const float tile = fields.real("tile", 0);
        add_shape(made, {size[0], size[1], tile}, [&](std::uint32_t material) {
            return make_quad({static_cast<float>(size[0]), static_cast<float>(size[1])}, tile, material);
        });
    }

    void sphere(Fields& fields, Blueprint& made) {
        const float radius = fields.real("radius", 0.5F);
        const auto segments = static_cast<std::uint32_t>(fields.whole("segments", 32, 3, max_sphere_segments));
        add_shape(made, {radius, static_cast<double>(segments)},
                  [&](std::uint32_t material) { return make_sphere(radius, segments, material); });
    }

    void mesh(Fields& fields, Blueprint& made) {
        SourceMesh mesh;
        for (const std::vector<double>& p : fields.rows("positions", 3, 3))
            mesh.positions.push_back(Vec3(DVec3{p[0], p[1], p[2]}));
        for (const std::vector<double>& uv : fields.rows("uvs", 2, 2))
            mesh.column<&Vertex::uv0>().push_back({static_cast<float>(uv[0]), static_cast<float>(uv[1])});
        const std::uint32_t material = import_.default_material();
        std::vector<std::uint32_t> corners;
        for (const std::vector<double>& face : fields.rows("faces", 3, max_script_face_corners)) {
            corners.clear();
            for (const double index : face) {
                if (index < 1 || index > count_of(mesh.positions) || index != std::floor(index))
                    fields.refuse("faces", fmt::format("lists of indices from 1 to {}", mesh.positions.size()));
                corners.push_back(static_cast<std::uint32_t>(index) - 1);
            }
            add_face(import_, mesh, corners, material);
        }
        if (mesh.triangles.empty()) fields.refuse("faces", "given");
        add_mesh(std::move(mesh), made.node.meshes);
    }

    void model(Fields& fields, Blueprint& made) {
        if (!fields.has("file")) fields.refuse("file", "given");
        const Path path = find(fields.text("file"), folder_);
        const Units units{fields.number("unit", context_.options().scale, least_model_unit),
                          static_cast<UpAxis>(fields.choice("up", static_cast<std::size_t>(context_.options().up),
                                                            {"file", "x", "y", "z"}))};
        const std::pair key(std::filesystem::weakly_canonical(path), units);
        if (!models_.contains(key)) {
            models_[key] = import_model(path, units, import_.assets, import_.files, context_);
            context_.count("models imported", 1);
        }
        made.model = &models_[key];
        made.node_count += made.model->nodes.size();
    }

    void scene(Fields& /*fields*/, Blueprint& made) {
        if (made.children.empty()) fail("scene needs at least one node");
        // Scenes of the same nodes are one embedded level.
        const auto [known, is_new] =
            scenes_.try_emplace(std::exchange(made.children, {}), count_of(import_.assets.nested));
        if (is_new) {
            Model& nested = import_.assets.nested.emplace_back();
            for (const std::uint32_t child : known->first) place(child, nested, none);
            sandbox_.charge(nested.nodes.size() * sizeof(SourceNode));
        }
        made.node.desc.kind = NodeKind::level;
        made.node.desc.level.embedded = known->second;
    }

    void level(Fields& fields, Blueprint& made) {
        LevelLink& link = made.node.desc.level;
        made.node.desc.kind = NodeKind::level;
        link.path = fields.text("file");
        std::ranges::replace(link.path, '\\', '/');
        if (link.path.empty() || link.path[0] == '/') fields.refuse("file", "a path relative to the compiled level");
        const bool has_min = fields.has("min");
        if (fields.has("max") || has_min) {
            link.bounds = {Vec3(fields.vector("min", DVec3(Box{}.min))), Vec3(fields.vector("max", DVec3(Box{}.max)))};
            if (link.bounds.empty()) fields.refuse("min", "given with \"max\", and below it");
            return;
        }
        const MappedFile file = import_.files.read(folder_ / link.path);
        const Result<Level> linked = Level::borrow(file.bytes);
        if (!linked) fail("\"{}\" does not open: {}", link.path, linked.error().message);
        Scene whole;
        if (const Result<NodeId> added = whole.add_level(*linked); !added)
            fail("\"{}\": {}", link.path, added.error().message);
        whole.update();
        link.bounds = whole.bounds(whole.root());
    }

    Import import_;
    Context& context_;
    std::vector<Blueprint> blueprints_;
    std::map<std::vector<double>, std::vector<std::uint32_t>> shapes_;
    std::map<std::pair<Path, Units>, Model> models_;
    std::map<std::vector<std::uint32_t>, std::uint32_t> scenes_;
    /// The folder of the script that is making a node.
    Path folder_;
    std::size_t include_depth_ = 0;
    Sandbox sandbox_;
};

}  // namespace

Model run_script(const Path& path, Assets& assets, Files& files, Context& context) {
    return Script(path, assets, files, context).run();
}

}  // namespace leafbin
