// Package heap sets up Go's heap for work that allocates much and keeps little.
package heap

import (
	"os"
	"sync"
)

// spare is how much more may be allocated between two collections than Go would allow.
const spare = 48 << 20

// ballast counts as live, and takes no memory since it is never touched.
var ballast []byte

// Tune takes effect once, for the whole process. A user who steers the collector is left to it.
var Tune = sync.OnceFunc(func() {
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		ballast = make([]byte, spare)
	}
})
