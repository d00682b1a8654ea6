package build

import (
	"encoding/json"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"fencepost/internal/textfile"
)

// Listing holds the object files that a database makes of each source file, in
// any language, by the file's real path. It is immutable.
type Listing map[string][]Object

// Object is what one entry of a database tells of how a file is linked.
type Object struct {
	Path    string // empty if unknown
	Target  string // the folder of its executable or library, where the build keeps one for each
	Exports bool   // it is compiled to give its names to other modules
}

// Listings reads databases, again only when they change. It is safe for concurrent use.
type Listings struct{ known fileCache[Listing] }

// Of returns the listing of the database behind a command; nil if there is none.
func (l *Listings) Of(cmd Command) Listing {
	if !cmd.HasDatabase() {
		return nil
	}
	listing, _ := l.known.get(cmd.Source, loadListing) // asking for commands reports a fault
	return listing
}

// HasDatabase reports whether the command comes from a list of the build's files.
func (c Command) HasDatabase() bool { return c.Source != "" && filepath.Ext(c.Source) != ".txt" }

var (
	// CMake's and Meson's.
	targetFolder = regexp.MustCompile(`^(.*?[/\\]CMakeFiles[/\\][^/\\]+\.dir|.*\.p)[/\\]`)
	// CMake defines NAME_EXPORTS, and libtool PIC.
	exportFlag = regexp.MustCompile(`^(-shared|-dynamiclib|-rdynamic|[-/]D(PIC|DLL_EXPORT|\w+_EXPORTS))$`)
)

func loadListing(path string) (Listing, error) {
	text, err := textfile.Read(path, maxDatabaseSize)
	if err != nil {
		return nil, err
	}
	var entries []entry
	if err := json.Unmarshal(hideRawBytes(text), &entries); err != nil {
		return nil, err
	}
	listing, home := Listing{}, filepath.Dir(realPath(path))
	for _, e := range entries {
		e.restoreRawBytes()
		words := e.Arguments
		if len(words) == 0 {
			words, _ = splitCommand(e.Command) // without them, the file is still listed
		}
		if slices.Contains(words, "-cc1") {
			words = nil
		}
		dir, output := absolute(home, e.Directory), e.Output
		object := Object{Exports: slices.ContainsFunc(words, exportFlag.MatchString)}
		if i := slices.Index(words, "-o"); output == "" && i >= 0 && i+1 < len(words) {
			output = words[i+1]
		}
		if output != "" {
			object.Path = absolute(dir, output)
		}
		if m := targetFolder.FindStringSubmatch(object.Path); m != nil {
			object.Target = m[1]
		}
		file := realPath(absolute(dir, e.File))
		listing[file] = append(listing[file], object)
	}
	return listing, nil
}

// IsAssembly reports whether a file is written in assembly.
func IsAssembly(path string) bool {
	return slices.Contains([]string{".s", ".sx", ".asm"}, strings.ToLower(filepath.Ext(path)))
}

// IsLinked reports whether a file is compiled to code that C may be linked with.
func IsLinked(path string) bool {
	return IsAssembly(path) || slices.Contains([]string{".c", ".cc", ".cpp", ".cxx", ".m", ".mm", ".cu", ".ino"}, strings.ToLower(filepath.Ext(path)))
}

// LinkedFiles returns the files in any language below a folder, where
// [Resolver.Files] would look, but for those in a sorted list.
func LinkedFiles(dir string, but []string) (files []string) {
	_ = filepath.WalkDir(dir+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		switch path = filepath.Clean(path); {
		case err != nil || path == dir: // listing the C files reports it
		case entry.IsDir() && generated(path):
			return fs.SkipDir
		case !entry.IsDir() && IsLinked(path) && !strings.HasPrefix(entry.Name(), "."):
			if _, known := slices.BinarySearch(but, path); !known {
				files = append(files, path)
			}
		}
		return nil
	})
	return files
}
