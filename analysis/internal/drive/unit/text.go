package unit

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"
	"weak"

	"github.com/zeebo/xxh3"

	"fencepost/analysis/internal/base/codec"
	"fencepost/analysis/internal/front/stated"
	"fencepost/analysis/internal/source"
	"fencepost/internal/textfile"
)

// clockGrain is the coarsest step of a file system's clock. A file that was
// read sooner than this after a change may change again under the same time.
const clockGrain = 2 * time.Second

// Text is one version of one of the user's files.
type Text struct {
	Path  string
	Bytes []byte
	Sum   codec.Sum

	mu     sync.Mutex
	source weak.Pointer[source.File] // its tokens are several times the text

	declarations func() *stated.File
}

func newText(path string, content []byte) *Text {
	t := &Text{Path: path, Bytes: content, Sum: xxh3.Hash128(content).Bytes()}
	t.declarations = sync.OnceValue(func() *stated.File { return stated.Read(path, t.Source()) })
	return t
}

// Source returns the text as C. It is the same value for as long as someone holds it.
func (t *Text) Source() *source.File {
	t.mu.Lock()
	defer t.mu.Unlock()
	file := t.source.Value()
	if file == nil {
		file = source.New(t.Bytes)
		t.source = weak.Make(file)
	}
	return file
}

// texts reads files, and shares each version among all the units that include it.
type texts struct {
	limit int64
	known sync.Map // path -> reading
}

type reading struct {
	text weak.Pointer[Text]
	info fs.FileInfo
	at   time.Time
}

// read returns a file as it is now, and when it last changed.
func (ts *texts) read(path string) (*Text, time.Time, error) {
	now := time.Now()
	info, statErr := os.Stat(path)
	var text *Text
	if known, ok := ts.known.Load(path); ok && statErr == nil {
		last := known.(reading)
		if text = last.text.Value(); text != nil && last.holds(info) {
			return text, info.ModTime(), nil
		}
	}
	content, err := textfile.ReadBytes(path, ts.limit)
	if err != nil {
		return nil, time.Time{}, err
	}
	if text == nil || !bytes.Equal(text.Bytes, content) {
		text = newText(path, content)
	}
	if statErr != nil { // it has only just appeared
		return text, now, nil
	}
	ts.known.Store(path, reading{weak.Make(text), info, now})
	return text, info.ModTime(), nil
}

func (r reading) holds(info fs.FileInfo) bool {
	return os.SameFile(r.info, info) && r.info.Size() == info.Size() && r.info.ModTime().Equal(info.ModTime()) &&
		r.at.Sub(info.ModTime()) > clockGrain
}

// Read returns a file as it is on disk.
func (l *Loader) Read(path string) (*Text, error) {
	text, _, err := l.texts.read(path)
	return text, err
}

// Overlay holds, by absolute path, text to use in place of files.
type Overlay map[string][]byte

// find also knows a file under another of its names.
func (o Overlay) find(path string) ([]byte, bool) {
	if content, ok := o[path]; ok || len(o) == 0 {
		return content, ok
	}
	for other, content := range o {
		if filepath.Base(other) == filepath.Base(path) && RealPath(other) == RealPath(path) {
			return content, true
		}
	}
	return nil, false
}

// RealPath follows the links in path, if it exists.
func RealPath(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

// Survey tells which units are up to date. It looks at each file once, so a
// survey is for one moment. It is safe for concurrent use.
type Survey struct {
	loader  *Loader
	overlay Overlay
	texts   sync.Map // path -> *Text, nil if it cannot be read
	stamps  sync.Map // path -> fileStamp
}

// Survey starts to look at the files as they are now, but for those in overlay.
func (l *Loader) Survey(overlay Overlay) *Survey { return &Survey{loader: l, overlay: overlay} }

// Current reports whether compiling job would give the code of u again.
func (s *Survey) Current(u *Unit, job Job) bool { return s.holds(&u.facts, job) }

// Stands reports whether nothing that clang read before it rejected a file has changed.
func (s *Survey) Stands(r *Rejection, job Job) bool { return s.holds(&r.inputs, job) }

func (s *Survey) holds(f *facts, job Job) bool {
	if f.Command != codec.Hash(&job.Command) || f.Rules != job.rulesSum() {
		return false
	}
	for _, in := range f.Inputs {
		if text := s.text(in.Path); text == nil || text.Sum != in.Sum {
			return false
		}
	}
	return s.systemSum(f.SystemHeaders) == f.SystemSum
}

func (s *Survey) text(path string) *Text {
	return remember(&s.texts, path, func() *Text {
		if content, ok := s.overlay.find(path); ok {
			return newText(path, content)
		}
		text, _, _ := s.loader.texts.read(path) // compiling will name the cause
		return text
	})
}

type fileStamp struct{ size, changed int64 }

// systemSum goes by sizes and times: system headers are many, and change by being installed.
func (s *Survey) systemSum(paths []string) codec.Sum {
	stamps := make([]fileStamp, len(paths))
	for i, path := range paths {
		stamps[i] = remember(&s.stamps, path, func() fileStamp {
			info, err := os.Stat(path)
			if err != nil {
				return fileStamp{}
			}
			return fileStamp{info.Size(), info.ModTime().UnixNano()}
		})
	}
	return codec.Hash(&stamps)
}

func remember[V any](known *sync.Map, key string, compute func() V) V {
	value, ok := known.Load(key)
	if !ok {
		value, _ = known.LoadOrStore(key, compute())
	}
	return value.(V)
}
