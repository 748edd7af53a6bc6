#!/usr/bin/env python3
"""Opens a level, counts what a camera sees of it, and looks down: look.py LEVEL.lfb [PATH_OF_LIBLEAFBIN]

Each struct says its own size, so a binding declares only the first fields, as far as the last that it needs.
"""
import ctypes
import ctypes.util
import sys
from ctypes import POINTER, Structure, byref, c_char_p, c_float, c_uint32, c_void_p

Vec3 = c_float * 3


class Sized(Structure):
    _fields_ = [("struct_size", c_uint32)]

    def __init__(self, **fields: object) -> None:
        super().__init__(struct_size=ctypes.sizeof(self), **fields)


class Batch(Structure):
    _fields_ = [("bin", c_uint32), ("first_index", c_uint32), ("index_count", c_uint32)]


class Camera(Sized):
    _fields_ = [("view_projection", c_float * 16), ("width", c_uint32), ("height", c_uint32)]


class Draw(Sized):
    _fields_ = [("material", c_uint32), ("batch_count", c_uint32), ("instance_count", c_uint32), ("batches", POINTER(Batch))]


class Material(Sized):
    _fields_ = [("property_count", c_uint32), ("name", c_char_p)]


class Query(Sized):
    _fields_ = [("shape", c_uint32), ("origin", Vec3), ("direction", Vec3)]


class Hit(Sized):
    _fields_ = [("found", c_uint32), ("t", c_float), ("position", Vec3), ("normal", Vec3), ("shading_normal", Vec3),
                ("uv", c_float * 2), ("front_face", c_uint32), ("triangle", Batch), ("material", c_uint32)]


def look(leafbin: ctypes.CDLL, path: str) -> None:
    leafbin.leafbin_error_message.restype = c_char_p

    def check(status: int) -> None:
        if status != 0:
            sys.exit("look: " + leafbin.leafbin_error_message().decode(errors="replace"))

    level, view, draw_count = c_void_p(), c_void_p(), c_uint32()
    check(leafbin.leafbin_level_open(path.encode(), None, byref(level)))
    check(leafbin.leafbin_view_create(level, byref(view)))

    # A perspective camera at the eye that looks down -Z.
    x, y, z = 3, 8, 4
    matrix = (1, 0, 0, 0, 0, 1.75, 0, 0, 0, 0, -1, -1, -x, -1.75 * y, z - 0.2, z)
    check(leafbin.leafbin_view_cull(view, byref(Camera(view_projection=matrix, width=1280, height=720)), byref(draw_count)))
    triangles = 0
    for index in range(draw_count.value):
        draw = Draw()
        check(leafbin.leafbin_view_get_draw(view, index, byref(draw)))
        triangles += sum(batch.index_count // 3 for batch in draw.batches[:draw.batch_count]) * max(draw.instance_count, 1)
    print(f"{draw_count.value} draws, {triangles} triangles")

    hit, material = Hit(), Material()
    check(leafbin.leafbin_cast(level, byref(Query(origin=(x, y, z), direction=(0, -1, 0))), byref(hit)))
    if hit.found:
        check(leafbin.leafbin_level_get_material(level, hit.material, byref(material)))
        print(f"below the eye: {material.name.decode()}, {hit.t:.2f} m")
    leafbin.leafbin_view_destroy(view)
    leafbin.leafbin_level_close(level)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    look(ctypes.CDLL(sys.argv[2] if len(sys.argv) > 2 else ctypes.util.find_library("leafbin") or "libleafbin"), sys.argv[1])
