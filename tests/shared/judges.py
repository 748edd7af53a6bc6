"""Runs Leafbin's programs, and the outside judges of the shared folder, for check_shared.py."""
import json
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy
from PIL import Image

MAGENTA = (255, 0, 255)


@dataclass
class Bench:
    programs: Path
    shared: Path
    scratch: Path
    full: bool

    def run(self, program: str, *arguments: object, timeout: float = 600, cwd: Path | None = None) -> subprocess.CompletedProcess[str]:
        folder = self.programs if program.startswith("leafbin") else self.shared / "tools"
        return subprocess.run([folder / program, *map(str, arguments)], capture_output=True, text=True,
                              errors="replace", timeout=timeout, cwd=cwd, check=False)

    def output(self, program: str, *arguments: object) -> str:
        result = self.run(program, *arguments)
        assert result.returncode == 0, f"{program} {' '.join(map(str, arguments))}: {result.stderr}{result.stdout}"
        return result.stdout

    def json(self, program: str, *arguments: object) -> dict:
        return json.loads(self.output(program, *arguments))

    def compile(self, source: Path, *flags: object, name: str = "level") -> Path:
        level = self.scratch / f"{name}.lfb"
        self.output("leafbin", "compile", source, "-o", level, *flags)
        return level

    def export(self, level: Path, *flags: object, name: str = "whole") -> Path:
        scene = self.scratch / f"{name}.glb"
        self.output("leafbin", "export", level, "-o", scene, *flags)
        return scene

    def screenshot(self, level: Path, *flags: object) -> numpy.ndarray:
        png = self.scratch / "shot.png"
        self.output("leafbin-view", level, "--screenshot", png, "--background", ",".join(map(str, MAGENTA)), *flags)
        return numpy.asarray(Image.open(png).convert("RGB")).astype(int)

    def background_pixels(self, level: Path, view: str, *flags: object) -> int:
        return int((self.screenshot(level, "--view", view, *flags) == MAGENTA).all(axis=2).sum())

    def holes(self, level: Path, whole: Path, view: str, *flags: object) -> int:
        part = self.export(level, "--view", view, *flags, name="part")
        return self.json("geocheck", "holes", whole, part, *view.split())["holes"]

    def views(self, path: Path, quick: int) -> list[str]:
        """All of the views in a full run, and otherwise about `quick` of them."""
        lines = path.read_text().splitlines()
        return lines if self.full else lines[::max(1, len(lines) // quick)]
