#!/bin/sh
# Installs the tierlock executable for this machine, after verifying its checksum.
#
#     sh install.sh RELEASE [FOLDER]
#
# RELEASE is the URL or folder that holds a release's archives and SHA256SUMS.
# FOLDER is where the executable goes, by default ~/.local/bin.
set -eu

fail() {
  printf 'error: %s\n' "$1" >&2
  exit 1
}

[ $# -ge 1 ] || fail "usage: sh install.sh RELEASE [FOLDER]"
release=${1%/}
folder=${2:-$HOME/.local/bin}
name=tierlock

case $(uname -m) in
  x86_64 | amd64) processor=x86_64 ;;
  aarch64 | arm64) processor=aarch64 ;;
  *) fail "there is no executable for the processor $(uname -m)" ;;
esac
case $(uname -s) in
  Linux) system=unknown-linux-gnu ;;
  Darwin) system=apple-darwin ;;
  MINGW* | MSYS* | CYGWIN*) system=pc-windows-msvc name=tierlock.exe ;;
  *) fail "there is no executable for the system $(uname -s)" ;;
esac
archive=tierlock-$processor-$system.tar.gz

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
for file in SHA256SUMS "$archive"; do
  case $release in
    *://*) curl -fsSL -o "$scratch/$file" "$release/$file" ;;
    *) cp -- "$release/$file" "$scratch/$file" ;;
  esac || fail "cannot fetch $release/$file"
done

sum=$({ sha256sum 2>/dev/null || shasum -a 256; } <"$scratch/$archive")
grep -qxF "${sum%% *}  $archive" "$scratch/SHA256SUMS" || fail "the checksum of $archive does not match"

tar -xzf "$scratch/$archive" -C "$scratch" "$name"
mkdir -p -- "$folder"
mv -f -- "$scratch/$name" "$folder/$name"
printf 'Installed %s\n' "$folder/$name"
