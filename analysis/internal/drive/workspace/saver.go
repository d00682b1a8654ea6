package workspace

import (
	"sync"
	"time"

	"fencepost/analysis/internal/drive/unit"
)

// saveEvery keeps a storm of saves from writing a large file's entries each time.
const saveEvery = 10 * time.Second

// saver writes units to the cache, behind the answer to the editor.
type saver struct {
	writing sync.Mutex

	mu      sync.Mutex
	pending map[unit.Key]*unit.Unit
	last    time.Time
}

func (s *saver) add(units []*unit.Unit) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.pending == nil {
		s.pending = map[unit.Key]*unit.Unit{}
		time.AfterFunc(time.Until(s.last.Add(saveEvery)), s.flush)
	}
	for _, u := range units {
		s.pending[u.Key()] = u
	}
}

func (s *saver) flush() {
	s.writing.Lock()
	defer s.writing.Unlock()
	s.mu.Lock()
	pending := s.pending
	s.pending, s.last = nil, time.Now()
	s.mu.Unlock()
	for _, u := range pending {
		u.Save()
	}
}
