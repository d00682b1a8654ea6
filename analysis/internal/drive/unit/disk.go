package unit

import (
	"bytes"
	"io"
	"os"
	"slices"
	"sync"

	"github.com/zeebo/xxh3"

	"fencepost/analysis/internal/base/codec"
	"fencepost/analysis/internal/drive/memo"
	"fencepost/cache"
)

// entryKind says which of a job's entries in the cache is meant. Each is
// replaced by its next version, so that edits leave no litter.
type entryKind uint8

const (
	packEntry  entryKind = iota // what is remembered of its functions
	factsEntry                  // the unit without its IR
	irEntry                     // the unit's stamp, then its packed IR
)

// disk is the cache as the loader uses it. A nil disk holds nothing.
type disk struct {
	store *cache.Store
	clang string
}

func openDisk(store *cache.Store, clang string) *disk {
	if store == nil {
		return nil
	}
	go executableSum() //nolint:errcheck // only starts it early, before an update can replace the file
	return &disk{store, clang}
}

var executableSum = sync.OnceValues(func() (codec.Sum, error) {
	path, err := os.Executable()
	if err != nil {
		return codec.Sum{}, err
	}
	file, err := os.Open(path)
	if err != nil {
		return codec.Sum{}, err
	}
	defer func() { _ = file.Close() }()
	hash := xxh3.New()
	_, err = io.Copy(hash, file)
	return hash.Sum128().Bytes(), err
})

// key leaves out the flags, so that a change to one keeps the functions that it does not affect.
func (d *disk) key(kind entryKind, job Job) (key cache.Key, ok bool) {
	if d == nil {
		return key, false
	}
	executable, err := executableSum()
	return codec.Hash(&struct {
		executable codec.Sum
		clang      string
		job        Key
		kind       entryKind
	}{executable, d.clang, job.Key(), kind}), err == nil
}

func (d *disk) get(kind entryKind, job Job) []byte {
	key, ok := d.key(kind, job)
	if !ok {
		return nil
	}
	data, _ := d.store.Get(key)
	return data
}

func (d *disk) put(kind entryKind, job Job, data []byte) bool {
	key, ok := d.key(kind, job)
	return ok && d.store.Put(key, data) == nil
}

func (d *disk) putUnit(u *Unit, packed []byte) bool {
	stamp := u.stamp()
	return d != nil && d.put(irEntry, u.Job, slices.Concat(stamp[:], packed)) && d.put(factsEntry, u.Job, codec.Append(nil, &u.facts))
}

func (d *disk) getIR(u *Unit) []byte {
	stamp := u.stamp()
	if packed, ok := bytes.CutPrefix(d.get(irEntry, u.Job), stamp[:]); ok {
		return packed
	}
	return nil
}

// Save writes what has been learnt of the unit's functions to the cache, if it can.
func (u *Unit) Save() {
	if u.pack == nil || u.loader.disk == nil {
		return
	}
	if data := u.pack.EncodeChanged(); data != nil {
		u.loader.disk.put(packEntry, u.Job, data)
	}
}

// Restore returns the unit that some process indexed for job, if it is current; else nil.
func (s *Survey) Restore(job Job) *Unit {
	stored, err := codec.Decode[facts](s.loader.disk.get(factsEntry, job))
	if err != nil || !s.holds(stored, job) {
		return nil
	}
	c := s.loader.newCode()
	c.facts, c.pack = *stored, memo.DecodePack(s.loader.disk.get(packEntry, job))
	c.SystemHeaders = shared(c.SystemHeaders)
	for _, in := range c.Inputs {
		c.Texts = append(c.Texts, s.text(in.Path))
	}
	c.attachEntries()
	return &Unit{job, c}
}
