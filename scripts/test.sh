#!/usr/bin/env bash
# usage: test.sh [GO TEST ARGUMENT...]   Installs what the Go tests need and runs them, all by default.
. "$(dirname "$0")/lib.sh"

need_test_tools
go test -race "${@:-./...}"
