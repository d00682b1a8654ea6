#!/usr/bin/env bash
# usage: test.sh [GO TEST ARGUMENT...]   Installs what the Go tests need and runs them, all by default.
. "$(dirname "$0")/lib.sh"

need_test_tools
# The race detector otherwise sleeps a second at each exit, and the command's tests start it many times.
GORACE="atexit_sleep_ms=0 ${GORACE:-}" go test -race "${@:-./...}"
