#!/usr/bin/env bash
# relocated.sh BUILD MANUAL_EXAMPLES: what a researcher does who has only a moved installation.
set -euo pipefail
build=$1
manual=$2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset OPINFER_PLUGIN_PATH CMAKE_PREFIX_PATH
set -x

cmake --install "$build" --prefix "$work/first" >/dev/null
prefix="$work/moved here"
mv first "$prefix"
opinfer=$prefix/bin/opinfer

# The build tree cannot be deleted from here, so show that nothing would miss it.
ldd "$opinfer" "$prefix"/lib/*.so "$prefix"/lib/opinfer/plugins/*.so >libraries.txt
if grep -F -e "$build/" -e "not found" libraries.txt; then exit 1; fi
if grep -rF -e "$build/" -e "$work/first" "$prefix/lib/cmake"; then exit 1; fi

# try_plugin KIND NAME [CMAKE_OPTION...]
try_plugin() {
  "$opinfer" plugin new "$1" "$2" --out "$2"
  cmake -S "$2" -B "$2/build" "${@:3}"
  grep -F "opinfer_DIR:PATH=$prefix/" "$2/build/CMakeCache.txt"
  cmake --build "$2/build"
  "$opinfer" plugin check "$2/build"
  "$opinfer" run "$2/example.yaml" --plugin-dir "$2/build" --out "$2/results"
  grep -F "$2" "$2/results/results.csv" >/dev/null
  if grep -w failed "$2/results/results.csv"; then exit 1; fi
  test -s "$2/results/report.html"
}
try_plugin rule my_rule -DCMAKE_CXX_FLAGS=-march=native
try_plugin strategy my_strategy
test "$(wc -l <my_rule/my_rule.cpp)" -le 40

mkdir program
cp "$manual/learn_group.cpp" program
cp "$manual/find_package.cmake" program/CMakeLists.txt
cmake -S program -B program/build -DCMAKE_PREFIX_PATH="$prefix"
cmake --build program/build
program/build/learn_group >learned.txt
test "$(grep -cE 'follows (\w+), in truth \1$' learned.txt)" -ge 10
test -s model.json
