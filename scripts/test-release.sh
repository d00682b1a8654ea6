#!/usr/bin/env bash
# Builds the release of the last commit from a clone, checks each archive, and runs this machine's binary
# after the clone is gone.
. "$(dirname "$0")/lib.sh"

need git unzip file
need_clang
scratch
git clone -q -c advice.detachedHead=false "file://$PWD" "$tmp/clone"
DIST=$tmp/dist PLATFORMS="$(host) darwin/arm64 windows/amd64" "$tmp/clone/scripts/release.sh" >/dev/null
rm -rf "$tmp/clone"

prefix=fencepost-$(version)
native=$prefix-$(host | tr / -)
cd "$tmp"
tar -xzf "dist/$native.tar.gz"
tar -xzf "dist/$prefix-darwin-arm64.tar.gz"
unzip -q "dist/$prefix-windows-amd64.zip"

# expect STATUS PATTERN COMMAND...
expect() {
  local status=0 output
  output=$("${@:3}" 2>&1) || status=$?
  [[ $status = "$1" && $output =~ $2 ]] ||
    die "FAIL ${*:3}" "wanted status $1 and /$2/, got status $status and:" "$output"
  echo "ok   ${*:3}"
}

export HOME=$tmp/home XDG_CACHE_HOME=$tmp/cache
expect 0 'Mach-O.*arm64' file "$prefix-darwin-arm64/fencepost"
expect 0 'PE32\+.*x86-64' file "$prefix-windows-amd64/fencepost.exe"
expect 0 'MIT License' cat "$native/LICENSE"
expect 0 "${prefix#fencepost-}" "$native/fencepost" version
expect 1 "histogram.c:[0-9]+:[0-9]+: warning: 'counts\[i\]' writes past the end" "$native/fencepost" check "$native/examples"
echo 'int last(void) { int a[2] = {1, 2}; return a[1]; }' >sound.c
expect 0 '"verdict": *"safe"' "$native/fencepost" check --format json --accesses sound.c
