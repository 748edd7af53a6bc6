// Places a vertex by its instance, and works out its texture coordinates. programs.cpp puts the version and the values
// of the switches in front. BAKING is 0 for no baked light, 1 for lightmaps and 2 for probes.
layout(location = 0) in vec3 position;
layout(location = 1) in vec4 normal;
layout(location = 2) in vec4 tangent;
layout(location = 3) in vec2 uv0;
layout(location = 4) in vec2 uv1;
layout(location = 5) in vec4 color;
layout(location = 6) in vec4 lightmap;

uniform mat4 view_projection;
// For each instance, three rows of its matrix and then its colour.
uniform vec4 instances[4 * MAX_INSTANCES];
// Three rows of a matrix that is applied after the instance's.
uniform vec4 outer_rows[3];
// For each map, two rows that make its coordinates from the vertex's two sets, and then an offset.
uniform vec4 map_rows[10];
uniform vec2 map_offsets[5];

out vec3 world_position;
out vec3 world_normal;
out vec4 tint;
#if BASE_COLOR_MAP
out vec2 base_color_uv;
#endif
#if EMISSIVE_MAP
out vec2 emissive_uv;
#endif
#if METALLIC_ROUGHNESS_MAP
out vec2 metallic_roughness_uv;
#endif
#if NORMAL_MAP
out vec2 normal_uv;
#endif
#if OCCLUSION_MAP
out vec2 occlusion_uv;
#endif
#if TANGENTS
out vec4 world_tangent;
#endif
#if BAKING == 1
uniform vec3 lightmap_offsets[MAX_INSTANCES];
// With multisampling, a place outside the triangle could be in another chart.
// Mesa's software rasteriser scales a centroid value by the perspective of the wrong point. Dividing by z undoes that,
// as long as z is not a constant that the shader compiler can fold away.
centroid out vec3 scaled_lightmap_texel;
// This copy is at the pixel's centre, which derivatives need.
out vec2 lightmap_texel;
// Which lightmap it is, and how far to the right the back's light is.
flat out vec2 lightmap_index_and_back;
#endif

// Every variant must put a shared vertex on the same bits, or cracks would open between materials.
invariant gl_Position;

vec2 map_uv(int map) {
    vec4 both = vec4(uv0, uv1);
    return vec2(dot(map_rows[2 * map], both), dot(map_rows[2 * map + 1], both)) + map_offsets[map];
}

void main() {
    int first = 4 * gl_InstanceID;
    mat3x4 inner = mat3x4(instances[first], instances[first + 1], instances[first + 2]);
    mat3x4 outer = mat3x4(outer_rows[0], outer_rows[1], outer_rows[2]);
    world_position = vec4(vec4(position, 1) * inner, 1) * outer;
    gl_Position = view_projection * vec4(world_position, 1);

    mat3 rows = mat3(inner) * mat3(outer);
    mat3 cofactors = mat3(cross(rows[1], rows[2]), cross(rows[2], rows[0]), cross(rows[0], rows[1]));
    // A matrix that flattens the mesh has no handedness, and turns some of its normals to zero.
    float handedness = dot(cofactors[0], rows[0]) < 0.0 ? -1.0 : 1.0;
    vec3 turned = normal.xyz * cofactors;
    world_normal = turned * (handedness * inversesqrt(max(dot(turned, turned), 1e-36)));
    tint = instances[first + 3];
#if VERTEX_COLORS
    // Vertex colours are stored as sRGB.
    vec3 curve = pow((color.rgb + 0.055) / 1.055, vec3(2.4));
    tint *= vec4(mix(color.rgb / 12.92, curve, step(0.04045, color.rgb)), color.a);
#endif
#if BASE_COLOR_MAP
    base_color_uv = map_uv(0);
#endif
#if EMISSIVE_MAP
    emissive_uv = map_uv(1);
#endif
#if METALLIC_ROUGHNESS_MAP
    metallic_roughness_uv = map_uv(2);
#endif
#if NORMAL_MAP
    normal_uv = map_uv(3);
#endif
#if OCCLUSION_MAP
    occlusion_uv = map_uv(4);
#endif
#if BAKING == 1
    // Lightmap coordinates are stored in sixteenths of a texel.
    lightmap_texel = lightmap.xy / 16.0 + lightmap_offsets[gl_InstanceID].xy;
    scaled_lightmap_texel = vec3(lightmap_texel, 1) * (1.0 + lightmap.z);
    lightmap_index_and_back = vec2(lightmap.z + lightmap_offsets[gl_InstanceID].z, lightmap.w / 16.0);
#endif
#if TANGENTS
    // OpenGL before 4.2 reads the two bits of w as -1, -1/3, 1/3 or 1, so that 0 becomes 1/3 and -1 becomes -1/3.
    float side = dot(tangent.xyz, tangent.xyz) > 0.1 ? sign(tangent.w) : 0.0;
    world_tangent = vec4(tangent.xyz * rows, side * handedness);
#endif
}
