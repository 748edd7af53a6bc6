// Shades a surface with glTF's metallic-roughness material, simplified. programs.cpp puts the version and the values of
// the switches in front. BAKING is 0 for no baked light, 1 for lightmaps and 2 for probes. SHADING is 0 for lit, 1 for
// flat, 2 for overdraw, 3 for the light alone, 4 for texels and 5 for an unlit material.
in vec3 world_position;
in vec3 world_normal;
in vec4 tint;
#if BASE_COLOR_MAP
in vec2 base_color_uv;
#endif
#if EMISSIVE_MAP
in vec2 emissive_uv;
#endif
#if METALLIC_ROUGHNESS_MAP
in vec2 metallic_roughness_uv;
#endif
#if NORMAL_MAP
in vec2 normal_uv;
#endif
#if OCCLUSION_MAP
in vec2 occlusion_uv;
#endif
#if TANGENTS
in vec4 world_tangent;
#else
const vec4 world_tangent = vec4(0);
#endif

uniform sampler2D maps[5];
uniform vec4 base_color;
uniform vec3 emissive;
// Metallic, roughness, normal scale and alpha cutoff.
uniform vec4 surface;
// A position with w = 1, or the direction to an orthographic camera with w = 0.
uniform vec4 eye;
// 1 for a surface that is not blended, which must leave the framebuffer opaque.
uniform float least_alpha;
// Undoes the rotation and mirroring of the normal map's texture transform.
uniform mat2 normal_map_turn;
uniform float occlusion_strength;
uniform float ambient;
// 1 if the lights only stand in for the surroundings, so that an occlusion map shuts them out too.
uniform float stand_in_lights;
uniform int light_count;
// Three vectors for each light:
//   0: its position with w = 1 + softness^2, or the direction to a directional light with w = 0;
//   1: its colour times its intensity, with w = 1 / range^2, or 0 if it has no range;
//   2: the scaled axis and the offset whose sum gives the fall-off of a spot light's cone.
uniform vec4 lights[3 * MAX_LIGHTS];

// The lux in a unit of baked light, the exposure, and the exposure of emissive colours.
uniform vec3 baked_scales;
// The value that the tone curve of baked light maps to one half.
const float tone_midpoint = 0.55;
#if BAKING == 1
centroid in vec3 scaled_lightmap_texel;
in vec2 lightmap_texel;
flat in vec2 lightmap_index_and_back;
// Irradiance, and direction.
uniform sampler2DArray lightmaps[2];
uniform mat3 level_turn;
#elif BAKING == 2
// A BakedLight: its key, the direction toward that, and its harmonics.
uniform vec3 probe_light[11];
#endif

out vec4 fragment;

const float pi = 3.14159265;

vec3 shading_normal() {
    vec3 normal = normalize(world_normal);
#if NORMAL_MAP
    vec3 dx = dFdx(world_position), dy = dFdy(world_position);
    vec2 du = dFdx(normal_uv), dv = dFdy(normal_uv);
    float winding = du.x * dv.y - du.y * dv.x < 0.0 ? -1.0 : 1.0;
    // Without a stored tangent, the way that the coordinates run across the screen gives one.
    vec3 along = abs(world_tangent.w) > 0.5 ? world_tangent.xyz : (dx * dv.y - dy * du.y) * winding;
    along -= normal * dot(normal, along);
    along *= inversesqrt(max(dot(along, along), 1e-30));
    vec3 across = cross(normal, along);
    across *= abs(world_tangent.w) > 0.5 ? sign(world_tangent.w) : sign(dot(across, dx * dv.x - dy * du.x) * winding);
    vec2 lean = texture(maps[3], normal_uv).xy * 2.0 - 1.0;
    if (abs(world_tangent.w) > 0.5) lean = normal_map_turn * lean;
    normal = normalize((along * lean.x + across * lean.y) * surface.z + normal * sqrt(max(1.0 - dot(lean, lean), 0.01)));
#endif
    return gl_FrontFacing ? normal : -normal;
}

// GGX, with a constant in place of its shadowing term. `spread` is the fourth power of the roughness.
float highlight(vec3 normal, vec3 to_light, vec3 to_eye, float spread) {
    float aligned = dot(normal, normalize(to_light + to_eye));
    float lobe = aligned * aligned * (spread - 1.0) + 1.0;
    return spread / (4.0 * pi * lobe * lobe);
}

#if BAKING == 1
vec3 baked_radiance(vec3 normal, vec3 to_eye, vec3 diffuse, vec3 specular, float spread) {
    vec2 texel = scaled_lightmap_texel.xy / scaled_lightmap_texel.z;
    if (!gl_FrontFacing) texel.x += lightmap_index_and_back.y;
    vec3 place = vec3(texel / vec2(textureSize(lightmaps[0], 0).xy), lightmap_index_and_back.x);
    vec3 light = texture(lightmaps[0], place).rgb * baked_scales.x;
    vec3 toward = level_turn * (texture(lightmaps[1], place).xyz * 2.0 - 1.0);
    // The light was baked for the vertices' normal. A normal map turns the surface toward it, or away.
    vec3 plain = normalize(gl_FrontFacing ? world_normal : -world_normal);
    light *= (max(dot(toward, normal), 0.0) + 0.1) / (max(dot(toward, plain), 0.0) + 0.1);
    // Light from a whole hemisphere has a mean direction of length 1/2, and makes no highlight.
    float focus = clamp(2.0 * length(toward) - 1.0, 0.0, 1.0);
    float sharp = highlight(normal, normalize(toward + plain * 1e-3), to_eye, max(spread, 0.01 + 0.3 * (1.0 - focus)));
    return light * (diffuse + specular * mix(0.5 / pi, sharp, focus));
}
#elif BAKING == 2
vec3 baked_radiance(vec3 n, vec3 to_eye, vec3 diffuse, vec3 specular, float spread) {
    vec3 around = probe_light[2] + probe_light[3] * n.x + probe_light[4] * n.y + probe_light[5] * n.z +
                  probe_light[6] * (n.x * n.y) + probe_light[7] * (n.y * n.z) + probe_light[8] * (n.z * n.x) +
                  probe_light[9] * (n.x * n.x - n.y * n.y) + probe_light[10] * (3.0 * n.z * n.z - 1.0);
    vec3 key = probe_light[0] * max(dot(n, probe_light[1]), 0.0);
    return max(around, 0.0) * (diffuse + specular * (0.5 / pi)) +
           key * (diffuse + specular * highlight(n, probe_light[1], to_eye, spread));
}
#endif

// Sunlight can be a hundred times the shade beside it, so baked light gets an S-curve that never quite reaches white.
// Other bright light rolls off and keeps its hue, where clipping would turn it white.
vec3 tone_mapped(vec3 light) {
#if BAKING > 0
    vec3 steeper = pow(max(light, 1e-9), vec3(1.15));
    return steeper / (steeper + tone_midpoint);
#else
    float peak = max(light.r, max(light.g, light.b));
    return peak > 0.8 ? light * ((1.0 - 0.04 / (peak - 0.6)) / peak) : light;
#endif
}

vec3 lit(vec3 color) {
    float metallic = SHADING == 0 ? surface.x : 0.0, roughness = surface.y;
#if METALLIC_ROUGHNESS_MAP
    vec4 texel = texture(maps[2], metallic_roughness_uv);
    metallic *= texel.b;
    roughness *= texel.g;
#endif
    vec3 normal = shading_normal();
    vec3 to_eye = normalize(eye.xyz - world_position * eye.w);
    // With no surroundings to mirror, a metal keeps half of its diffuse colour, or it would be black.
    vec3 diffuse = color * (1.0 - 0.5 * metallic) / pi;
    vec3 specular = mix(vec3(SHADING == 0 ? 0.04 : 0.0), color, metallic);
    float spread = max(roughness * roughness * roughness * roughness, 1e-3);
#if BAKING > 0
    vec3 sum = baked_radiance(normal, to_eye, diffuse, specular, spread);
#else
    vec3 sum = color * ambient * mix(vec3(0.33, 0.31, 0.28), vec3(0.48, 0.51, 0.56), normal.y * 0.5 + 0.5);
#endif
    float reaching = 1.0;
// A lightmap has the occlusion in it already.
#if OCCLUSION_MAP && BAKING != 1
    float open = mix(1.0, texture(maps[4], occlusion_uv).r, occlusion_strength);
    sum *= open;
    reaching = mix(1.0, open, stand_in_lights);
#endif
    for (int k = 0; k < light_count; ++k) {
        vec3 offset = lights[3 * k].xyz - world_position * min(lights[3 * k].w, 1.0);
        float squared = max(dot(offset, offset), 1e-4);
        vec3 to_light = offset * inversesqrt(squared);
        // Range and cone fall off as KHR_lights_punctual recommends.
        float reach = squared * lights[3 * k + 1].w;
        float cone = clamp(dot(lights[3 * k + 2], vec4(to_light, 1)), 0.0, 1.0);
        float strength = max(1.0 - reach * reach, 0.0) * cone * cone * max(dot(normal, to_light), 0.0) /
                         (squared + max(lights[3 * k].w - 1.0, 0.0));
        sum += lights[3 * k + 1].rgb * (strength * reaching) * (diffuse + specular * highlight(normal, to_light, to_eye, spread));
    }
    vec3 glow = SHADING == 0 ? emissive : vec3(0);
#if EMISSIVE_MAP
    glow *= texture(maps[1], emissive_uv).rgb;
#endif
    return tone_mapped(BAKING > 0 ? sum * baked_scales.y + glow * baked_scales.z : sum + glow);
}

// Grey where there is no lightmap, or where a whole chart has one texel.
vec3 texel_color() {
#if BAKING == 1
    vec2 dx = dFdx(lightmap_texel), dy = dFdy(lightmap_texel);
    float texels = abs(dx.x * dy.y - dx.y * dy.x);
    float area = length(cross(dFdx(world_position), dFdy(world_position)));
    float doublings = clamp(0.5 * log2(area / max(texels, 1e-20) / (0.025 * 0.025)), 0.0, 4.0);
    vec3 hue = clamp(vec3(2.0 - doublings, 2.0 - abs(doublings - 2.0), doublings - 2.0), 0.04, 1.0);
    // The squares fade out where they are smaller than a pixel.
    float contrast = clamp(1.5 - 2.0 * max(length(dx), length(dy)), 0.0, 1.0);
    float square = mod(floor(lightmap_texel.x) + floor(lightmap_texel.y), 2.0) - 0.5;
    if (texels > 1e-9) return hue * (0.6 + 0.5 * square * contrast);
#endif
    return vec3(0.3);
}

float facing_shade() {
    return 0.65 + 0.35 * dot(normalize(world_normal), vec3(0.36, 0.8, 0.48));
}

void main() {
    vec4 color = base_color * tint;
#if BASE_COLOR_MAP
    color *= texture(maps[0], base_color_uv);
#endif
#if SHADING == 0
    fragment = vec4(lit(color.rgb), color.a);
#elif SHADING == 1
    fragment = vec4(tint.rgb * facing_shade(), 1);
#elif SHADING == 2
    fragment = vec4(0.16, 0.02, 0.004, 1);
#elif SHADING == 3
    fragment = vec4(lit(vec3(0.4)), color.a);
#elif SHADING == 4
    fragment = vec4(texel_color() * facing_shade(), 1);
#else
    fragment = color;
#endif
    fragment.a = max(fragment.a, least_alpha);
#if MASKED
    // This comes last, because derivatives and mip selection are undefined once a neighbouring pixel has been discarded.
    if (color.a < surface.w) discard;
#endif
}
