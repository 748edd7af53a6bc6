// The C interface, against the C++ one that it wraps.
#include <cstring>
#include <utility>

#include "leafbin/leafbin.h"
#include "leafbin/query.h"
#include "leafbin/source_objects.h"
#include "runtime/level/level_data.h"
#include "tests/portable/portable.h"

namespace leafbin::test {
namespace {

constexpr const char* file = "frozen/v2.lfb";

template <class Struct>
Struct sized() {
    return {sizeof(Struct)};
}

leafbin_camera c_camera(const Camera& camera) {
    auto made = sized<leafbin_camera>();
    std::ranges::copy(camera.view_projection.m, made.view_projection);
    made.width = camera.width;
    made.height = camera.height;
    return made;
}

class CInterface : public testing::Test {
protected:
    CInterface() {
        const leafbin_open_options options{.struct_size = sizeof options, .with_objects = 1};
        EXPECT_EQ(leafbin_level_open(file, &options, &level), LEAFBIN_OK) << leafbin_error_message();
    }
    ~CInterface() override { leafbin_level_close(level); }

    const Level same = *Level::open(file);
    leafbin_level* level = nullptr;
};

TEST_F(CInterface, ReadsWhatALevelHolds) {
    auto info = sized<leafbin_level_info>();
    ASSERT_EQ(leafbin_level_get_info(level, &info), LEAFBIN_OK);
    EXPECT_EQ(std::tuple(info.vertex_stride, info.uv0_offset, info.bin_count, info.instance_count, info.node_count,
                         info.object_count),
              std::tuple(same.vertex_layout().stride, same.vertex_layout().uv0, same.bins().size(),
                         same.instances().size(), same.nodes().size(), SourceObjects::read(same)->all().size()));
    EXPECT_EQ(std::tuple(info.bins[3].index_count, info.instances[1].rows[2][3], info.instances[1].mesh),
              std::tuple(same.bins()[3].index_count, same.instances()[1].rows[2].w, same.instances()[1].mesh));
    auto buffer = sized<leafbin_buffer>();
    ASSERT_EQ(leafbin_level_get_buffer(level, 0, &buffer), LEAFBIN_OK);
    EXPECT_EQ(
        std::memcmp(buffer.indices, same.vertex_buffers()[0].indices.data(), buffer.index_count * info.index_bits / 8),
        0);
    for (std::uint32_t k = 0; k < info.material_count; ++k) {
        auto material = sized<leafbin_material>();
        const Material& own = same.materials()[k];
        ASSERT_EQ(leafbin_level_get_material(level, k, &material), LEAFBIN_OK);
        EXPECT_EQ(std::tuple(std::string(material.name), material.roughness, material.alpha,
                             material.maps[LEAFBIN_MAP_NORMAL].texture, material.collision_only),
                  std::tuple(own.name, own.roughness, static_cast<unsigned>(own.alpha), own.maps[3].texture,
                             own.collision_only));
    }
    auto mip = sized<leafbin_mip>();
    ASSERT_EQ(leafbin_level_get_mip(level, 0, 1, &mip), LEAFBIN_OK);
    std::vector<std::uint8_t> pixels(std::size_t{4} * mip.width * mip.height);
    EXPECT_EQ(leafbin_level_decode_mip(level, 0, 1, pixels.data(), pixels.size() - 1), LEAFBIN_ERROR_USAGE);
    EXPECT_EQ(leafbin_level_decode_mip(level, 0, 1, pixels.data(), pixels.size()), LEAFBIN_OK);
    EXPECT_EQ(pixels, decode_mip(same.textures()[0].format, same.textures()[0].mips[1]));

    const auto marked =
        std::ranges::find_if(same.nodes(), [](const NodeDesc& node) { return !node.properties.empty(); });
    const auto index = static_cast<std::uint32_t>(marked - same.nodes().begin());
    auto node = sized<leafbin_node>();
    std::array<const char*, 2> texts{};
    ASSERT_EQ(leafbin_level_get_node(level, index, &node) +
                  leafbin_level_get_property(level, LEAFBIN_OF_NODE, index, 0, &texts[0], &texts[1]),
              LEAFBIN_OK);
    EXPECT_EQ(std::tuple(std::string(node.name), node.position.z, Property{texts[0], texts[1]}),
              std::tuple(marked->name, marked->transform.position.z, marked->properties[0]));
}

TEST_F(CInterface, CullsAsCppDoesEvenAfterTheLevelIsClosed) {
    const Camera camera = camera_from({0, 8, 20}, {});
    View own(same);
    own.set_hidden(1, true);
    own.cull(camera);
    leafbin_view* view = nullptr;
    ASSERT_EQ(leafbin_view_create(level, &view), LEAFBIN_OK);
    leafbin_level_close(std::exchange(level, nullptr));
    const leafbin_camera given = c_camera(camera);
    std::uint32_t count = 0;
    ASSERT_EQ(leafbin_view_set_hidden(view, 1, 1), LEAFBIN_OK);
    ASSERT_EQ(leafbin_view_cull(view, &given, &count), LEAFBIN_OK);
    std::uint64_t indices = 0;
    auto draw = sized<leafbin_draw>();
    for (std::uint32_t k = 0; k < count && leafbin_view_get_draw(view, k, &draw) == LEAFBIN_OK; ++k) {
        for (const leafbin_batch& batch : std::span(draw.batches, draw.batch_count))
            indices += std::uint64_t{batch.index_count} * (draw.instances != nullptr ? draw.instance_count : 1);
    }
    EXPECT_EQ(std::pair(std::size_t{count}, indices / 3),
              std::pair(own.draws().size() + own.instance_draws().size(), own.triangle_count()));
    for (const float z : {19.0F, 22.0F}) {
        const leafbin_box box{{0, 7, z}, {1, 8, z}};
        std::uint32_t visible = 2;
        leafbin_view_test_box(view, &box, &visible);
        EXPECT_EQ(visible, z < 20 ? 1U : 0U);
    }
    leafbin_view_destroy(view);
}

TEST_F(CInterface, CastsEveryShapeAndFilters) {
    leafbin_query query{.struct_size = sizeof query,
                        .shape = LEAFBIN_SHAPE_POINT,
                        .origin = {3, 8, 4},
                        .direction = {0, -1, 0},
                        .radius = 0.5F,
                        .extent = {0.25F, 1, 0.25F}};
    auto hit = sized<leafbin_hit>();
    for (const float expected : {8.0F, 7.5F, 6.5F, 7.0F}) {
        ASSERT_EQ(leafbin_cast(level, &query, &hit), LEAFBIN_OK);
        EXPECT_TRUE(hit.found == 1 && std::abs(hit.t - expected) < 1e-4F && hit.shading_normal.y > 0.99F)
            << query.shape;
        ++query.shape;
    }
    EXPECT_EQ(leafbin_cast(level, &query, &hit), LEAFBIN_ERROR_USAGE);
    query.shape = LEAFBIN_SHAPE_SPHERE;
    auto object = sized<leafbin_object>();
    ASSERT_EQ(leafbin_level_get_object(level, hit.object, &object), LEAFBIN_OK);
    EXPECT_NEAR(object.bounds.max.y, 0, 1e-5);

    query.origin.y = 0.25F;
    leafbin_nearest_point(level, &query, &hit);
    EXPECT_NEAR(hit.t, 0.25, 1e-5);
    int touched = 0;
    query.user = &touched;
    const auto count_and_stop = [](void* user, const leafbin_surface* /*surface*/) -> std::int32_t {
        ++*static_cast<int*>(user);
        return 0;
    };
    leafbin_overlap(level, &query, count_and_stop);
    EXPECT_EQ(touched, 1);
    query.user = &hit.object;
    query.accept = [](void* user, const leafbin_surface* surface) -> std::int32_t {
        return surface->object != *static_cast<std::uint32_t*>(user);
    };
    leafbin_cast(level, &query, &hit);
    EXPECT_EQ(hit.found, 0U);
}

TEST_F(CInterface, StructsCanBeOlderOrNewerThanTheLibrary) {
    struct {
        leafbin_buffer known{sizeof known + sizeof(std::uint64_t)};
        std::uint64_t from_the_future = 7;
    } newer;
    EXPECT_EQ(leafbin_level_get_buffer(level, 0, &newer.known), LEAFBIN_OK);
    EXPECT_TRUE(newer.known.indices != nullptr && newer.from_the_future == 7);
    leafbin_buffer older{offsetof(leafbin_buffer, indices)};
    EXPECT_EQ(leafbin_level_get_buffer(level, 0, &older), LEAFBIN_OK);
    EXPECT_TRUE(older.vertices != nullptr && older.indices == nullptr);
}

TEST_F(CInterface, FailuresHaveAStatusAndAMessage) {
    leafbin_level* other = level;
    EXPECT_EQ(leafbin_level_open("absent.lfb", nullptr, &other), LEAFBIN_ERROR_IO);
    EXPECT_TRUE(other == nullptr && std::string(leafbin_error_message()).starts_with("absent.lfb: "));
    EXPECT_EQ(leafbin_level_open("frozen/v1.png", nullptr, &other), LEAFBIN_ERROR_FOREIGN);
    EXPECT_EQ(leafbin_level_borrow(same.data().file.data(), 5000, nullptr, &other), LEAFBIN_ERROR_TRUNCATED);
    EXPECT_EQ(leafbin_level_open(std::string(5000, 'a').c_str(), nullptr, &other), LEAFBIN_ERROR_IO);
    leafbin_material unsized{};
    auto lightmap = sized<leafbin_lightmap>();
    for (const leafbin_status status :
         {leafbin_level_get_material(level, 0, &unsized), leafbin_level_get_material(level, 0, nullptr),
          leafbin_level_get_lightmap(level, 9, &lightmap), leafbin_level_get_lightmap(nullptr, 0, &lightmap),
          leafbin_level_open(nullptr, nullptr, &other), leafbin_view_cull(nullptr, nullptr, nullptr)})
        EXPECT_EQ(status, LEAFBIN_ERROR_USAGE);
}

// An allocator that hands out misaligned blocks. Once it has given `allowed` of them, it refuses the next `refusals`.
struct Heap {
    std::size_t allowed = SIZE_MAX;
    std::size_t refusals = SIZE_MAX;
    std::size_t given = 0;
    std::size_t bytes_out = 0;

    leafbin_status open_and_cull() {
        const auto allocate = [](void* user, std::size_t size) -> void* {
            Heap& heap = *static_cast<Heap*>(user);
            if (heap.given == heap.allowed && heap.refusals > 0) {
                --heap.refusals;
                return nullptr;
            }
            ++heap.given;
            heap.bytes_out += size;
            // The block is misaligned on purpose.
            char* block = new char[size + 1];
            return block + 1;
        };
        const auto release = [](void* user, void* block, std::size_t size) {
            static_cast<Heap*>(user)->bytes_out -= size;
            delete[](static_cast<char*>(block) - 1);
        };
        const leafbin_open_options options{.struct_size = sizeof options,
                                           .trusted = 1,
                                           .with_objects = 1,
                                           .allocate = allocate,
                                           .release = release,
                                           .user = this};
        const leafbin_camera camera = c_camera(camera_from({0, 8, 20}, {}));
        leafbin_level* level = nullptr;
        leafbin_view* view = nullptr;
        std::uint32_t count = 0;
        leafbin_status status = leafbin_level_open(file, &options, &level);
        if (status == LEAFBIN_OK) status = leafbin_view_create(level, &view);
        if (status == LEAFBIN_OK) status = leafbin_view_cull(view, &camera, &count);
        leafbin_level_close(level);
        leafbin_view_destroy(view);
        return status;
    }
};

TEST(CAllocator, GivesAllMemoryGetsItAllBackAndMayRefuseAtAnyPoint) {
    Heap plenty;
    ASSERT_EQ(plenty.open_and_cull(), LEAFBIN_OK);
    EXPECT_TRUE(plenty.given > 100 && plenty.bytes_out == 0);
#ifdef __cpp_exceptions
    for (std::size_t allowed = 0; allowed < plenty.given; allowed += 1 + allowed / 16) {
        Heap scarce{allowed};
        EXPECT_EQ(scarce.open_and_cull(), LEAFBIN_ERROR_MEMORY) << allowed;
        EXPECT_EQ(scarce.bytes_out, 0U) << allowed;
    }
    // After a single refusal the loader has memory for its own error, which names the file.
    Heap briefly_scarce{.allowed = 20, .refusals = 1};
    EXPECT_EQ(briefly_scarce.open_and_cull(), LEAFBIN_ERROR_MEMORY);
    EXPECT_STREQ(leafbin_error_message(), "frozen/v2.lfb: there is not enough memory to open it");
#endif
}

}  // namespace
}  // namespace leafbin::test
