// Draws levels and scenes with OpenGL 3.3. You own the context. It must be current on the calling thread for every
// call, and when a Renderer is destroyed.
#pragma once

#include "leafbin/render_queue.h"

namespace leafbin {

struct GpuOptions {
    /// Bytes for vertices, indices and textures. 0 uploads each level whole, once.
    std::uint64_t budget = 0;
    /// With a budget, whatever is within this many metres of the camera is uploaded before it is seen, if there is
    /// room.
    float prefetch_distance = 50;
    /// Unless it is 0, a draw call uploads no more bytes than this, or one buffer or texture if that is larger.
    /// Whatever has to wait is not drawn until it has arrived.
    std::uint64_t upload_limit = 0;
    /// Above 1, smoothly filtered textures stay sharp at a slant, with up to this many samples if the device has them.
    float anisotropy = 1;
};

enum class Shading : std::uint8_t {
    lit,
    /// Just each instance's colour, shaded by facing.
    flat,
    /// Each fragment adds heat: black, red, yellow, white. Clear to black.
    overdraw,
    /// The light alone, on plain grey surfaces.
    light,
    /// Each texel of the lightmaps is a square, coloured by its size: red at 2.5 cm, then yellow, green, cyan, and blue
    /// at 40 cm.
    texels,
};

struct DrawOptions {
    Shading shading = Shading::lit;
    bool wireframe = false;
    /// Multiplies the light from the sky. Where there are no lights, a sun shines too. Baked levels have neither.
    float ambient = 1;
    /// Multiplies the scene's own lights, and baked light.
    float exposure = 1;
    /// Unless it is 0, this takes the place of each baked level's own Level::exposure(). Set it if a scene has several.
    float baked_exposure = 0;
};

struct FrameStats {
    std::uint64_t triangles = 0;
    std::uint32_t batches = 0;
    std::uint32_t draw_calls = 0;
    std::uint64_t uploaded_bytes = 0;
    std::uint64_t resident_bytes = 0;
    /// The bytes of the buffers and textures that this frame drew from.
    std::uint64_t needed_bytes = 0;
    /// True if that is more than the budget. The frame is still drawn whole.
    bool over_budget = false;
    /// The needed bytes that the upload limit held back. The frame is whole if this is 0.
    std::uint64_t waiting_bytes = 0;
};

struct RendererState;

/// Draws into the bound framebuffer, which should be sRGB and have depth. A level's GPU memory is freed once the level
/// itself is gone.
///
/// You say where it draws, with the framebuffer, viewport, scissor, stencil, colour mask, depth range, depth clamp,
/// polygon offset and multisampling. It leaves those alone, and no other state affects it. It never calls glGetError(),
/// so every error stays for you to read.
///
/// upload() leaves all state as it was. After a draw:
/// - the depth test and GL_FRAMEBUFFER_SRGB are on, blending is off, and depth writes are on;
/// - the depth function, the blend function and equation, and face culling are as its last item needed them;
/// - front faces are anticlockwise, and polygons are filled;
/// - no program or vertex array is bound, nor a 2D texture or sampler on units 0 to 3, and unit 0 is active;
/// - nothing is bound on unit 4 if it drew an occlusion map, nor on units 4 to 6 if it drew lightmaps.
class Renderer {
public:
    /// Makes no OpenGL call.
    explicit Renderer(const GpuOptions& options = {});
    Renderer(Renderer&& other) noexcept;
    Renderer& operator=(Renderer&& other) noexcept;
    ~Renderer();

    /// Does now what a level's first frame would have to: builds the shaders for its materials and, if there is no
    /// budget, uploads it. It fails as the draw calls do.
    std::optional<Error> upload(const Level& level);

    /// Draws the static triangles and instances that the view last found. Every draw call uploads what it lacks, and
    /// fails with ErrorCode::graphics if the GPU is out of memory or a shader does not build.
    Result<FrameStats> draw(const View& view, const DrawOptions& options = {});
    /// Draws just the visible batches of one material, in one multi-draw call, and then its instances. It fails if
    /// there is no such material.
    Result<FrameStats> draw_material(const View& view, std::uint32_t material, const DrawOptions& options = {});
    /// Draws a scene's items with its lights.
    Result<FrameStats> draw(const RenderQueue& queue, const DrawOptions& options = {});
    /// Draws items of your own choosing, in their order, from any camera. Only the first 16 lights are used.
    Result<FrameStats> draw(std::span<const RenderItem> items, std::span<const PlacedLight> lights,
                            const Camera& camera, const DrawOptions& options = {});

private:
    std::unique_ptr<RendererState> state_;
};

}  // namespace leafbin
