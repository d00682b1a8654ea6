#!/usr/bin/env bash
# Builds into $DIST the server's archive for each of $PLATFORMS, and the Neovim plugin's.
. "$(dirname "$0")/lib.sh"

need zip
mkdir -p "$dist"
scratch

for platform in $(platforms); do
  name=fencepost-$(version)-${platform/\//-}
  build_server "$platform" "$tmp/$name"
  cp -R LICENSE README.md docs examples "$tmp/$name"
  if [[ $platform = windows/* ]]; then
    archive=$dist/$name.zip
    rm -f "$archive"
    (cd "$tmp" && zip -qr "$archive" "$name")
  else
    archive=$dist/$name.tar.gz
    tar -czf "$archive" -C "$tmp" "$name"
  fi
  echo "$archive"
done

mkdir "$tmp/fencepost.nvim"
cp -R LICENSE editors/nvim/{doc,lsp,lua,plugin} "$tmp/fencepost.nvim"
archive=$dist/fencepost-$(version)-nvim.tar.gz
tar -czf "$archive" -C "$tmp" fencepost.nvim
echo "$archive"
