#!/usr/bin/python3
"""Runs the shell commands of the manual, taken from its pages, as a reader would type them. It needs an X display.

The home folder is a temporary one. A window is closed with Esc, a watch is stopped once it waits, and installing the
package is only simulated. The scenes that the pages name for the sake of example are copies of the tests' own.
"""
import os
import re
import shutil
import subprocess
import tempfile
import threading
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# .ci/run runs the README's first two commands itself, and the benchmarks need levels and peers that are not here.
LEFT_OUT = ("scripts/demo", "scripts/test", "scripts/bench")
# These start in the checkout. The first goes first, so that in a fresh clone it finds nothing built.
FROM_THE_CHECKOUT = ["docs/integration.md", "docs/tutorial.md"]
EXAMPLES = {"castle.glb": "test_data/blender/scene.glb", "e1m1.map": "trenchbroom/game/maps/start.map",
            "textures": "trenchbroom/game/textures", "build": "build", "schemas": "schemas", "test_data": "test_data"}
PRELUDE = r"""
set -euo pipefail
sudo() { [[ "$1 $2" == "apt install" ]] && apt-get install --simulate "${@:3}" >/dev/null; }
until_it_waits() {
    : >watch.log
    "$@" >>watch.log 2>&1 &
    until grep -q 'Waiting for a change' watch.log; do kill -0 $!; sleep 0.1; done
    kill $!
    ! grep -q 'as it was' watch.log
}
"""


def commands_in(text):
    lines = "".join(re.findall(r"^```sh\n(.*?)^```", text, re.M | re.S)).splitlines()
    return [f"until_it_waits {line}" if line.endswith("--watch") else line for line in lines if not line.startswith(LEFT_OUT)]


def close_windows(until):
    tries = 0
    while not until.wait(1):
        windows = subprocess.getoutput("xdotool search --onlyvisible --name . 2>/dev/null").split()
        tries = tries + 1 if windows else 0
        for window in windows:
            # A program whose window is killed fails, which is better than waiting for it for ever.
            if tries > 60:
                subprocess.run(["xdotool", "windowkill", window])
            subprocess.run(["xdotool", "mousemove", "--window", window, "9", "9", "key", "--delay", "600", "Escape"], capture_output=True)


class Manual(unittest.TestCase):
    def setUp(self):
        subprocess.run([ROOT / "scripts/setup", "display"], check=True)
        self.home = Path(self.enterContext(tempfile.TemporaryDirectory()))
        done = threading.Event()
        threading.Thread(target=close_windows, args=[done]).start()
        self.addCleanup(done.set)

    def follow(self, text, folder):
        """Returns what was printed if a command failed, and otherwise None."""
        environment = {"CCACHE_DIR": subprocess.getoutput("ccache --get-config cache_dir"), **os.environ, "HOME": str(self.home),
                       "PATH": f"{self.home}/leafbin/bin:{os.environ['PATH']}"}
        script = PRELUDE + "set -x\n" + "\n".join(commands_in(text))
        done = subprocess.run(["bash", "-c", script], cwd=folder, env=environment, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, text=True, timeout=3600)
        return done.stdout[-4000:] if done.returncode != 0 else None

    def folder_of_examples(self):
        folder = self.home / "examples"
        folder.mkdir()
        for name, source in EXAMPLES.items():
            (folder / name).symlink_to(ROOT / source)
        (folder / "props.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
        shutil.copy(self.home / "temple/temple.blend", folder)
        shutil.copy(self.home / "temple/temple.glb", folder / "dungeon.glb")
        return folder

    def test_every_page_can_be_followed(self):
        for page in FROM_THE_CHECKOUT:
            failure = self.follow((ROOT / page).read_text(), ROOT)
            self.assertFalse(failure, f"{page}:\n{failure}")
        folder = self.folder_of_examples()
        for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]:
            if str(page.relative_to(ROOT)) not in FROM_THE_CHECKOUT:
                failure = self.follow(page.read_text(), folder)
                self.assertFalse(failure, f"{page.name}:\n{failure}")
        for wrong in ("leafbin compile castle.glb -o a.lfb --no-such-flag\ntrue", "leafbin compile absent.glb -o a.lfb --watch\ntrue"):
            self.assertTrue(self.follow(f"```sh\n{wrong}\n```", folder), wrong)


unittest.main()
