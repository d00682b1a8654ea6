#!/usr/bin/env bash
# Builds bin/fencepost, installs clang if there is none, and checks the bundled example.
. "$(dirname "$0")/lib.sh"

need_clang
scripts/build.sh

echo '$ bin/fencepost check examples'
status=0
bin/fencepost check examples || status=$?
# Status 1 means findings, which is what the example is for.
[ "$status" = 1 ] || die "The example should have findings, but fencepost ended with status $status."
