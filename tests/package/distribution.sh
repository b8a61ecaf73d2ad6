#!/usr/bin/env bash
# Runs the example from each way of getting opinfer: a clone, the .deb, the tarball and
# FetchContent. It tests the last commit, builds it twice, and installs nothing on this machine.
set -euo pipefail
checkout=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
commit=$(git -C "$checkout" rev-parse HEAD)
url=file://$checkout
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}
# Where ccache is the compiler launcher, the second build reuses the first: see the layout below.
export CCACHE_BASEDIR=$work
set -x

# run_example PROGRAM CONFIGS OUT
run_example() {
  "$1" run "$2/example.yaml" --out "$3"
  cmp "$3/edges.csv" from_clone/edges.csv
  test -s "$3/report.html"
}

# The layout is that of FetchContent, so that both builds give the compiler the same paths.
mkdir clone
git clone --quiet "$url" clone/opinfer-src
git -C clone/opinfer-src checkout --quiet "$commit"
cmake -S clone/opinfer-src -B clone/opinfer-build
cmake --build clone/opinfer-build
run_example clone/opinfer-build/bin/opinfer clone/opinfer-src/configs from_clone

cpack --config clone/opinfer-build/CPackConfig.cmake -B packages
rm -rf clone

# The simulation fails where apt could not meet the package's dependencies.
apt-get install --simulate ./packages/opinfer_*.deb
dpkg-deb --field packages/opinfer_*.deb Depends
dpkg-deb --extract packages/opinfer_*.deb deb
run_example deb/usr/bin/opinfer deb/usr/share/doc/opinfer/configs from_deb
deb/usr/bin/opinfer plugin new rule my_rule --out my_rule
cmake -S my_rule -B my_rule/build
cmake --build my_rule/build
deb/usr/bin/opinfer plugin check my_rule/build

mkdir tarball
tar -xzf packages/opinfer-*.tar.gz -C tarball --strip-components 1
run_example tarball/bin/opinfer tarball/share/doc/opinfer/configs from_tarball

# manual_block FILE: the code block of that name in the library's page.
manual_block() { sed -n "/^\`\`\`[a-z]* $1\$/,/^\`\`\`\$/{//!p}" deb/usr/share/doc/opinfer/docs/library.md; }
mkdir parent
manual_block learn_group.cpp >parent/learn_group.cpp
manual_block fetch_content.cmake >parent/CMakeLists.txt
cmake -S parent -B parent/build -DOPINFER_URL="$url" -DOPINFER_COMMIT="$commit"
cmake --build parent/build
grep -x 'CMAKE_BUILD_TYPE:STRING=' parent/build/CMakeCache.txt
parent/build/learn_group
run_example parent/build/_deps/opinfer-build/bin/opinfer parent/build/_deps/opinfer-src/configs \
  from_fetch_content

set +x
echo "The example runs from the clone, the .deb, the tarball and FetchContent."
