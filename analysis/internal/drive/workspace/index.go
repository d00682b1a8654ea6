package workspace

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"fencepost/analysis/internal/base/codec"
	"fencepost/analysis/internal/drive/program"
	"fencepost/analysis/internal/drive/project"
	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/front/build"
	"fencepost/analysis/internal/whole/link"
)

// retryAfter is when a rejected file is tried again though nothing it read has
// changed: a build may have made the header that was missing.
const retryAfter = time.Minute

// indexer is what one pass of [Workspace.Index] leaves for the next.
type indexer struct {
	running sync.Mutex
	known   sync.Map // unit.Key -> attempt; it outlives a cancelled pass
	listed  atomic.Pointer[map[string]bool]
}

type attempt struct {
	unit      *unit.Unit
	rejection *unit.Rejection
	at        time.Time
}

// covers reports whether the last pass found a file, by its real path.
func (x *indexer) covers(path string) bool {
	listed := x.listed.Load()
	return listed != nil && (*listed)[path]
}

// Index makes the C files below roots known, and forgets the others. It
// analyses what has changed before it publishes it, so that no save has to.
// A file that does not compile is left out, and so counts as unseen code.
func (w *Workspace) Index(ctx context.Context, roots []string, progress func(done, total int)) error {
	w.indexer.running.Lock()
	defer w.indexer.running.Unlock()
	p := &pass{Workspace: w, background: w.pipeline, scan: w.project.Scan(), survey: w.pipeline.Loader.Survey(nil)}
	p.background.Pool = w.pipeline.Pool.Background()
	paths, others, listErr := p.list(roots)
	indexed, err := p.load(ctx, paths, progress)
	if err != nil {
		return err
	}
	for _, path := range others {
		if real := unit.RealPath(path); indexed[real].path == "" {
			indexed[real] = file{path: path}
		}
	}
	if err := p.warm(ctx, indexed); err != nil {
		return err
	}
	w.mu.Lock()
	w.indexed = indexed
	w.mu.Unlock()
	w.pipeline.Loader.Tidy()
	progress(len(paths), len(paths))
	return listErr
}

type pass struct {
	*Workspace
	background program.Pipeline
	scan       *project.Scan
	survey     *unit.Survey
	size       atomic.Int64 // in instructions
}

type listed struct{ path, real string }

// list returns the files to index, and the others that may be linked with them.
// Should they not all fit, those nearest to an open file come first.
func (p *pass) list(roots []string) (paths []listed, others []string, err error) {
	found := map[string]bool{}
	for _, root := range roots {
		files, _, rootErr := p.scan.Files(root)
		others, err = append(others, build.LinkedFiles(root, files)...), errors.Join(err, rootErr)
		for _, path := range files {
			if real := unit.RealPath(path); !found[real] {
				found[real], paths = true, append(paths, listed{path, real})
			}
		}
	}
	p.indexer.listed.Store(&found)
	nearness := map[string]int{}
	p.mu.Lock()
	for _, o := range p.open {
		for _, other := range paths {
			nearness[other.real] = max(nearness[other.real], link.SharedFolders(o.real, other.real))
		}
	}
	p.mu.Unlock()
	slices.SortStableFunc(paths, func(a, b listed) int { return cmp.Compare(nearness[b.real], nearness[a.real]) })
	return paths, others, err
}

func (p *pass) load(ctx context.Context, paths []listed, progress func(done, total int)) (files, error) {
	var mu sync.Mutex
	indexed, keys, done := files{}, map[unit.Key]bool{}, 0
	err := p.background.Pool.Spread(ctx, len(paths), func(ctx context.Context, i int) error {
		jobs, unresolved := p.scan.Jobs(paths[i].path) // opening the file shows the error
		if p.size.Load() > int64(p.limits.index) {
			jobs = nil
		}
		var units []*unit.Unit
		for _, job := range jobs {
			if u := p.job(ctx, job, paths[i].real); u != nil {
				units = append(units, u)
				p.size.Add(int64(u.Instructions()))
			}
		}
		mu.Lock()
		defer mu.Unlock()
		for _, job := range jobs {
			keys[job.Key()] = true
		}
		indexed[paths[i].real] = file{paths[i].path, units, unresolved != nil || len(units) < len(jobs)}
		progress(done, len(paths))
		done++
		return ctx.Err()
	})
	if err == nil {
		for key := range p.indexer.known.Range {
			if !keys[key.(unit.Key)] {
				p.indexer.known.Delete(key)
			}
		}
	}
	return indexed, err
}

// job returns the current unit for a job, or nil.
func (p *pass) job(ctx context.Context, job unit.Job, realPath string) *unit.Unit {
	stored, _ := p.indexer.known.Load(job.Key())
	last, _ := stored.(attempt)
	switch {
	case last.unit != nil && p.survey.Current(last.unit, job):
		return last.unit.Reuse(job)
	case last.rejection != nil && time.Since(last.at) < retryAfter && p.survey.Stands(last.rejection, job), p.isOpen(realPath):
		return nil
	}
	var err error
	u := p.survey.Restore(job)
	if u != nil {
		err = p.background.Prepare(ctx, u)
	}
	if u == nil || err != nil {
		u, err = p.background.Load(ctx, unit.Request{Job: job, Previous: last.unit, Remember: true, Indexed: true})
	}
	if err != nil {
		last.rejection, _ = errors.AsType[*unit.Rejection](err)
		p.indexer.known.Store(job.Key(), attempt{last.unit, last.rejection, time.Now()})
		return nil
	}
	p.indexer.known.Store(job.Key(), attempt{unit: u})
	return u
}

// isOpen reports whether the editor's version stands for a file, so that compiling it would be wasted.
func (w *Workspace) isOpen(realPath string) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	for path, o := range w.open {
		if o.real == realPath && o.route == path {
			return true
		}
	}
	return false
}

// warm analyses the programs that have a new unit, unless they are too large to be used whole.
func (p *pass) warm(ctx context.Context, indexed files) error {
	p.mu.Lock()
	before, after := p.withOpen(p.indexed), p.withOpen(indexed)
	p.mu.Unlock()
	published := map[codec.Sum]bool{}
	for _, u := range before.linked().Units {
		published[u.Stamp()] = true
	}
	linked := after.linked()
	units := linked.Units
	isNew := func(u *unit.Unit) bool { return !published[u.Stamp()] }
	if !slices.ContainsFunc(units, isNew) {
		return nil
	}
	defer p.saver.add(units)
	for _, g := range p.background.Groups(linked, "") {
		if _, size := g.Size(); size > p.limits.whole || !slices.ContainsFunc(g.Units, isNew) {
			continue
		}
		// Any other failure shows when a file of the program is opened.
		if _, err := p.background.Analyse(ctx, g, nil); err != nil && (ctx.Err() != nil || p.background.Debug) {
			return err
		}
	}
	return nil
}
