#!/usr/bin/env bash
# usage: lint-go.sh [PACKAGE...]   Runs the pinned golangci-lint, on every package by default.
. "$(dirname "$0")/lib.sh"

version=v2.15.0

install_linter() {
  local linter=github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$version
  # A dry run fetches its 200 modules, as many at once as Go thinks there are processors.
  GOMAXPROCS=16 retry go install -n "$linter" 2>"$1/fetch.log" || die "$(tail -n 5 "$1/fetch.log")"
  rm "$1/fetch.log"
  # Without inlining and debug information it builds a quarter sooner.
  GOBIN=$1 go install -gcflags='all=-l -dwarf=false' -ldflags=-s "$linter"
}

tool "golangci-lint-$version" install_linter
"$tools/golangci-lint-$version/golangci-lint" run "${@:-./...}"
