package build

import (
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"fencepost/internal/textfile"
)

// IsHeader reports whether a file is meant to be included, not compiled.
func IsHeader(path string) bool {
	return slices.Contains([]string{".h", ".inc", ".inl", ".def"}, filepath.Ext(path))
}

// Files returns the C files below the absolute path of a folder, sorted, each once.
// It leaves out hidden folders, what build systems generate for themselves, and
// the files and folders for which skip, if not nil, is true.
func (r *Resolver) Files(dir string, skip func(path string) bool) ([]string, error) {
	var files []string
	seen := map[string]bool{}
	// The separator makes the walk enter dir even if it is a link.
	err := filepath.WalkDir(dir+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		path = filepath.Clean(path)
		switch {
		case path == dir:
			return err
		case entry.IsDir():
			if err == nil && (generated(path) || skip != nil && skip(path)) {
				return fs.SkipDir
			}
			if err != nil { // asking for its commands will report it
				files = append(files, path)
			}
		case filepath.Ext(path) == ".c" && !strings.HasPrefix(entry.Name(), ".") && (skip == nil || !skip(path)) && !isDir(path):
			if target := realPath(path); !seen[target] {
				seen[target] = true
				files = append(files, path)
			}
		}
		return nil
	})
	slices.Sort(files)
	return files, err
}

func generated(dir string) bool {
	name := filepath.Base(dir)
	return strings.HasPrefix(name, ".") || name == "CMakeFiles" || name == "meson-private" || name == "node_modules"
}

func loadIncludes(path string) (outline, error) {
	text, err := textfile.ReadBytes(path, textfile.MaxSource)
	return outline{includes: scan(text).includes}, err
}

// Includer returns a C file that includes a header, directly or not, or "" if none
// is found. It prefers the file of the same name, then the nearest. It does not
// evaluate #if, so check [Output.Headers]; a header can also be compiled alone.
func (r *Resolver) Includer(header string) string {
	const maxCandidates = 5000
	target, root := realPath(header), projectRoot(filepath.Dir(header))
	files, _ := r.Files(root, nil)
	stem := func(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }
	rank := func(file string) int {
		if stem(file) == stem(header) {
			return 1000 + sharedFolders(file, header)
		}
		return sharedFolders(file, header)
	}
	slices.SortStableFunc(files, func(a, b string) int { return rank(b) - rank(a) })
	for _, file := range files[:min(len(files), maxCandidates)] {
		cmds, err := r.Commands(file)
		if err != nil || file == header {
			continue
		}
		includes := false
		walkIncludes(cmds[0], func(path string) (outline, bool) {
			if includes || !isFile(path) {
				return outline{}, false
			}
			includes = filepath.Base(path) == filepath.Base(target) && realPath(path) == target
			found, err := r.outlines.get(path, loadIncludes)
			return found, err == nil
		})
		if includes {
			return file
		}
	}
	return ""
}
