#!/usr/bin/env bash
# Checks everything that is not Go: TypeScript, Lua and shell.
. "$(dirname "$0")/lib.sh"
. scripts/node.sh

need lua-check:luacheck shellcheck
extension_packages
npm run --silent --prefix editors/vscode lint
(cd editors/nvim && luacheck --quiet --no-color .)
shellcheck --external-sources --source-path=scripts .ci/run scripts/*.sh
