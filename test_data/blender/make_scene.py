"""Builds one scene and exports it in four formats with Blender's defaults: blender -b --factory-startup -P make_scene.py

The one change to the defaults is that custom properties are exported. The files beside this are from Blender 3.4.1.
"""
from pathlib import Path

import bpy
import numpy

numpy.bool = bool  # Blender 3.4's glTF add-on is older than Debian's NumPy.
HERE = Path(__file__).resolve().parent
Triple = tuple[float, float, float]


def image(name: str, color: Triple, is_data: bool) -> bpy.types.Image:
    made = bpy.data.images.new(name, 4, 4, is_data=is_data)
    made.pixels = [*color, 1] * 16
    made.filepath_raw, made.file_format = str(HERE / f"{name}.png"), "PNG"
    made.save()
    return made


def material(name: str, values: dict[str, object], maps: dict[str, bpy.types.Image]) -> bpy.types.Material:
    made = bpy.data.materials.new(name)
    made.use_nodes = True
    nodes, links = made.node_tree.nodes, made.node_tree.links
    inputs = nodes["Principled BSDF"].inputs
    for key, value in values.items():
        inputs[key].default_value = value
    for key, picture in maps.items():
        texture = nodes.new("ShaderNodeTexImage")
        texture.image = picture
        output = texture.outputs["Color"]
        if key == "Normal":
            bump = nodes.new("ShaderNodeNormalMap")
            bump.inputs["Strength"].default_value = 0.5
            links.new(output, bump.inputs["Color"])
            output = bump.outputs["Normal"]
        links.new(output, inputs[key])
    return made


def place(name: str, data: bpy.types.ID | None, location: Triple, parent: bpy.types.Object | None = None) -> bpy.types.Object:
    made = bpy.data.objects.new(name, data)
    made.location, made.parent = location, parent
    bpy.context.collection.objects.link(made)
    return made


def panel(name: str, paint: bpy.types.Material, is_upright: bool = True) -> bpy.types.Mesh:
    mesh = bpy.data.meshes.new(name)
    outline = [(0, 0), (1, 0), (1, 2), (0, 1)]
    mesh.from_pydata([(u, 0, v) if is_upright else (u * 8, v * 8, 0) for u, v in outline], [], [(0, 1, 2, 3)])
    for corner, uv in zip(mesh.uv_layers.new().data, outline):
        corner.uv = uv
    mesh.materials.append(paint)
    return mesh


bpy.ops.wm.read_factory_settings(use_empty=True)
bpy.context.scene.frame_end = 25
tiles = material("tiles", {}, {"Base Color": image("color", (0.8, 0.4, 0.2), False),
                               "Roughness": image("rough", (0.25, 0.25, 0.25), True),
                               "Metallic": image("metal", (0.75, 0.75, 0.75), True),
                               "Normal": image("normal", (0.6, 0.5, 1), True)})
brass = material("brass", {"Base Color": (0.9, 0.6, 0.1, 1), "Metallic": 1, "Roughness": 0.3, "Emission": (0.1, 0, 0, 1)}, {})
chalk = material("chalk", {"Base Color": (1, 1, 1, 1)}, {})
brass["footstep"] = "metal"

place("floor", panel("floor", tiles, False), (0, 0, 0))
room = place("room_20x20", None, (1, 2, 0))
room.rotation_euler.z = 0.5
wall = panel("wall", brass)
place("left", wall, (0, 1, 0), room)
place("right", wall, (2, 1, 0), room).scale.y = 2
place("mirrored", wall, (6, 1, 0), room).scale.x = -1
mural = panel("mural", chalk)
for corner in mural.color_attributes.new("paint", "BYTE_COLOR", "CORNER").data:
    corner.color = (0.2, 0.5, 0.8, 1)
mural.color_attributes.active_color_index = mural.color_attributes.render_color_index = 0
place("mural", mural, (0, 6, 0))
secret = place("secret", panel("secret", chalk), (0, 0, 9))
secret.hide_viewport = secret.hide_render = True
spawn = place("spawn", None, (3, 3, 0), room)
spawn["team"], spawn["health"] = "red", 5

lamp = place("lamp", bpy.data.lights.new("lamp", "SPOT"), (2, 2, 3))
lamp.rotation_euler.x = 0.3
lamp.data.energy, lamp.data.color, lamp.data.spot_size = 10, (1, 0.5, 0.25), 1
start = place("start", bpy.data.cameras.new("start"), (4, -6, 2))
start.rotation_euler = (1.4, 0, 0.1)

door = place("door", panel("door", brass), (4, 0, 0), room)
for frame, angle in ((1, 0), (25, 1.5)):
    door.rotation_euler.z = angle
    door.keyframe_insert("rotation_euler", frame=frame)
bpy.context.scene.frame_set(1)

bpy.ops.export_scene.gltf(filepath=str(HERE / "scene.glb"), export_extras=True, export_lights=True, export_cameras=True)
bpy.ops.export_scene.fbx(filepath=str(HERE / "scene.fbx"), use_custom_props=True)
bpy.ops.wm.obj_export(filepath=str(HERE / "scene.obj"))
bpy.ops.wm.collada_export(filepath=str(HERE / "scene.dae"))
