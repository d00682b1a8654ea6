package build

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"fencepost/internal/textfile"
)

// sources reads C files as clang will see them.
type sources struct {
	overlay map[string][]byte
	limit   int64
	copied  bool // the overlay is no longer the caller's
}

func (s *sources) read(path string) ([]byte, error) {
	text, ok := s.overlay[path]
	if !ok && len(s.overlay) > 0 {
		target := realPath(path)
		for name, other := range s.overlay {
			if realPath(name) == target {
				text, ok = other, true
			}
		}
	}
	if !ok {
		return textfile.ReadBytes(path, s.limit)
	}
	if int64(len(text)) > s.limit {
		return nil, fmt.Errorf("%s is larger than the limit of %d MiB", path, s.limit>>20)
	}
	return text, nil
}

// replace makes clang read another text for a file.
func (s *sources) replace(path string, text []byte) {
	if !s.copied {
		own := map[string][]byte{}
		maps.Copy(own, s.overlay)
		s.overlay, s.copied = own, true
	}
	target := realPath(path)
	for name := range s.overlay {
		if realPath(name) == target {
			path = name
		}
	}
	s.overlay[path] = text
}

// stage writes the overlay to a temporary folder, and returns the arguments that
// make clang read it under the files' own names.
func (s *sources) stage() (args []string, cleanUp func(), err error) {
	if len(s.overlay) == 0 {
		return nil, func() {}, nil
	}
	dir, err := os.MkdirTemp("", "fencepost-")
	if err == nil {
		cleanUp = func() { _ = os.RemoveAll(dir) }
		if args, err = s.writeTo(dir); err != nil {
			cleanUp()
		}
	}
	if err != nil {
		return nil, nil, fmt.Errorf("cannot hand unsaved text to clang: %w", err)
	}
	return args, cleanUp, nil
}

func (s *sources) writeTo(dir string) ([]string, error) {
	var args []string
	var virtual []map[string]string
	for i, path := range slices.Sorted(maps.Keys(s.overlay)) {
		stand := filepath.Join(dir, strconv.Itoa(i))
		if err := os.WriteFile(stand, s.overlay[path], 0o600); err != nil {
			return nil, err
		}
		// Remapping follows the file through links, but needs a file to follow, and cuts at ';'.
		if isFile(path) && !slices.Contains([]byte(path), ';') {
			args = append(args, "-Xclang", "-remap-file", "-Xclang", path+";"+stand)
		} else {
			virtual = append(virtual, map[string]string{"type": "file", "name": path, "external-contents": stand})
		}
	}
	if len(virtual) == 0 {
		return args, nil
	}
	index, err := json.Marshal(map[string]any{"version": 0, "use-external-names": false, "roots": virtual})
	if err != nil {
		return nil, err
	}
	path := filepath.Join(dir, "overlay.json")
	return append(args, "-ivfsoverlay", path), os.WriteFile(path, index, 0o600)
}
