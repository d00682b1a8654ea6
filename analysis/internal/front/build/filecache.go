package build

import (
	"os"
	"sync"
	"time"
)

// fileCache remembers what was made of files until they change.
type fileCache[T any] struct {
	mu      sync.Mutex
	entries map[string]cached[T]
}

type cached[T any] struct {
	info  os.FileInfo
	value T
	err   error
}

// clockTick covers the resolution of file times. A file as young as that may
// change again and keep its time, so it is not remembered.
const clockTick = 20 * time.Millisecond

func (c *fileCache[T]) get(path string, load func(string) (T, error)) (T, error) {
	info, err := os.Stat(path)
	if err != nil || time.Since(info.ModTime()).Abs() < clockTick {
		return load(path)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	e, ok := c.entries[path]
	if !ok || !os.SameFile(e.info, info) || e.info.Size() != info.Size() || !e.info.ModTime().Equal(info.ModTime()) {
		e = cached[T]{info: info}
		e.value, e.err = load(path)
		if c.entries == nil {
			c.entries = map[string]cached[T]{}
		}
		c.entries[path] = e
	}
	return e.value, e.err
}
