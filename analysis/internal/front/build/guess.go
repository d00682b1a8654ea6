package build

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// headerFolders are where projects keep the headers that their files share.
var headerFolders = []string{"include", "inc", "Inc"}

// guess makes up a command for a file that no database knows.
func guess(file string) Command {
	dir := filepath.Dir(file)
	cmd := Command{File: file, Dir: dir, Root: projectRoot(dir)}
	for parent := range parents(dir) {
		// The folder itself only serves quoted names, or its "string.h" would hide the library's.
		cmd.Flags = append(cmd.Flags, "-iquote"+parent)
		for _, name := range headerFolders {
			if include := filepath.Join(parent, name); isDir(include) {
				cmd.Flags = append(cmd.Flags, "-I"+include)
			}
		}
		if src := filepath.Join(parent, "src"); isDir(src) && !within(src, dir) {
			cmd.Flags = append(cmd.Flags, "-iquote"+src)
		}
		if parent == cmd.Root {
			break
		}
	}
	return cmd
}

// projectRoot returns the top folder of the project that dir belongs to.
func projectRoot(dir string) string {
	root := dir
	home, _ := os.UserHomeDir()
	has := func(parent string, names ...string) bool {
		return slices.ContainsFunc(names, func(name string) bool {
			_, err := os.Lstat(filepath.Join(parent, name))
			return err == nil
		})
	}
	child := ""
	for parent := range parents(dir) {
		if parent == home || parent == filepath.Clean(os.TempDir()) || parent == "/usr" || parent == "/usr/local" || filepath.Dir(parent) == parent {
			break
		}
		if has(parent, ".git", ".hg", ".svn", ".fencepost.yaml") {
			return parent
		}
		if has(parent, headerFolders...) || slices.Contains([]string{"src", "source", "lib", "test", "tests", "examples"}, child) ||
			root == filepath.Join(parent, child) && has(parent, "Makefile", "CMakeLists.txt", "meson.build", "configure") {
			root = parent
		}
		child = filepath.Base(parent)
	}
	return root
}

// searchHeader returns the folder below root from which name leads to a file. Of
// several it takes the nearest to from, and none if two are as near.
func searchHeader(root, from, name string) string {
	const maxFolders = 20000
	best, nearest, tie, folders := "", -1, false, 0
	_ = filepath.WalkDir(root+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return nil //nolint:nilerr // an unreadable folder holds no header for us
		}
		path = filepath.Clean(path)
		if folders++; folders > maxFolders {
			return fs.SkipAll
		}
		if path != root && strings.HasPrefix(entry.Name(), ".") {
			return fs.SkipDir
		}
		if isFile(filepath.Join(path, name)) {
			if n := sharedFolders(path, from); n > nearest {
				best, nearest, tie = path, n, false
			} else if n == nearest {
				tie = true
			}
		}
		return nil
	})
	if tie {
		return ""
	}
	return best
}

// sharedFolders counts the leading elements that two paths have in common.
func sharedFolders(a, b string) int {
	as, bs := strings.Split(a, string(filepath.Separator)), strings.Split(b, string(filepath.Separator))
	n := 0
	for n < min(len(as), len(bs)) && as[n] == bs[n] {
		n++
	}
	return n
}
