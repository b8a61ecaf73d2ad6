"""What a wheel holds, by installing this build. tests/package/wheel.sh tries a real one."""

import ctypes
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

BUILD = Path(os.environ["OPINFER_BUILD"])


def output(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def test_it_needs_nothing_but_the_c_and_cpp_runtime_and_carries_no_gpl(tmp_path):
    root = tmp_path / "opinfer"
    output("cmake", "--install", BUILD, "--prefix", root)
    log = output("cmake", "--install", BUILD, "--prefix", root, "--component", "python")
    assert "warning" not in log
    places = output("ldd", root / "bin" / "opinfer", *root.rglob("*.so"))
    outside = {name for name, at in re.findall(r"(\S+) => (\S+)", places) if str(root) not in at}
    assert outside - {"libpthread.so.0"} == {
        "libc.so.6",
        "libgcc_s.so.1",
        "libm.so.6",
        "libstdc++.so.6",
    }
    assert not re.search("cholmod|spqr|fortran|quadmath|lapack", places.replace(str(root), ""))
    notices = (root / "share" / "licenses" / "README.txt").read_text()
    assert all(library.name in notices for library in root.glob("lib/lib*-*.so*"))

    program = root / "bin" / "opinfer"
    output(program, "simulate", "--agents=6", "--out=sim")
    for strategy in ("sparse", "gpr"):  # These go through Clp and through Ceres.
        output(program, "learn", "sim/opinions.csv", "--strategy", strategy, "--out", strategy)


@pytest.mark.parametrize("transpose", [b"N", b"T"])
def test_the_stand_in_for_lapack_solves(transpose):
    library = ctypes.CDLL(BUILD / "lib" / "libopinfer_lu.so")
    random = np.random.default_rng(0)
    matrix, sides = random.normal(size=(40, 40)), random.normal(size=(40, 2))
    matrix[0, 0] = 0
    factors, solution = np.array(matrix, order="F"), np.array(sides, order="F")
    size, count, info, pivots = (np.intc(v).ctypes for v in ([40], [2], [-1], [0] * 40))
    library.dgetrf_(size, size, factors.ctypes, size, pivots, info)
    library.dgetrs_(
        transpose, size, count, factors.ctypes, size, pivots, solution.ctypes, size, info
    )
    np.testing.assert_allclose((matrix if transpose == b"N" else matrix.T) @ solution, sides)
