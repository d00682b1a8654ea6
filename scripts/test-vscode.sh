#!/usr/bin/env bash
# Packages the extension, installs it in VS Code and drives it. With $SCREENSHOT set, it saves a picture there.
. "$(dirname "$0")/lib.sh"
. scripts/node.sh
. scripts/editors.sh

need_clang
need_vscode
scratch
FENCEPOST_VSIX=$(DIST=$tmp PLATFORMS=$(host) scripts/vsix.sh)
export FENCEPOST_VSIX CODE_SERVER=$tools/vscode-$vscode_version/node_modules/code-server/out/node/entry.js

cd editors/vscode
# VS Code and Chromium try to call their makers. Where we may, we give them a network of loopback alone.
if unshare -n true 2>/dev/null; then
  unshare -n sh -c 'ip link set lo up && npm test --silent'
else
  npm test --silent
fi
