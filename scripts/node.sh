# shellcheck shell=bash disable=SC2154 # $tools comes from lib.sh
# Node.js and the extension's packages. Source it after lib.sh.

node_version=24.21.0

# node_platform OS/ARCH prints Node's and VS Code's name for a Go platform.
node_platform() {
  local os=${1%/*} arch=${1#*/}
  echo "${os/windows/win32}-${arch/amd64/x64}"
}

install_node() {
  need npm
  echo '{"private":true}' >"$1/package.json"
  retry npm install --prefix "$1" --ignore-scripts --no-audit --no-fund \
    "node@npm:node-$(node_platform "$(host)")@$node_version" npm@11.19.1
}

# use_node puts a current Node.js on the PATH. Debian's is too old for eslint and VS Code.
use_node() {
  if [ "$(go env GOHOSTOS)" = linux ]; then
    tool "node-$node_version" install_node
    node_home=$tools/node-$node_version/node_modules/node
    PATH=$node_home/bin:$node_home/../.bin:$PATH
  fi
  have npm || die "Node.js is missing: install version 24 or later, then try again."
}

# extension_packages installs what the lock file lists, unless that is done.
extension_packages() {
  use_node
  local lock=editors/vscode/package-lock.json installed=editors/vscode/node_modules/.installed
  cmp -s "$lock" "$installed" && return
  retry npm ci --prefix editors/vscode --ignore-scripts --no-audit --no-fund --loglevel=error >&2
  cp "$lock" "$installed"
}
