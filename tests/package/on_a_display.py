#!/usr/bin/python3
"""Runs the viewer and the tutorial's renderer in real windows. It needs an X display, and the programs in PATH."""
import os
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

from PIL import Image, ImageChops

YARD = """
local stone = material { name = 'stone', color = { 0.8, 0.7, 0.6 } }
local ball = sphere { radius = 0.6, material = material { name = 'paint', color = { 0.9, 0.3, 0.2 } } }
add(box { size = { 40, 1, 40 }, position = { 0, -0.5, 0 }, material = stone })
add(box { size = { 9, 0.3, 9 }, position = { -3, 3, -6 }, material = stone })
for k = 0, 23 do add(transform { position = { k % 6 * 2 - 5, 0.6, -3 - k // 6 * 2 }, scale = { k % 2 * 2 - 1, 1, 1 }, ball }) end
add(group { name = 'start', position = { 0, 0, 4 } })
"""
POSTS = """
add(box { name = 'left %s', size = { 400, 400, 1 }, position = { -200, 0, -9 }, properties = { age = 7 } })
add(box { name = 'right %s', size = { 400, 400, 1 }, position = { 200, 0, -9 } })
"""


def run(*command):
    subprocess.run(list(map(str, command)), check=True)


def share_that_differs(first, second):
    difference = ImageChops.difference(Image.open(first).convert("L"), Image.open(second).convert("L"))
    return sum(difference.histogram()[25:]) / (difference.width * difference.height)


class OnADisplay(unittest.TestCase):
    def setUp(self):
        self.folder = self.enterContext(tempfile.TemporaryDirectory())
        os.chdir(self.folder)

    def compile(self, script, *flags):
        Path("a.lua").write_text(script)
        run("leafbin", "compile", "a.lua", "-o", "a.lfb", "--quiet", *flags)

    def wait_for(self, text, action=lambda: None):
        """A frame can take any time on a software rasteriser, so the action is repeated until it has had its effect."""
        for _ in range(300):
            if text in Path("log").read_text():
                return
            action()
            time.sleep(0.2)
        self.fail(f"the viewer never said {text!r}, only: {Path('log').read_text()}")

    def test_the_renderer_draws_instances_and_light_as_the_viewer_does(self):
        self.compile(YARD, "--instancing", "--bake", "--bake-quality", "draft")
        self.assertIn('"instances":24', "".join(subprocess.getoutput("leafbin info a.lfb --json").split()))
        run("renderer", "a.lfb", "own.ppm")
        shoot = ["leafbin-view", "a.lfb", "--view", "0 1.65 4 0 1.65 0", "--width", 960, "--height", 540, "--screenshot"]
        run(*shoot, "viewer.png")
        self.assertLess(share_that_differs("own.ppm", "viewer.png"), 0.01)
        self.compile(YARD, "--instancing", "--bake", "--bake-quality", "draft", "--sun", "1,-1,1,9000", "--sky", "300,300,300")
        run(*shoot, "other light.png")
        self.assertGreater(share_that_differs("own.ppm", "other light.png"), 0.03)

    def test_the_viewer_names_what_is_clicked_and_keeps_its_camera_through_a_reload(self):
        self.compile(POSTS % ("old", "old"))
        viewer = subprocess.Popen(["leafbin-view", "a.lfb", "--view", "-3 0 0 -3 0 -1", "--width", "1000", "--height", "200"],
                                  stderr=self.enterContext(open("log", "w")))
        self.addCleanup(viewer.kill)
        window = subprocess.getoutput("timeout 60 xdotool search --sync --onlyvisible --name 'Leafbin: a.lfb'")

        def click():
            run("xdotool", "mousemove", "--window", window, 500, 100, "click", 1)

        self.wait_for('"left old"', click)
        self.wait_for("age = 7")
        run("xdotool", "keydown", "d")
        self.wait_for('"right old"', click)
        run("xdotool", "keyup", "d")

        Path("a.lfb").write_text("damaged")
        self.wait_for("leafbin-view: a.lfb")
        self.compile(POSTS % ("new", "new"))
        self.wait_for("reloaded")
        self.wait_for('"right new"', click)
        self.assertNotIn("left new", Path("log").read_text())
        run("xdotool", "key", "Escape")
        self.assertEqual(viewer.wait(60), 0)


unittest.main()
