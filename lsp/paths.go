package lsp

import (
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"

	"go.lsp.dev/uri"
)

var platform = map[bool]uri.Platform{false: uri.PlatformPOSIX, true: uri.PlatformWindows}[runtime.GOOS == "windows"]

// pathOf returns the path of a file URI, or "" for another scheme. A drive
// letter is in upper case, as Windows itself reports it.
func pathOf(u uri.URI, on uri.Platform) string {
	if !u.IsFile() {
		return ""
	}
	path := uri.FsPathFor(u, on, true)
	if on == uri.PlatformWindows && len(path) > 1 && path[1] == ':' {
		path = strings.ToUpper(path[:1]) + path[1:]
	}
	return path
}

// realPath names a file in the one way that all its links share. It works for
// a file that is not there yet.
func realPath(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	if dir := filepath.Dir(path); dir != path {
		return filepath.Join(realPath(dir), filepath.Base(path))
	}
	return path
}

// editorPath spells a real path the way the editor would: through the nearest
// of the given folders, or of their parents, that leads to it. Otherwise a
// project that was opened through a link would show its files twice.
func editorPath(resolved string, folders []string) string {
	best, nearest := resolved, len(resolved)
	for _, dir := range folders {
		for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
			if rest, err := filepath.Rel(realPath(dir), resolved); err == nil && filepath.IsLocal(rest) {
				if len(rest) < nearest {
					best, nearest = filepath.Join(dir, rest), len(rest)
				}
				break
			}
		}
	}
	return best
}

// shorten makes the paths in a message relative to the workspace's folders.
func shorten(message string, folders []string) string {
	for _, folder := range folders {
		prefix := regexp.MustCompile(`(^|[\s'"])` + regexp.QuoteMeta(folder+string(filepath.Separator)))
		message = prefix.ReplaceAllString(message, "$1")
	}
	return message
}

// readFile returns a file's bytes, or nil. It does not open a pipe or a device,
// which could block for ever, nor a file that no editor could send us.
func (s *server) readFile(path string) []byte {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() > int64(s.limits.message) {
		return nil
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return nil
	}
	return content
}
