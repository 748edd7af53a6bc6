#!/usr/bin/python3
"""Checks Leafbin on real levels with outside judges."""
import argparse
import csv
import json
import math
import struct
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy

from judges import Bench

TREES = [["--tree", kind, *clip] for kind in ("bvh", "kd", "octree", "quadtree", "quadtree-y")
         for clip in ([], ["--clip"]) if not (kind == "bvh" and clip)]


def arena_levels(bench: Bench) -> list[Path]:
    return sorted((bench.shared / "levels/openarena").glob("*.glb"))


def table(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def main_files(bench: Bench) -> list[Path]:
    return [bench.shared / "levels" / row["file"] for row in table(bench.shared / "levels/SOURCES.tsv")]


def assert_mended(bench: Bench, scene: Path, what: object) -> None:
    stats = bench.json("geocheck", "stats", scene)
    assert stats["t_junctions"] == 0 and stats["zero_area"] == 0, (what, stats)


def surfaces(bench: Bench) -> str:
    """Every tree keeps the surface, closes T-junctions and obeys the vertex limit."""
    worst = 0
    for number, source in enumerate(arena_levels(bench)):
        assert bench.json("geocheck", "stats", source)["t_junctions"] > 0, "the judge finds no fault in a source"
        for tree in TREES if bench.full else [TREES[0], TREES[2 + 2 * (number % 4)]]:
            for limit in (65535, 1000):
                level = bench.compile(source, *tree, "--max-vertices", limit)
                info = bench.json("leafbin", "info", level, "--json")
                assert max(buffer["vertices"] for buffer in info["vertex_buffers"]) <= limit
                whole = bench.export(level)
                assert_mended(bench, whole, (source.name, tree, limit))
                same = bench.json("geocheck", "same", source, whole)
                worst = max(worst, same["lost"], same["added"])
                assert worst <= 20, (source.name, tree, same)
                above = bench.scratch / "above.views"
                above.write_text("0 600 1 0 0 0\n")
                seen = bench.json("leafbin", "cull", level, "--views", above, "--json", "--no-occlusion", "--no-lod")
                assert seen["batches"] == info["bins"], (source.name, tree, seen)
    return f"at most {worst} of 100,000 points lost or added"


def holes(bench: Bench) -> str:
    """Culling hides nothing that shows."""
    worst = 0
    for source in arena_levels(bench):
        for number, tree in enumerate(TREES if bench.full else TREES[:1]):
            level = bench.compile(source, *tree, "--lossless-textures")
            whole = bench.export(level)
            views = bench.views(source.with_suffix(".views"), 2)
            for view in views if number == 0 else views[number::8]:
                assert bench.holes(level, whole, view, "--no-lod", "--no-occlusion") == 0, (source.name, tree, view)
                worst = max(worst, bench.holes(level, whole, view, "--no-lod"))
                assert worst <= 9, (source.name, tree, view, worst)
        assert bench.holes(level, whole, views[0], "--fov", 10) > 1000, "the judge sees no hole in a narrow view"
    return f"at most {worst} pixels with occlusion, and none without"


def against_pvs(bench: Bench) -> str:
    """Occlusion submits less than the maps' own baked visibility."""
    ratios = {}
    for source in arena_levels(bench):
        seen = bench.json("leafbin", "cull", bench.compile(source), "--views", source.with_suffix(".views"), "--json")
        ratios[source.stem] = seen["triangles"] / numpy.loadtxt(source.with_suffix(".pvs")).mean()
    mean = math.prod(ratios.values()) ** (1 / len(ratios))
    assert max(ratios.values()) < 1 and mean <= 0.5, ratios
    return f"{mean:.2f} of the PVS (" + ", ".join(f"{name} {ratio:.2f}" for name, ratio in ratios.items()) + ")"


def cracks(bench: Bench) -> str:
    """A room full of T-junctions shows no background, and does without repair."""
    room = bench.scratch / "room.obj"
    rooms = [(1, 400, 0), (2, 400, 0), (3, 20000, 0), (4, 400, 2000), (5, 20000, 2000)]
    unrepaired = 0
    for number, settings in enumerate(rooms if bench.full else rooms[:1]):
        bench.output("cracked-room", room, *settings)
        views = room.with_suffix(".views").read_text().splitlines()
        for index, tree in enumerate(TREES if bench.full else [TREES[0], TREES[4]]):
            level = bench.compile(room, *tree)
            stats = bench.json("geocheck", "stats", bench.export(level))
            assert stats["open_edges"] == 0 and stats["zero_area"] == 0, (settings, tree, stats)
            for view in views if bench.full and (number == 0 or index == 0) else views[index::8]:
                assert bench.background_pixels(level, view) == 0, (settings, tree, view)
        if number == 0:
            level = bench.compile(room, "--no-repair")
            assert bench.run("leafbin", "verify", level).returncode == 1
            unrepaired = sum(bench.background_pixels(level, view) for view in (views if bench.full else views[:8]))
            assert unrepaired > 0
    return f"0 background pixels, and {unrepaired} with --no-repair"


def doubled_normals(scene: Path) -> numpy.ndarray:
    data = scene.read_bytes()
    size, = struct.unpack_from("<I", data, 12)
    gltf = json.loads(data[20:20 + size])

    def read(accessor: int, kind: str) -> numpy.ndarray:
        view = gltf["bufferViews"][gltf["accessors"][accessor]["bufferView"]]
        return numpy.frombuffer(data, kind, view["byteLength"] // 4, 28 + size + view["byteOffset"]).reshape(-1, 3)

    corners = numpy.concatenate([read(part["attributes"]["POSITION"], "<f4").astype(float)[read(part["indices"], "<u4")]
                                 for part in gltf["meshes"][0]["primitives"]])
    return numpy.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])


def inputs(bench: Bench) -> str:
    """Files as people really save them give the expected results."""
    rows = table(bench.shared / "inputs/expected.tsv")
    for row in rows:
        level = bench.scratch / "input.lfb"
        result = bench.run("leafbin", "compile", bench.shared / "inputs" / row["file"], "-o", level)
        assert result.returncode == (0 if row["result"] == "compiles" else 1), (row, result.stderr)
        assert row["stderr names"] in result.stderr and (row["stderr names"] or not result.stderr), (row, result.stderr)
        if result.returncode == 0:
            normals = doubled_normals(bench.export(level))
            lengths = numpy.linalg.norm(normals, axis=1)
            assert abs(lengths.sum() / 2 / float(row["area"]) - 1) < 0.001, (row, lengths.sum() / 2)
            assert row["facing"] == "+z" and (normals[:, 2] > 0.999 * lengths).all(), row
            assert bench.json("leafbin", "info", level, "--json")["textures"] == int(row["textures"]), row
    return f"{len(rows)} rows"


def levels(bench: Bench) -> str:
    """Every level compiles to the same bytes everywhere, keeps its source's surface and has no T-junction."""
    for source in main_files(bench):
        level = bench.compile(source, "--threads", 2)
        for threads in (1, 8) if bench.full else (8,):
            again = bench.scratch / "again.lfb"
            bench.run("leafbin", "compile", source.name, "-o", again, "--threads", threads, cwd=source.parent)
            assert again.read_bytes() == level.read_bytes(), (source.name, threads)
        bench.output("leafbin", "verify", level, "--source", source)
        assert_mended(bench, bench.export(level), source.name)
        if source.name == "cafe.dae":
            assert bench.json("leafbin", "info", level, "--json")["textures"] >= 10
    walls = [bench.json("leafbin", "info", bench.compile(source), "--json")["bounds"]
             for source in main_files(bench) if source.name.startswith("wall.")]
    assert len(walls) == 3 and all(numpy.allclose(wall[end], walls[0][end], atol=1e-3) for wall in walls for end in wall)
    return f"{len(main_files(bench))} levels"


def scene_graph(bench: Bench) -> str:
    """A scripted dungeon has no T-junction, an animated box moves and a lamp is lit."""
    script = bench.scratch / "dungeon.lua"
    script.write_text(f"kit = [[{bench.shared}/levels/kaykit_dungeon/gltf/]]\n" + Path(__file__).with_name("dungeon.lua").read_text())
    assert_mended(bench, bench.export(bench.compile(script)), "the dungeon")
    box = bench.compile(bench.shared / "levels/khronos/BoxAnimated/BoxAnimated.gltf")
    early, late = (bench.screenshot(box, "--view", "3 2 5 0 1 0", "--time", seconds) for seconds in (0, 1.5))
    assert (early != late).any(axis=2).sum() > 5000
    lamp = bench.compile(bench.shared / "levels/khronos/LightsPunctualLamp/LightsPunctualLamp.gltf")
    assert bench.screenshot(lamp).sum() > bench.screenshot(lamp, "--exposure", 0).sum() + 1e6
    return "as expected"


def assimp_models(bench: Bench) -> str:
    """No model of Debian's assimp-testmodels ends in a signal or a hang."""
    models = [path for path in sorted(Path("/usr/share/assimp/models").rglob("*"))
              if path.is_file() and not {"invalid", "fuzzer_data"} & set(path.parts)]
    assert models, "install assimp-testmodels"
    standing = bench.json("leafbin", "info", bench.compile(Path("/usr/share/assimp/models/BLEND/HUMAN.blend")), "--json")["bounds"]
    assert standing["max"][1] > 3 * standing["max"][2], ("Blender's Z is not up", standing)
    compiled = 0
    for model in models if bench.full else models[::6]:
        result = bench.run("leafbin", "compile", model, "-o", bench.scratch / "model.lfb", timeout=60)
        assert result.returncode == 0 or (result.returncode == 1 and model.name in result.stderr), (model, result)
        compiled += result.returncode == 0
    assert compiled >= 40, f"only {compiled} compiled"
    return f"{compiled} compiled, and the other files were refused by name"


def main() -> int:
    checks: list[Callable[[Bench], str]] = [inputs, levels, surfaces, holes, against_pvs, cracks, scene_graph, assimp_models]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", type=Path)
    parser.add_argument("shared", type=Path)
    parser.add_argument("--full", action="store_true", help="every tree kind, room and view, not a sample")
    parser.add_argument("--only", nargs="+", choices=[check.__name__ for check in checks])
    arguments = parser.parse_args()
    failures = 0
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.programs.resolve(), arguments.shared.resolve(), Path(scratch), arguments.full)
        for check in checks:
            if arguments.only and check.__name__ not in arguments.only:
                continue
            start = time.monotonic()
            try:
                print(f"ok    {check.__name__}: {check(bench)} ({time.monotonic() - start:.0f} s)", flush=True)
            except AssertionError as error:
                failures += 1
                print(f"FAIL  {check.__name__}: {check.__doc__} {error!r}", flush=True)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
