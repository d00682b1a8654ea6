package cache

import (
	"encoding/hex"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

const (
	tallyName = "written.tally"
	blockSize = 4096

	// A trim frees one part in slack of the budget, and is due when that is used up.
	slack = 8

	// abandonedAfter is the age at which a partial file's writer counts as dead.
	abandonedAfter = 10 * time.Minute
)

// tally counts a write, and reports whether a trim is due. The count is the
// length of a file that every process appends to, one byte for each block, so
// that short runs add up and none has to list the folder.
func (s *Store) tally(size int64) bool {
	file, err := os.OpenFile(filepath.Join(s.dir, tallyName), os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	if err != nil {
		return true
	}
	defer func() { _ = file.Close() }()
	if _, err := file.Write(make([]byte, blocks(size))); err != nil {
		return true
	}
	info, err := file.Stat()
	return err != nil || info.Size()*blockSize >= s.budget/slack
}

func blocks(size int64) int64 { return (size + blockSize - 1) / blockSize }

// trim removes abandoned partial files and the oldest entries. It leaves alone
// every file that the store did not name.
func (s *Store) trim() {
	_ = os.Remove(filepath.Join(s.dir, tallyName))
	listing, _ := os.ReadDir(s.dir) // what could be listed is still trimmed
	var entries []fs.FileInfo
	for _, item := range listing {
		name := item.Name()
		info, err := item.Info()
		switch {
		case err != nil || !startsWithKey(name):
		case strings.HasSuffix(name, entrySuffix):
			entries = append(entries, info)
		case strings.HasSuffix(name, tempSuffix) && time.Since(info.ModTime()) > abandonedAfter:
			_ = os.Remove(filepath.Join(s.dir, name))
		}
	}
	slices.SortFunc(entries, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	room := s.budget - s.budget/slack
	for _, info := range entries {
		if room -= blocks(info.Size()) * blockSize; room < 0 {
			_ = os.Remove(filepath.Join(s.dir, info.Name()))
		}
	}
}

func startsWithKey(name string) bool {
	stem, _, _ := strings.Cut(name, ".")
	key, err := hex.DecodeString(stem)
	return err == nil && len(key) == len(Key{})
}
