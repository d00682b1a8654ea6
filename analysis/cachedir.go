package analysis

import (
	"os"
	"path/filepath"
)

// cacheDir returns the absolute path of the folder that holds the cache.
func cacheDir(opts Options) (string, error) {
	if opts.CacheDir != "" {
		return filepath.Abs(opts.CacheDir)
	}
	dir, err := os.UserCacheDir()
	return filepath.Join(dir, "fencepost"), err
}
