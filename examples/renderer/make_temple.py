"""Builds the tutorial's scene and saves it as temple.blend: blender --background --python make_temple.py"""
import math
import os

import bpy

Triple = tuple[float, float, float]


def material(name: str, color: Triple) -> bpy.types.Material:
    made = bpy.data.materials.new(name)
    made.use_nodes = True
    made.use_backface_culling = True
    made.node_tree.nodes["Principled BSDF"].inputs["Base Color"].default_value = (*color, 1)
    made.node_tree.nodes["Principled BSDF"].inputs["Roughness"].default_value = 0.9
    return made


def block(name: str, center: Triple, size: Triple, paint: bpy.types.Material) -> None:
    bpy.ops.mesh.primitive_cube_add(size=1, location=center)
    bpy.context.object.name, bpy.context.object.scale = name, size
    bpy.context.object.data.materials.append(paint)


def place(name: str, data: bpy.types.ID | None, location: Triple) -> bpy.types.Object:
    placed = bpy.data.objects.new(name, data)
    placed.location = location
    bpy.context.collection.objects.link(placed)
    return placed


bpy.ops.wm.read_factory_settings(use_empty=True)
sand, marble = material("sand", (0.55, 0.42, 0.26)), material("marble", (0.75, 0.72, 0.66))
block("ground", (0, 0, -0.25), (40, 50, 0.5), sand)
for step in range(3):
    block("step", (0, 4, 0.1 + 0.2 * step), (12 - step, 22 - step, 0.2), marble)
block("roof", (0, 4, 5.9), (10, 20, 0.6), marble)
block("wall", (0, 13.2, 3.1), (7, 0.4, 5), material("red paint", (0.5, 0.06, 0.04)))

# The columns share one mesh, as they would if you had duplicated them with Alt+D.
bpy.ops.mesh.primitive_cylinder_add(vertices=64, radius=0.4, depth=5)
column = bpy.context.object.data
column.materials.append(marble)
bpy.data.objects.remove(bpy.context.object)
for x in (-4.2, 4.2):
    for row in range(9):
        place("column", column, (x, -5 + 2.25 * row, 3.1))

sun = bpy.data.lights.new("sun", "SUN")
sun.energy, sun.color = 4, (1, 0.93, 0.8)
place("sun", sun, (0, 0, 20)).rotation_euler = (math.radians(58), 0, math.radians(-60))
start = place("start", None, (-4, -15, 0))
start.rotation_euler.z = math.radians(-15)
start["lives"] = 3
bpy.ops.wm.save_as_mainfile(filepath=os.path.abspath("temple.blend"))
