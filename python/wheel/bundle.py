"""Makes an installation stand alone: bundle.py PREFIX PATCHELF NANOBIND_LICENCE.

It copies in the shared libraries that the installation needs, and their licences. auditwheel would
do the same, but only after `pip wheel`, and with whatever the libraries link, GPL or not.
"""

import hashlib
import re
import shutil
import subprocess
import sys
from pathlib import Path

# What a wheel may expect of any Linux (PEP 599).
SYSTEM = re.compile(r"ld-linux|lib(c|m|dl|rt|pthread|resolv|gcc_s|stdc\+\+)\.so")
# Only a library whose licence was checked is carried. Any other is left to the system.
LICENCES = {
    "libClp": "EPL-1.0",
    "libClpSolver": "EPL-1.0",
    "libCoinUtils": "EPL-1.0",
    "libbz2": "bzip2-1.0.6",
    "libcrypto": "Apache-2.0",
    "libexpat": "MIT",
    "libfmt": "MIT",
    "libgflags": "BSD-3-Clause",
    "libglog": "BSD-3-Clause",
    "liblzma": "public domain",
    "libpugixml": "MIT",
    "libreadstat": "MIT",
    "libtbb": "Apache-2.0",
    "libunwind": "MIT",
    "libutf8proc": "MIT and Unicode",
    "libyaml-cpp": "MIT",
    "libz": "Zlib",
    "libzip": "BSD-3-Clause",
    "libzstd": "BSD-3-Clause",
}
# Debian's packages of the code that is compiled into our own libraries.
COMPILED_IN = {
    "libboost-dev": "BSL-1.0",
    "libceres-dev": "BSD-3-Clause",
    "libcli11-dev": "BSD-3-Clause",
    "libeigen3-dev": "MPL-2.0",
    "nlohmann-json3-dev": "MIT",
}
# Debian's copyright files point to these texts.
COMMON_LICENCES = ("Apache-2.0", "BSD", "MPL-2.0")


def output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def package_of(library: Path) -> str | None:
    """Give the Debian package of a library, which may be listed under /lib or /usr/lib."""
    if not shutil.which("dpkg-query"):
        return None
    pattern = f"*/{library.parent.name}/{library.name}"
    found = subprocess.run(["dpkg-query", "-S", pattern], capture_output=True, text=True)
    return found.stdout.partition(":")[0] or None


class Bundle:
    def __init__(self, prefix: Path, patchelf: str) -> None:
        self.folder = prefix / "lib"
        self.licences = prefix / "share" / "licenses"
        self.patchelf = patchelf
        self.renamed = {"liblapack.so.3": "libopinfer_lu.so"}
        self.notices: list[str] = []
        self.licences.mkdir(parents=True, exist_ok=True)

    def carry_needs_of(self, binary: Path, original: Path) -> None:
        places = dict(re.findall(r"(\S+) => (/.*) \(0x", output("ldd", original)))
        for name in output(self.patchelf, "--print-needed", binary).split():
            if SYSTEM.match(name) or (self.folder / name).exists():
                continue
            if name not in self.renamed:
                self.renamed[name] = self.carry(name, Path(places[name]).resolve())
            if self.renamed[name] != name:
                output(self.patchelf, "--replace-needed", name, self.renamed[name], binary)

    def carry(self, name: str, library: Path) -> str:
        """Copy a library under a name of its own, so that no other package's copy stands in."""
        stem, _, version = name.partition(".so")
        package = package_of(library)
        if stem not in LICENCES or package is None:
            print(f"warning: the wheel does not carry {name}, for want of a checked licence")
            return name
        digest = hashlib.sha256(library.read_bytes()).hexdigest()[:8]
        copy = Path(shutil.copy(library, self.folder / f"{stem}-{digest}.so{version}"))
        self.carry_needs_of(copy, library)
        output(self.patchelf, "--set-soname", copy.name, copy)
        output(self.patchelf, "--set-rpath", "$ORIGIN", copy)
        self.credit(package, f"{copy.name}: {LICENCES[stem]}")
        return copy.name

    def credit(self, package: str, what: str) -> None:
        text = Path("/usr/share/doc", package, "copyright")
        if not text.exists():
            print(f"warning: the wheel lacks the licence of {package}, as there is no {text}")
            return
        shutil.copy(text, self.licences / f"{package}.txt")
        source = output("dpkg-query", "-W", "-f=${source:Package} ${source:Version}\n", package)
        source = source.splitlines()[0]
        self.notices.append(f"{what}; see {package}.txt. Source: Debian's {source}.")


def main(prefix: str, patchelf: str, nanobind_licence: str) -> None:
    root = Path(prefix)
    bundle = Bundle(root, patchelf)
    for binary in [root / "bin" / "opinfer", *sorted(root.rglob("*.so"))]:
        bundle.carry_needs_of(binary, binary)
    for package, licence in COMPILED_IN.items():
        bundle.credit(package, f"{package}, compiled in: {licence}")
    for name in COMMON_LICENCES:
        if (text := Path("/usr/share/common-licenses", name)).exists():
            shutil.copy(text, bundle.licences / f"{name}.txt")
    shutil.copy(nanobind_licence, bundle.licences / "nanobind.txt")
    bundle.notices.append("nanobind, compiled in: BSD-3-Clause; see nanobind.txt.")
    heading = "The work of others in this package. The libraries differ only in names and paths.\n"
    (bundle.licences / "README.txt").write_text("\n".join([heading, *sorted(bundle.notices), ""]))


if __name__ == "__main__":
    main(*sys.argv[1:])
