// Package tuning sets up Go's runtime, once and for the whole process. A user
// who steers the collector through the environment is left to it.
package tuning

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync"
)

// Processors is how many the process may keep busy.
var Processors = runtime.GOMAXPROCS(0)

// ballast counts as live, and takes no memory since it is never touched.
var ballast []byte //nolint:unused // only the collector looks at it

func steered() bool { return os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" }

// ForAnalysis has a small heap collected less often: the analysis allocates ten times what it keeps.
var ForAnalysis = sync.OnceFunc(func() {
	if !steered() {
		ballast = make([]byte, 16<<20)
	}
})

// ForEditing keeps a long-lived heap tighter, and leaves threads to spare, so
// that a hover does not wait for Go to preempt a worker.
var ForEditing = sync.OnceFunc(func() {
	runtime.GOMAXPROCS(Processors + 2)
	if !steered() {
		debug.SetGCPercent(40)
	}
})
