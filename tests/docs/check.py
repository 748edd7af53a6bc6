#!/usr/bin/python3
"""Keeps the manual true: its links lead somewhere, its code is the examples' own, and the reference matches the headers."""
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page, text):
    broken = []
    for link in re.findall(r"\]\(([^)\s]+)\)", re.sub(r"```.*?```|`[^`\n]*`", "", text, flags=re.S)):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if "://" not in link and not (target.exists() and (not anchor or anchor in anchors_of(target))):
            broken.append(link)
    return broken


def blocks_not_in(source, text):
    blocks = re.findall(r"^```(?:cpp|glsl|cmake)\n(.*?)^```", text, re.M | re.S)
    assert blocks
    return [block for block in blocks if "".join(block.split()) not in "".join(source.split())]


def reference_is_current(root):
    return subprocess.run([ROOT / "scripts/api-reference", "--check", "--root", root]).returncode == 0


class Manual(unittest.TestCase):
    def test_every_link_leads_somewhere(self):
        for page in PAGES:
            self.assertEqual(broken_links(page, page.read_text()), [], page)
        self.assertEqual(len(broken_links(PAGES[0], "[a](absent.md) [b](docs/api.md#absent) [c](docs/api.md#view)")), 2)

    def test_the_tutorial_quotes_the_example_that_is_built(self):
        source = "".join((ROOT / "examples/renderer" / name).read_text() for name in ("renderer.cpp", "CMakeLists.txt"))
        tutorial = (ROOT / "docs/tutorial.md").read_text()
        self.assertEqual(blocks_not_in(source, tutorial), [])
        self.assertEqual(len(blocks_not_in(source.replace("view_.cull(", "view_.find("), tutorial)), 1)

    def test_the_reference_matches_the_headers(self):
        self.assertTrue(reference_is_current(ROOT))
        with tempfile.TemporaryDirectory() as folder:
            for part in ("docs", "schemas", "runtime", "compiler/include"):
                shutil.copytree(ROOT / part, Path(folder, part))
            header = Path(folder, "runtime/include/leafbin/view.h")
            header.write_text(header.read_text().replace("float lod_error = 1;", "float lod_error = 2;"))
            self.assertFalse(reference_is_current(folder))

    def test_the_reference_leaves_out_no_function_or_type(self):
        reference = (ROOT / "docs/api.md").read_text()
        for header in ROOT.glob("[cs]*/include/leafbin/*.h"):
            self.assert_covered(header, reference)
        for header in ROOT.glob("runtime/**/include/leafbin/*.h"):
            if header.name != "leafbin.h":
                self.assert_covered(header, reference)

    def assert_covered(self, header, reference):
        public = re.sub(r"^private:.*?^};|//[^\n]*", "", header.read_text(), flags=re.M | re.S)
        names = re.findall(r"^ {0,4}(?:struct|class|enum class) (\w+)[^;\n]*\{|^ {0,4}[\w:][\w:<>&*, ]* (\w+)\(", public, re.M)
        self.assertTrue(names, header)
        for name in map("".join, names):
            self.assertTrue(re.search(rf"\b{name}\b", reference), f"{name} of {header.name}")


unittest.main()
