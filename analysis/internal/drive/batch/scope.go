package batch

import (
	"path/filepath"
	"slices"
	"sync"

	"fencepost/analysis/internal/drive/unit"
)

// scope says which files a check reports on. Every file belongs to one shard:
// a target by its place in the list, any other with the first target that includes it.
type scope struct {
	shown     map[*unit.Unit]map[string]bool
	targetsOf map[*unit.Unit][]*target
	included  map[string]bool // the real paths of the files that some unit includes
}

// owns gives each shard a run of neighbours, which tend to be of one program.
func (r *run) owns(target int) bool {
	return r.Shards == 0 || target*r.Shards/len(r.targets) == r.Shard-1
}

func (r *run) newScope() *scope {
	s := &scope{shown: map[*unit.Unit]map[string]bool{}, targetsOf: map[*unit.Unit][]*target{}, included: map[string]bool{}}
	owned := map[string]bool{}
	for i, t := range r.targets {
		owned[r.names.real(t.path)] = r.owns(i)
	}
	for i, t := range r.targets {
		for _, u := range t.units {
			s.targetsOf[u] = append(s.targetsOf[u], t)
			for _, text := range u.Texts[1:] {
				path := r.names.real(text.Path)
				s.included[path] = true
				// A file that is only the way to a header brings in no others.
				if _, settled := owned[path]; !settled && u.Texts[0] == u.Text(t.path) {
					owned[path] = r.owns(i) && !r.scan.Excluded(text.Path)
				}
			}
		}
	}
	for u := range s.targetsOf {
		s.shown[u] = map[string]bool{}
		for _, text := range u.Texts {
			if owned[r.names.real(text.Path)] {
				s.shown[u][text.Path] = true
			}
		}
	}
	return s
}

func (s *scope) shows(u *unit.Unit, path string) bool { return s.shown[u][path] }

func (s *scope) wants(u *unit.Unit) bool { return len(s.shown[u]) > 0 }

// names gives each file one name in the output, whatever links lead to it.
type names struct {
	workDirs []string
	byReal   map[string]string
	reals    map[string]string
}

func newNames(workDir string) *names {
	return &names{slices.Compact([]string{workDir, unit.RealPath(workDir)}), map[string]string{}, map[string]string{}}
}

func (n *names) real(path string) string {
	if n.reals[path] == "" {
		n.reals[path] = unit.RealPath(path)
	}
	return n.reals[path]
}

func (n *names) give(path, name string) {
	if n.byReal[n.real(path)] == "" {
		n.byReal[n.real(path)] = name
	}
}

func (n *names) of(path string) string {
	if path != "" && n.byReal[n.real(path)] == "" {
		n.give(path, n.shorten(path))
	}
	return n.byReal[n.real(path)]
}

func (n *names) shorten(path string) string {
	for _, dir := range n.workDirs {
		if rel, err := filepath.Rel(dir, path); err == nil && filepath.IsLocal(rel) {
			return rel
		}
	}
	return path
}

// progress counts a file as half done when it is compiled, and shares out the
// other half by functions.
type progress struct {
	tell  func(done, total int)
	total int

	mu                        sync.Mutex
	files, functions, awaited int
	told                      int
}

func newProgress(tell func(done, total int), total int) *progress {
	if tell == nil {
		tell = func(int, int) {}
	}
	tell(0, total)
	return &progress{tell: tell, total: total}
}

func (p *progress) expect(functions int) { p.awaited += functions }
func (p *progress) compiled()            { p.advance(&p.files) }
func (p *progress) analysed()            { p.advance(&p.functions) }
func (p *progress) finish()              { p.tell(p.total, p.total) }

func (p *progress) advance(count *int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	*count++
	if done := (p.files + p.total*p.functions/max(p.awaited, 1)) / 2; done > p.told && done < p.total {
		p.told = done
		p.tell(done, p.total)
	}
}
