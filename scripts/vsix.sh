#!/usr/bin/env bash
# Packages the VS Code extension into $DIST, once for each of $PLATFORMS, with the server inside.
. "$(dirname "$0")/lib.sh"
. scripts/node.sh

mkdir -p "$dist"
extension=$PWD/editors/vscode

extension_packages
npm run --silent --prefix "$extension" build
scratch
for platform in $(platforms); do
  target=$(node_platform "$platform")
  stage=$tmp/$target
  build_server "$platform" "$stage/server"
  cp -R "$extension"/{package.json,README.md,out} "$stage"
  cp LICENSE "$stage/LICENSE.txt"
  vsix=$dist/fencepost-$(version)-$target.vsix
  (cd "$stage" && "$extension/node_modules/.bin/vsce" package --no-dependencies --allow-missing-repository \
    --target "$target" --out "$vsix" >/dev/null)
  echo "$vsix"
done
