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

# tool NAME COMMAND... makes $tools/NAME with `COMMAND... FOLDER`, unless a finished one is there.
tool() {
  local dir=$tools/$1
  shift
  [ ! -e "$dir/.complete" ] || return 0
  echo "Installing $dir" >&2
  rm -rf "$dir"
  mkdir -p "$dir"
  "$@" "$dir" >&2
  touch "$dir/.complete"
}
