# shellcheck shell=bash
# Shared by the scripts: source it first. It moves to the root of the checkout.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# Downloaded tools are large, so they live outside the checkout and are shared by its clones.
tools=${FENCEPOST_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/fencepost-dev}

die() {
  printf '%s\n' "$@" >&2
  exit 1
}

have() { command -v "$1" >/dev/null; }

# retry COMMAND... gives a download three chances.
retry() { "$@" || { sleep 5 && "$@"; } || { sleep 20 && "$@"; }; }

# need PACKAGE[:COMMAND or :/FILE]... installs the Debian packages whose command or file is missing.
# Where it may not, it names the command that does.
need() {
  local item probe missing=()
  for item; do
    probe=${item#*:}
    have "$probe" || [[ $probe = /* && -e $probe ]] || missing+=("${item%%:*}")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  have apt-get || die "Missing: ${missing[*]}. Install them with your package manager, then try again."
  [ "$(id -u)" = 0 ] || die "Missing: ${missing[*]}. Run this, then try again:" \
    "  sudo apt-get update && sudo apt-get install ${missing[*]}"
  echo "Installing ${missing[*]}" >&2
  # Scripts may run side by side, and apt may not.
  (flock 9 && retry apt_install "${missing[@]}") 9</etc/apt
}

apt_install() {
  # One unreachable source fails the update, though the packages may well be in another.
  apt-get -qq update >&2 || true
  DEBIAN_FRONTEND=noninteractive apt-get -qq install --no-install-recommends \
    -o DPkg::Lock::Timeout=300 -o Dpkg::Use-Pty=0 "$@" </dev/null >/dev/null
}

# need_clang settles for any clang from 14 on.
need_clang() {
  compgen -c clang | grep -Ex 'clang(-(1[4-9]|[2-9][0-9]))?' >/dev/null || need clang
  [ "$(go env GOHOSTOS)" != linux ] || need libc6-dev:/usr/include/stdio.h
}

# need_test_tools installs what the Go tests run. The race detector needs gcc, reproducers need
# the sanitizers and their symbolizer, and the types that we give clang are held against the cross compilers.
need_test_tools() {
  local versions=${FENCEPOST_TEST_CLANG:-14,22} v clangs=()
  for v in ${versions//,/ }; do clangs+=("clang-$v" "libclang-rt-$v-dev:/usr/lib/clang/$v/lib/linux" "llvm-$v:llvm-symbolizer-$v"); done
  need "${clangs[@]}" llvm-22:opt-22 gcc libc6-dev:/usr/include/stdio.h make cmake meson ninja-build:ninja bear git \
    gcc-arm-none-eabi:arm-none-eabi-gcc libnewlib-arm-none-eabi:/usr/lib/arm-none-eabi/lib/nano.specs \
    gcc-avr:avr-gcc avr-libc:/usr/lib/avr/include/stdio.h \
    gcc-riscv64-unknown-elf:riscv64-unknown-elf-gcc gcc-xtensa-lx106:xtensa-lx106-elf-gcc
}

# tool NAME COMMAND... makes $tools/NAME with `COMMAND... FOLDER`, unless a finished one is there.
tool() (
  dir=$tools/$1
  shift
  mkdir -p "$tools"
  # Another script may be installing the same.
  exec 9>"$dir.lock"
  ! have flock || flock 9
  [ ! -e "$dir/.complete" ] || exit 0
  echo "Installing $dir" >&2
  rm -rf "$dir"
  mkdir -p "$dir"
  "$@" "$dir" >&2
  touch "$dir/.complete"
)

# scratch sets $tmp to a new folder that goes when the script ends.
scratch() {
  tmp=$(mktemp -d)
  trap 'rm -rf "$tmp"' EXIT
}

# version prints the product's version, which the extension's manifest holds for all parts.
version() { sed -n 's/^  "version": "\(.*\)",$/\1/p' editors/vscode/package.json; }

# platforms prints the OS/ARCH pairs to package: all, or those in $PLATFORMS.
platforms() {
  echo "${PLATFORMS:-linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64}"
}

# Packages go here.
dist=${DIST:-dist}
[[ $dist = /* ]] || dist=$PWD/$dist

host() { echo "$(go env GOHOSTOS)/$(go env GOHOSTARCH)"; }

# build_server OS/ARCH FOLDER builds the binary that users get.
build_server() {
  CGO_ENABLED=0 GOOS=${1%/*} GOARCH=${1#*/} go build -trimpath -buildvcs=false \
    -ldflags "-s -w -X fencepost/analysis.version=$(version)" -o "$2/" ./cmd/fencepost
}

have go || die "Go is missing: install it from https://go.dev/dl/, then try again."
