// Package cache stores bytes on disk under the hash of what they were made from.
//
// Any number of processes may share a folder, without locks: an entry appears
// by a rename, and is checked against its checksum when it is read. Whatever
// goes wrong is a miss, so a damaged, full or read-only disk only costs time.
package cache

import (
	"bytes"
	"encoding/hex"
	"errors"
	"os"
	"path/filepath"
	"time"

	"github.com/zeebo/xxh3"
)

const (
	entrySuffix = ".entry"
	tempSuffix  = ".partial"
	sumSize     = 16

	// touchAfter keeps reads of a busy entry from each writing to the disk.
	touchAfter = time.Hour
)

// Key names an entry.
type Key [16]byte

// Store is a folder of entries. It is safe for concurrent use.
type Store struct {
	dir    string
	budget int64
}

// Open returns the store in dir, which the first Put creates. The entries that
// were used longest ago are removed to keep it to budget bytes.
func Open(dir string, budget int64) *Store {
	return &Store{dir: dir, budget: budget}
}

// Get returns what was last put under key, if it is still there and intact.
func (s *Store) Get(key Key) ([]byte, bool) {
	path := s.path(key)
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() > s.budget {
		return nil, false
	}
	entry, err := os.ReadFile(path)
	if err != nil || len(entry) < sumSize {
		return nil, false
	}
	data := entry[sumSize:]
	if !bytes.Equal(entry[:sumSize], checksum(key, data)) {
		return nil, false
	}
	if now := time.Now(); now.Sub(info.ModTime()) > touchAfter {
		_ = os.Chtimes(path, now, now) // a failure only brings its removal forward
	}
	return data, true
}

// Put stores data under key. After an error the store holds what it held before.
func (s *Store) Put(key Key, data []byte) error {
	size := int64(sumSize + len(data))
	if size > s.budget/2 {
		return errors.New("the entry is too large for the cache's budget")
	}
	if err := os.MkdirAll(s.dir, 0o700); err != nil {
		return err
	}
	temp, err := os.CreateTemp(s.dir, hex.EncodeToString(key[:])+".*"+tempSuffix)
	if err != nil {
		return err
	}
	_, sumErr := temp.Write(checksum(key, data))
	_, dataErr := temp.Write(data)
	if err = errors.Join(sumErr, dataErr, temp.Close()); err == nil {
		err = os.Rename(temp.Name(), s.path(key))
	}
	if err != nil {
		_ = os.Remove(temp.Name()) // else a later trim removes it
		return err
	}
	if s.tally(size) {
		s.trim()
	}
	return nil
}

func (s *Store) path(key Key) string {
	return filepath.Join(s.dir, hex.EncodeToString(key[:])+entrySuffix)
}

// checksum covers the key too, so that an entry under another's name is a miss.
func checksum(key Key, data []byte) []byte {
	sum := xxh3.Hash128(data).Bytes()
	for i := range sum {
		sum[i] ^= key[i]
	}
	return sum[:]
}
