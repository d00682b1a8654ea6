#!/usr/bin/env bash
# Installs the release's plugin and server, and drives them in each Neovim.
. "$(dirname "$0")/lib.sh"
. scripts/editors.sh

need_clang
need_nvim
scratch
DIST=$tmp/dist PLATFORMS=$(host) scripts/release.sh >/dev/null
mkdir -p "$tmp/data/nvim/site/pack/test/start" "$tmp/server"
tar -xzf "$tmp"/dist/*-nvim.tar.gz -C "$tmp/data/nvim/site/pack/test/start"
tar -xzf "$tmp"/dist/*-linux-*.tar.gz -C "$tmp/server" --strip-components 1

status=0
for suite in "${nvim_suites[@]}"; do
  HOME=$tmp/$suite XDG_DATA_HOME=$tmp/data PATH=$tmp/server:$PATH \
    env -u XDG_CACHE_HOME -u XDG_CONFIG_HOME -u XDG_STATE_HOME \
    timeout 600 "$tools/nvim-$suite/nvim" -l editors/nvim/test/run.lua </dev/null || status=1
done
exit "$status"
