#!/usr/bin/env bash
# usage: lint-go.sh [PACKAGE...]   Runs the pinned golangci-lint, on every package by default.
. "$(dirname "$0")/lib.sh"

version=v2.15.0

install_linter() {
  GOBIN=$1 go install "github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$version"
}

tool "golangci-lint-$version" install_linter
"$tools/golangci-lint-$version/golangci-lint" run "${@:-./...}"
