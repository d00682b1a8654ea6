package build

import (
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// absolute resolves path against dir. It follows links only where ".." would
// otherwise lead to another place than it does for a compiler.
func absolute(dir, path string) string {
	if !filepath.IsAbs(path) {
		path = dir + string(filepath.Separator) + path
	}
	clean := filepath.Clean(path)
	if strings.Contains(path, "..") {
		if target, err := filepath.EvalSymlinks(path); err == nil && target != realPath(clean) {
			return target
		}
	}
	return clean
}

// realPath follows the links in as much of path as exists.
func realPath(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	if dir := filepath.Dir(path); dir != path {
		return filepath.Join(realPath(dir), filepath.Base(path))
	}
	return path
}

// within reports whether path is dir or lies below it. Both are clean.
func within(dir, path string) bool {
	rest, ok := strings.CutPrefix(path, dir)
	return ok && (rest == "" || os.IsPathSeparator(rest[0]) || strings.HasSuffix(dir, string(filepath.Separator)))
}

// parents yields dir and the folders above it.
func parents(dir string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for yield(dir) && filepath.Dir(dir) != dir {
			dir = filepath.Dir(dir)
		}
	}
}

// installedDir reports whether a folder holds the headers of installed libraries.
func installedDir(dir string) bool {
	roots := []string{"/usr/include", "/usr/lib", "/usr/lib64", "/usr/local/include", "/opt/homebrew", "/nix/store"}
	return slices.ContainsFunc(roots, func(root string) bool { return within(root, dir) })
}

func isDir(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}
