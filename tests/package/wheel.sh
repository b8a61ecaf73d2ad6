#!/usr/bin/env bash
# Runs the manual's first example from a wheel, in a minimal Debian root that has Python but no
# compiler and none of our packages. It needs root and debootstrap, so it is no default test.
#
# Usage: tests/package/wheel.sh WHEEL [ROOT]    A ROOT that exists is used again.
# MIRROR names a Debian mirror in the place of debootstrap's own.
set -euo pipefail

wheel=$(realpath "${1:?name a wheel; ./setup.sh wheel makes one}")
source=$(realpath "$(dirname "$0")/../..")
root=${2:-}
if [[ -z $root ]]; then
  root=$(mktemp -d)
  trap 'rm -rf --one-file-system "$root"' EXIT
fi

if [[ ! -x $root/usr/bin/python3 ]]; then
  release=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
  unshare --mount debootstrap --variant=minbase --include=python3-venv "$release" "$root" \
    ${MIRROR:+"$MIRROR"}
fi
# The loader needs /proc to find the program's own folder, and so its libraries.
inside() {
  unshare --mount --pid --fork --mount-proc="$root/proc" chroot "$root" \
    env -i HOME=/tmp PATH=/try/venv/bin:/usr/bin:/bin sh -ec "$1"
}
inside '! command -v cc c++ g++'

rm -rf "$root/try"
/usr/bin/python3 -m pip download --quiet --dest "$root/try/wheels" "$wheel"
awk '/^```$/ && on { exit } on; /^```python$/ { on = 1 }' "$source/docs/python.md" >"$root/try/example.py"
echo 'sim.opinions.to_csv("opinions.csv")' >>"$root/try/example.py"
inside 'cd /try
  python3 -m venv venv
  pip install --quiet --no-index --no-compile --find-links wheels opinfer
  python example.py
  opinfer learn opinions.csv --out learned >/dev/null
  cmp saved/edges.csv learned/edges.csv
  opinfer learn opinions.csv --strategy gpr --out through_ceres >/dev/null'
echo "The wheel runs the example, and its program gives the same edges."
