package program

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/ir"
)

// headerSketches follows the includes of unseen files, as the inline functions of C++ call names that their users never spell.
type headerSketches struct {
	*sketches
	folders []string           // where the units look for headers
	seen    map[string]bool    // the headers of the units
	byPath  map[string]*sketch // nil where there is no file
}

func (e *evidence) newHeaderSketches(units []*unit.Unit) *headerSketches {
	h := &headerSketches{sketches: e.sketches, seen: map[string]bool{}, byPath: map[string]*sketch{}}
	folders := map[string]bool{}
	for _, u := range units {
		for _, flag := range u.Job.Command.Flags {
			if folder, ok := strings.CutPrefix(flag, "-I"); ok && !strings.HasPrefix(folder, "/usr/") {
				folders[folder] = true
			}
		}
		for _, text := range u.Texts[1:] {
			h.seen[text.Path] = true
		}
	}
	h.folders = slices.Sorted(maps.Keys(folders))
	return h
}

// find returns the first file that an include in the file at from may mean.
func (h *headerSketches) find(name, from string) (string, *sketch) {
	for i := -1; i < len(h.folders); i++ {
		folder := filepath.Dir(from)
		if i >= 0 {
			folder = h.folders[i]
		}
		path := filepath.Join(folder, name)
		k, known := h.byPath[path]
		if !known {
			if k = h.of(path); k != nil && k.info == nil {
				k = nil
			}
			h.byPath[path] = k
		}
		if k != nil {
			return path, k
		}
	}
	return "", nil
}

// expand adds to the sketch of a file those of its headers. Of one that a unit has too, the names are known better than from its words.
func (h *headerSketches) expand(path string, file *sketch) *sketch {
	all := &sketch{defines: file.defines, words: map[ir.Symbol]bool{}, includes: map[string]bool{}}
	visited := map[string]bool{path: true}
	var visit func(path string, k *sketch)
	visit = func(path string, k *sketch) {
		maps.Copy(all.includes, k.includes)
		if k == file || !h.seen[path] {
			maps.Copy(all.words, k.words)
		}
		for name := range k.includes {
			if header, next := h.find(name, path); next != nil && !visited[header] {
				visited[header] = true
				visit(header, next)
			}
		}
	}
	visit(path, file)
	return all
}
