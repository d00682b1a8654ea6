package analysis

import (
	"runtime/debug"
	"strings"
)

// version is set by the linker in a release.
var version string

// Version names this build: its release, else its commit.
func Version() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return strings.TrimPrefix(info.Main.Version, "v")
	}
	return "devel"
}
