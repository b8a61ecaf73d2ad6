#!/usr/bin/env bash
# Runs the README's two commands on Debian 13, in a root of their own. It tests the last commit.
#
#   sudo apt-get install debootstrap
#   sudo tests/package/debian13.sh ROOT [COMPILER...]
#
# A COMPILER is g++ or clang++; by default both. "none" only makes the root, with its packages.
# ROOT is made where it is absent, and kept, so that a second run builds only what changed.
# MIRROR names a Debian mirror in the place of debootstrap's own.
set -euo pipefail
if (($# == 0)) || (($(id -u) != 0)); then
  echo "usage, as root: $0 ROOT [g++|clang++|none]..." >&2
  exit 2
fi
checkout=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
root=$(realpath -m "$1")
compilers=("${@:2}")
((${#compilers[@]})) || compilers=(g++ clang++)

if [[ ! -e $root/.opinfer-root ]]; then
  if [[ -n $(ls -A "$root" 2>/dev/null) ]]; then
    echo "$root is not empty, and this script did not make it; name a new folder." >&2
    exit 2
  fi
  unshare --mount debootstrap --variant=minbase trixie "$root" ${MIRROR:+"$MIRROR"}
  cp /etc/hosts "$root/etc/hosts"
  printf '#!/bin/sh\nexit 101\n' >"$root/usr/sbin/policy-rc.d" # Packages start no services.
  chmod +x "$root/usr/sbin/policy-rc.d"
  touch "$root/.opinfer-root"
fi

# The root trusts the authorities that this system does, so that pip works behind a company's proxy.
cp /etc/ssl/certs/ca-certificates.crt "$root/etc/host-certificates.crt"

# The mounts are private to each command, and end with it.
inside() {
  unshare --mount --pid --fork --kill-child --mount-proc="$root/proc" chroot "$root" \
    env -i HOME=/root PATH=/usr/sbin:/usr/bin LANG=C.UTF-8 DEBIAN_FRONTEND=noninteractive \
    PIP_CERT=/etc/host-certificates.crt \
    ${CMAKE_BUILD_PARALLEL_LEVEL:+"CMAKE_BUILD_PARALLEL_LEVEL=$CMAKE_BUILD_PARALLEL_LEVEL"} \
    bash -ec "$1"
}

# Git rewrites only the files that changed, and leaves the build folder alone.
check_out() {
  git init --quiet "$root/$1"
  git -C "$root/$1" fetch --quiet "$checkout" HEAD
  git -C "$root/$1" checkout --quiet --force --detach FETCH_HEAD
}

for compiler in "${compilers[@]}"; do
  case $compiler in
    none | g++) folder=opinfer-gcc ;;
    clang++) folder=opinfer-clang ;;
    *) echo "unknown compiler '$compiler'" >&2 && exit 2 ;;
  esac
  check_out "$folder"
  inside "/$folder/setup.sh dependencies"
  [[ $compiler == g++ ]] || inside "apt-get install --yes --no-install-recommends clang"
  [[ $compiler != none ]] || continue
  inside "cd /$folder; export CXX=$compiler; ./setup.sh example; ./setup.sh test"
  inside "$compiler --version | head -n 1"
done
inside "dpkg-query --show cmake libboost-dev libceres-dev libeigen3-dev libfmt-dev libyaml-cpp-dev"
