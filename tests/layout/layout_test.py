"""The folders show the design: one library each, no cycles, and no reach into private sources."""

import graphlib
import os
import re
import tempfile
import unittest
from collections import defaultdict
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
INCLUDE = re.compile(r'^\s*#\s*include\s*(["<])([^">]+)[">]', re.MULTILINE)


def part_of(file):
    """A library of the framework, a plugin, or another top folder."""
    depth = {"framework": 2, "plugins": 3}.get(file.parts[0], 1)
    return Path(*file.parts[:depth])


def is_public(file):
    return file.parts[0] == "framework" and file.parts[2] == "include"


def subject_of(file):
    """The subfolder of a library's src/ that holds the file, if any."""
    inside = file.parts[0] == "framework" and file.parts[2] == "src" and len(file.parts) > 4
    return Path(*file.parts[:4]) if inside else None


def includes(root):
    """Each include of the product's sources, with the file of the checkout that it means."""
    files = {
        file.relative_to(root)
        for top in ("framework", "plugins", "python")
        for file in (root / top).rglob("*.[ch]pp")
    }
    for file in sorted(files):
        for mark, name in INCLUDE.findall((root / file).read_text(encoding="utf-8")):
            near = [file.parent, part_of(file) / "src", part_of(file)] if mark == '"' else []
            found = [Path(os.path.normpath(folder / name)) for folder in near]
            # Failing those, it is whatever a further include path could make of the name.
            found += sorted(other for other in files if str(other).endswith("/" + name))
            for target in found:
                if target in files:
                    yield file, target
                    break


def cycles(needs):
    try:
        graphlib.TopologicalSorter(needs).prepare()
    except graphlib.CycleError as cycle:
        yield "a cycle: " + ", ".join(map(str, cycle.args[1]))


def faults(root):
    for folder in sorted((root / "framework").iterdir()):
        if not (folder / "CMakeLists.txt").is_file() or list(folder.glob("*/**/CMakeLists.txt")):
            yield f"{folder.name} is not one library"
        for header in folder.glob("include/**/*.hpp"):
            if not header.is_relative_to(folder / "include/opinfer" / folder.name):
                yield f"{header.name} is not included as opinfer/{folder.name}/..."

    libraries, subjects = defaultdict(set), defaultdict(set)
    for file, target in includes(root):
        if not is_public(target) and (is_public(file) or part_of(file) != part_of(target)):
            yield f"{file} includes the private {target}"
        for needs, owner in ((libraries, part_of), (subjects, subject_of)):
            if owner(file) and owner(target) and owner(file) != owner(target):
                needs[owner(file)].add(owner(target))
    yield from cycles(libraries)
    yield from cycles(subjects)


class Layout(unittest.TestCase):
    def test_the_checkout_has_no_fault(self):
        self.assertEqual(list(faults(CHECKOUT)), [])

    def test_each_kind_of_fault_is_found(self):
        sound = {
            "a/CMakeLists.txt": "",
            "a/include/opinfer/a/a.hpp": "",
            "a/src/x/x.hpp": "",
            "a/src/y/y.hpp": '#include "x/x.hpp"',
            "b/CMakeLists.txt": "",
            "b/include/opinfer/b/b.hpp": "#include <opinfer/a/a.hpp>",
        }
        for name, text, expected in [
            ("b/src/b.cpp", '#include "opinfer/b/b.hpp"', None),
            ("b/src/b.cpp", '#include "../../a/src/x/x.hpp"', "private"),
            ("b/src/b.cpp", "#include <x/x.hpp>", "private"),
            ("a/include/opinfer/a/a.hpp", '#include "x/x.hpp"', "private"),
            ("a/src/a.cpp", '#include "opinfer/b/b.hpp"', "cycle"),
            ("a/src/x/x.cpp", '#include "y/y.hpp"', "cycle"),
            ("b/include/opinfer/a/more.hpp", "", "not included as"),
            ("b/inner/CMakeLists.txt", "", "not one library"),
        ]:
            with self.subTest(name, text=text), tempfile.TemporaryDirectory() as scratch:
                for path, content in {**sound, name: text}.items():
                    file = Path(scratch, "framework", path)
                    file.parent.mkdir(parents=True, exist_ok=True)
                    file.write_text(content, encoding="utf-8")
                found = list(faults(Path(scratch)))
                self.assertEqual([expected in fault for fault in found], [True] if expected else [])


if __name__ == "__main__":
    unittest.main()
