#!/usr/bin/env bash
# Builds bin/fencepost.
. "$(dirname "$0")/lib.sh"

build_server "$(host)" bin
