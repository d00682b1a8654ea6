package batch

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"

	"fencepost/analysis/internal/drive/program"
	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/front/build"
)

// residentRoom is how many instructions a check holds unpacked, at about half a kilobyte each.
const residentRoom = 600_000

// target is a file that was asked for.
type target struct {
	path  string // absolute
	named bool   // not found in a folder

	units      []*unit.Unit // through which it is seen
	err        error
	unresolved bool // err is about the configuration or the database
}

func (r *run) findTargets() {
	seen := map[string]*target{}
	add := func(t *target) {
		if known := seen[unit.RealPath(t.path)]; known != nil {
			known.named = known.named || t.named
			return
		}
		seen[unit.RealPath(t.path)], r.targets = t, append(r.targets, t)
	}
	for _, given := range r.Paths {
		path := filepath.Clean(given)
		if !filepath.IsAbs(path) {
			path = filepath.Join(r.WorkDir, path)
		}
		r.names.give(path, given)
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			add(&target{path: path, named: true})
			continue
		}
		files, excluded, err := r.scan.Files(path)
		if err == nil && len(files) == 0 && !excluded {
			err = fmt.Errorf("there is no C file in %s", path)
		}
		if err != nil {
			add(&target{path: path, named: true, err: err})
		}
		r.nearby = append(r.nearby, build.LinkedFiles(path, files)...)
		for _, file := range files {
			add(&target{path: file})
		}
	}
	slices.SortFunc(r.targets, func(a, b *target) int { return cmp.Compare(a.path, b.path) })
}

// load compiles the targets, and returns their units by path.
func (r *run) load(ctx context.Context) ([]*unit.Unit, error) {
	l := &loading{run: r, survey: r.Pipeline.Loader.Survey(r.Overlay)}
	if len(r.Overlay) > 0 {
		r.mu.Lock()
		l.earlier = r.last
		r.mu.Unlock()
	}
	err := r.Pipeline.Pool.Spread(ctx, len(r.targets), func(ctx context.Context, i int) error {
		if t := r.targets[i]; t.err == nil {
			l.target(ctx, t)
		}
		r.progress.compiled()
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	var units []*unit.Unit
	byKey := map[unit.Key]*unit.Unit{}
	for _, t := range r.targets {
		for _, u := range t.units {
			if byKey[u.Key()] == nil {
				byKey[u.Key()], units = u, append(units, u)
			}
		}
	}
	slices.SortStableFunc(units, func(a, b *unit.Unit) int { return cmp.Compare(a.Path(), b.Path()) })
	r.mu.Lock()
	defer r.mu.Unlock()
	r.last = byKey
	return units, nil
}

// files returns what there is to link.
func (r *run) files(units []*unit.Unit) program.Files {
	files := program.Files{Units: units, Nearby: r.nearby}
	for _, t := range r.targets {
		if t.err != nil {
			files.Failed = append(files.Failed, t.path)
		}
	}
	return files
}

type loading struct {
	*run
	survey   *unit.Survey
	earlier  map[unit.Key]*unit.Unit
	files    sync.Map // real path -> func() target: a file may also be the way to a header
	resident atomic.Int64
}

func (l *loading) target(ctx context.Context, t *target) {
	for _, route := range l.scan.Routes(t.path) {
		once, _ := l.files.LoadOrStore(unit.RealPath(route), sync.OnceValue(func() target { return l.file(ctx, route) }))
		loaded := once.(func() target)()
		t.units = slices.DeleteFunc(slices.Clone(loaded.units), func(u *unit.Unit) bool { return u.Text(t.path) == nil })
		if route == t.path || len(t.units) > 0 {
			t.err, t.unresolved = loaded.err, loaded.unresolved
			return
		}
	}
}

func (l *loading) file(ctx context.Context, path string) (t target) {
	jobs, err := l.scan.Jobs(path)
	if err != nil {
		return target{err: err, unresolved: true}
	}
	for _, job := range jobs {
		if u, err := l.job(ctx, job, len(jobs) > 1); err != nil {
			t.err = cmp.Or(t.err, err)
		} else {
			t.units = append(t.units, u)
		}
	}
	return t
}

// job loads a unit. One of several for a file remembers even without a cache,
// since that gives the digests that tell whether their code differs.
func (l *loading) job(ctx context.Context, job unit.Job, several bool) (u *unit.Unit, err error) {
	previous := l.earlier[job.Key()]
	if previous != nil && l.survey.Current(previous, job) {
		u = previous.Reuse(job)
	} else if u, err = l.Pipeline.Load(ctx, unit.Request{
		Job: job, Overlay: l.Overlay, Previous: previous,
		Remember: l.Remember || several || len(l.Overlay) > 0, Packed: l.resident.Load() > residentRoom,
	}); err != nil {
		return nil, err
	}
	if !u.Packed() {
		l.resident.Add(int64(u.Weight()))
	}
	return u, nil
}
