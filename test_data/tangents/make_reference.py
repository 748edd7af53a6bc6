"""Writes corners.txt: a small mesh, with the tangents that Blender's MikkTSpace gives it.

Run it as: blender -b --factory-startup -P make_reference.py
"""
import math
import random
from pathlib import Path

import bpy

SIDES = 7
RINGS = 4
# The texture runs round the vase as far as this side, and is mirrored from there on.
MIRROR_SIDE = 4
Point = tuple[float, float, float]
Uv = tuple[float, float]
Corner = tuple[int, Uv]


def vase() -> tuple[list[Point], list[list[Corner]]]:
    """An uneven vase with a lid. Its texture has a seam at side 0, and the lid has a chart of its own."""
    rng = random.Random(1)
    points: list[Point] = []
    skews: list[Uv] = []
    for ring in range(RINGS):
        for side in range(SIDES):
            angle = (side + 0.3 * ring + 0.6 * rng.random()) * math.tau / SIDES
            radius = 1 + 0.5 * math.sin(2 * ring)
            points.append((radius * math.cos(angle), radius * math.sin(angle), ring + 0.6 * rng.random()))
            skews.append((0.08 * rng.random(), 0.1 * rng.random()))

    def on_wall(ring: int, side: int) -> Corner:
        index = ring * SIDES + side % SIDES
        u = (MIRROR_SIDE - abs(side - MIRROR_SIDE)) / MIRROR_SIDE
        return index, (u + skews[index][0], ring / RINGS + skews[index][1])

    def on_lid(index: int) -> Corner:
        return index, (points[index][1] / 4, -points[index][0] / 4)

    faces: list[list[Corner]] = []
    for ring in range(RINGS - 1):
        for side in range(SIDES):
            a, b = on_wall(ring, side), on_wall(ring, side + 1)
            d, c = on_wall(ring + 1, side), on_wall(ring + 1, side + 1)
            faces += [[a, b, c], [a, c, d]] if rng.random() < 0.5 else [[a, b, d], [b, c, d]]
    points.append((0.1, -0.2, RINGS))
    rim = (RINGS - 1) * SIDES
    for side in range(SIDES):
        faces.append([on_lid(rim + side), on_lid(rim + (side + 1) % SIDES), on_lid(len(points) - 1)])
    return points, faces


def main() -> None:
    points, faces = vase()
    mesh = bpy.data.meshes.new("vase")
    mesh.from_pydata(points, [], [[index for index, _ in face] for face in faces])
    uvs = mesh.uv_layers.new().data
    for number, (_, uv) in enumerate(corner for face in faces for corner in face):
        uvs[number].uv = uv
    # A few faces are flat, so that some edges are hard where the texture has no seam.
    for polygon in mesh.polygons:
        polygon.use_smooth = polygon.index % 11 != 5
    mesh.calc_tangents()

    lines = [f"# Made by make_reference.py with Blender {bpy.app.version_string}. Three lines are one triangle.",
             "# Position, normal, u and v (which runs up the image), tangent, and the sign of the bitangent."]
    for loop in mesh.loops:
        numbers = [*mesh.vertices[loop.vertex_index].co, *loop.normal, *mesh.uv_layers[0].data[loop.index].uv,
                   *loop.tangent]
        lines.append(" ".join(f"{number:.6f}" for number in numbers) + f" {loop.bitangent_sign:.0f}")
    Path(__file__).resolve().with_name("corners.txt").write_text("\n".join(lines) + "\n")


main()
