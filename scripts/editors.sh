# shellcheck shell=bash disable=SC2154 # $tools and $node_home come from lib.sh and node.sh
# The editors that the end-to-end tests drive. Source it after lib.sh and node.sh.

# code-server is VS Code with its window in a browser.
vscode_version=4.139.1
# Debian 13 has Neovim 0.10, and its successor 0.12.
nvim_suites=(trixie forky)

install_vscode() (
  cd "$1" || exit
  echo '{"private":true}' >package.json
  local quietly=(--ignore-scripts --no-audit --no-fund --loglevel=error)
  retry npm install "${quietly[@]}" "code-server@$vscode_version"
  cd node_modules/code-server/lib/vscode || exit
  retry npm install "${quietly[@]}" --omit=dev
  # Output channels are files that spdlog writes.
  npm_config_nodedir=$node_home JOBS=2 npm rebuild --loglevel=error @vscode/spdlog @vscode/native-watchdog
)

# install_nvim SUITE FOLDER unpacks another Debian release's Neovim with its libraries, and leaves the system alone.
install_nvim() {
  local apt=$2/apt root=$2/root mirror libs deb
  mkdir -p "$apt"/{lists/partial,cache/archives/partial,empty} "$root"
  : >"$apt/status"
  # shellcheck disable=SC2016 # apt expands it
  mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' 'Component: main' \
    "Release: $(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)" | sed -n 1p)
  [ -n "$mirror" ] || die "The Neovim tests need Debian: apt names no mirror of it."
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $1 main" >"$apt/sources.list"
  local private=(-qq -o Dir::Etc::SourceList="$apt/sources.list" -o Dir::Etc::SourceParts="$apt/empty"
    -o Dir::State::Lists="$apt/lists" -o Dir::State::status="$apt/status" -o Dir::Cache="$apt/cache"
    -o APT::Sandbox::User="$(id -un)" -o Debug::NoLocking=true)
  retry apt-get "${private[@]}" --error-on=any update
  retry apt-get "${private[@]}" install --download-only --no-install-recommends neovim
  for deb in "$apt"/cache/archives/*.deb; do dpkg-deb -x "$deb" "$root"; done
  rm -rf "$apt"

  # Not LD_LIBRARY_PATH: Neovim's children must keep the system's libc.
  libs=$root/usr/lib/$(uname -m)-linux-gnu
  patchelf --set-interpreter "$libs"/ld-linux-*.so.? --force-rpath --set-rpath "$libs" "$root/usr/bin/nvim"
  cat >"$2/nvim" <<WRAPPER
#!/bin/sh
export VIMRUNTIME="$root/usr/share/nvim/runtime" LUA_CPATH="$libs/lua/5.1/?.so;;" LUA_PATH="$root/usr/share/lua/5.1/?.lua;;"
exec "$root/usr/bin/nvim" "\$@"
WRAPPER
  chmod +x "$2/nvim"
}

need_nvim() {
  need patchelf
  local suite
  for suite in "${nvim_suites[@]}"; do tool "nvim-$suite" install_nvim "$suite"; done
}

need_vscode() {
  need chromium fonts-dejavu-core:/usr/share/fonts/truetype/dejavu/DejaVuSansMono.ttf iproute2:ip procps:pgrep g++ make python3
  extension_packages
  tool "vscode-$vscode_version" install_vscode
}
