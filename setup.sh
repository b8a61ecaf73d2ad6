#!/usr/bin/env bash
# Installs the Debian packages that are missing, builds opinfer, and runs it or its tests.
set -euo pipefail

usage() {
  cat <<'END'
Usage: ./setup.sh MODE [CMAKE_OPTION...]

  example       build, then learn the model of configs/example.yaml into out/example
  test          build, then run the tests, those of the Python package among them
  quick [PART]  rebuild with the preset dev, then run the quick tests, or those of one part
  figures [TABLE...]
                run the benchmarks, and write the tables of docs/benchmarks.md and the README
  sanitize      run the tests under the address and undefined-behaviour sanitizers
  lint          check all code with clang-format, clang-tidy, ruff and mypy
  package       build a .deb and a tarball into build/packages
  wheel         build the Python package's wheel into build-wheel
  dependencies  only install the packages that building and testing need

CMAKE_BUILD_PARALLEL_LEVEL sets the number of jobs.
END
}

build_packages=(g++ ccache cmake make ninja-build pkg-config coinor-libclp-dev libboost-dev
  libceres-dev libcli11-dev libeigen3-dev libexpat1-dev libfmt-dev libpugixml-dev libreadstat-dev
  libtbb-dev libutf8proc-dev libyaml-cpp-dev libzip-dev nlohmann-json3-dev patchelf zlib1g-dev)
python_packages=(python3-dev python3-venv)
test_packages=(libgmock-dev libgtest-dev librapidcheck-dev libbenchmark-dev chromium
  python3-igraph python3-jsonschema python3-networkx python3-openpyxl python3-pandas python3-yaml
  "${python_packages[@]}")

install_missing() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian. Make sure that you have the equivalents of: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    dpkg-query --show --showformat='${db:Status-Status}\n' "$package" 2>/dev/null |
      grep -x installed >/dev/null || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  if (($(id -u) != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "There is no sudo. As root, run: apt-get install ${missing[*]}" >&2
      exit 1
    fi
    as_root=(sudo)
  fi
  echo "Installing missing Debian packages${as_root:+ with sudo}: ${missing[*]}"
  "${as_root[@]}" apt-get update || echo "apt-get update failed; using the lists at hand." >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install --yes --no-install-recommends "${missing[@]}"
}

# A job for each core, as far as there are 2 GB of memory for each.
default_jobs() {
  awk -v cores="$(nproc)" '/^MemTotal/ { jobs = int($2 / 1.9e6)
    print (jobs < 1 ? 1 : jobs < cores ? jobs : cores) }' /proc/meminfo
}

# The variable, unlike -G, gives way to the generator of a folder that is already configured.
configure() {
  CMAKE_CXX_COMPILER_LAUNCHER=${CMAKE_CXX_COMPILER_LAUNCHER-$(command -v ccache || true)} \
    CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja} cmake -S . -B "$@" --log-level=WARNING
}

build() {
  configure "$@"
  cmake --build "$1"
}

# The Python tools come from PyPI, into an environment that leaves the system's alone.
venv=build-venv
make_venv() (
  exec 9<python/tests/requirements.txt
  flock 9  # Another mode may be making it at the same time.
  cmp -s python/tests/requirements.txt $venv/requirements.txt && return
  "$(PATH=/usr/bin:$PATH command -v python3)" -m venv --clear $venv
  $venv/bin/python -m pip install --quiet --requirement python/tests/requirements.txt
  cp python/tests/requirements.txt $venv
)

run_tests() {
  ctest --test-dir "$@" --parallel "$jobs" --output-on-failure --no-tests=error
}

lint() {
  configure build-lint -DOPINFER_BUILD_TESTS=ON -DOPINFER_BUILD_BENCHMARKS=ON \
    -DOPINFER_UNITY_BUILD=ON -DCMAKE_EXPORT_COMPILE_COMMANDS=ON "${with_python[@]}" "$@"
  # The sources of earlier releases are frozen, and left out.
  find framework plugins python tests benchmarks -name '*.[ch]pp' \
    -not -path 'tests/compatibility/*/*' -print0 | xargs -0 clang-format-14 --dry-run --Werror
  # These build with Debian 12's libraries, but not with today's fmt and Eigen.
  if grep -rnE 'fmt/core\.h|Eigen::(all|last)\b' framework plugins tests benchmarks; then
    echo "Use <fmt/format.h>, Eigen::indexing::all and Eigen::indexing::last." >&2
    exit 1
  fi
  $venv/bin/ruff check --quiet
  $venv/bin/ruff format --check --quiet
  $venv/bin/mypy --no-error-summary
  # One unit for each target, so that the large headers are read once.
  $venv/bin/python cmake/tidy.py clang-tidy-22 build-lint "$jobs"
  echo "clang-format, clang-tidy, ruff and mypy found nothing."
}

cd "$(dirname "$(readlink -f "$0")")"
mode=${1:-}
shift || true
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(default_jobs)}
export CMAKE_BUILD_PARALLEL_LEVEL=$jobs
export CCACHE_BASEDIR=$PWD # With relative paths, every checkout shares one cache.
with_python=(-DOPINFER_BUILD_PYTHON=ON "-DPython_EXECUTABLE=$PWD/$venv/bin/python")

case $mode in
  example)
    install_missing "${build_packages[@]}"
    build build "$@"
    build/bin/opinfer run configs/example.yaml --out out/example --force
    ;;
  test)
    install_missing "${build_packages[@]}" "${test_packages[@]}"
    make_venv
    build build -DOPINFER_BUILD_TESTS=ON "${with_python[@]}" "$@"
    run_tests build
    ;;
  quick)
    if [[ ! -f build-dev/build.ninja ]]; then
      install_missing "${build_packages[@]}" "${test_packages[@]}" mold
      cmake --preset dev --log-level=WARNING
    fi
    # A part with a test program of its own needs nothing else built.
    target=all
    [[ -z $(compgen -G "tests/*/${1:-}/*_test.cpp") || -z ${1:-} ]] || target=$1_tests
    cmake --build --preset dev --target "$target"
    ctest --preset dev --parallel "$jobs" ${1:+--label-regex "^$1\$"} "${@:2}"
    ;;
  figures)
    install_missing "${build_packages[@]}" "${python_packages[@]}" libbenchmark-dev
    make_venv
    build build -DOPINFER_BUILD_BENCHMARKS=ON "${with_python[@]}"
    python3 benchmarks/figures "$@"
    ;;
  sanitize)
    install_missing "${build_packages[@]}" "${test_packages[@]}"
    build build-sanitize -DOPINFER_BUILD_TESTS=ON -DOPINFER_SANITIZE=ON \
      -DCMAKE_BUILD_TYPE=Debug -DCMAKE_CXX_FLAGS_DEBUG='-O1 -g1' "$@"
    # The package test builds programs of its own, which cannot load instrumented libraries.
    run_tests build-sanitize --label-exclude package
    ;;
  lint)
    install_missing "${build_packages[@]}" "${test_packages[@]}" clang-format-14 clang-tidy-22
    make_venv
    lint "$@"
    ;;
  package)
    install_missing "${build_packages[@]}" dpkg-dev file
    build build "$@"
    cpack --config build/CPackConfig.cmake
    ;;
  wheel)
    install_missing "${build_packages[@]}" "${python_packages[@]}"
    make_venv
    CMAKE_ARGS="$*" $venv/bin/python -m pip wheel --no-deps --wheel-dir build-wheel .
    ;;
  dependencies) install_missing "${build_packages[@]}" "${test_packages[@]}" ;;
  -h | --help) usage ;;
  *)
    usage >&2
    exit 2
    ;;
esac
