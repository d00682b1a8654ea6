// Package workspace keeps the files of an editing session, so that each open
// one is analysed as a part of its programs. It knows nothing of the protocol.
package workspace

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"

	"fencepost/analysis/internal/base/codec"
	"fencepost/analysis/internal/drive/program"
	"fencepost/analysis/internal/drive/project"
	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/tell/diag"
	"fencepost/analysis/internal/tell/report"
)

// Workspace is safe for concurrent use. Its lock is never held over real work.
type Workspace struct {
	pipeline program.Pipeline
	project  *project.Project
	strict   report.Strictness
	limits   limits
	saver    saver
	indexer  indexer

	mu      sync.Mutex
	indexed files
	open    map[string]*opened // by path, as it was given

	stopPreparing func()
}

// files holds each file by its real path. A published map never changes.
type files map[string]file

// file has no units if it is excluded, not C, or more than the index has room for.
type file struct {
	path   string
	units  []*unit.Unit
	failed bool // one of its commands
}

// opened is the last analysis of an open file.
type opened struct {
	real    string
	overlay unit.Overlay // its own text
	route   string       // the file that was compiled
	file
	excluded bool
	company  codec.Sum // of the other units of its programs
	relink   bool      // only the company has changed, so clang need not run; guarded by Workspace.mu
}

// New returns a workspace that knows no file.
func New(pipeline program.Pipeline, project *project.Project, strict report.Strictness) *Workspace {
	return &Workspace{
		pipeline: pipeline, project: project, strict: strict, limits: defaultLimits,
		open: map[string]*opened{}, stopPreparing: func() {},
	}
}

// Analysis is the result for one file.
type Analysis struct {
	*program.Explorer
	Findings []diag.Finding
	Text     []byte
	Stats    program.Stats
}

// Analyse analyses the file at path with a text, or as it is on disk if that is nil.
func (w *Workspace) Analyse(ctx context.Context, path string, text []byte) (*Analysis, error) {
	defer w.pipeline.Pool.Claim()()
	scan := w.project.Scan()
	o, err := w.load(ctx, scan, path, text)
	if err != nil {
		return nil, err
	}
	world := w.world().with(unit.RealPath(o.route), o.file)
	linked := world.linked()
	for _, m := range unit.Misfits(o.units, linked.Units) {
		if !m.Prototype { // the definition may not be indexed yet
			return nil, m
		}
	}
	groups := w.limits.focus(w.pipeline.Groups(linked, o.route), o.route)
	o.company, o.excluded = company(groups, o.route), scan.Excluded(path)

	own := o.units[0].Text(path)
	totals := program.NewTotals(program.Options{Strictness: w.strict, Shows: func(u *unit.Unit, file string) bool {
		return (o.route == path || u.Text(file) == u.Text(path)) && !scan.Excluded(file)
	}})
	views, err := w.review(ctx, groups, o.units, totals)
	if err != nil {
		return nil, err
	}
	a := &Analysis{Explorer: totals.Explore(path, views), Text: own.Bytes, Stats: totals.Stats(1)}
	a.Findings, _ = totals.Results(func(file string) string {
		if file == own.Path {
			return path
		}
		return file
	})

	w.mu.Lock()
	defer w.mu.Unlock()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	w.open[path] = o
	w.prepare(a.Explorer)
	for _, g := range groups {
		w.saver.add(g.Units)
	}
	return a, nil
}

// prepare readies the newest result for hovers, behind any analysis. It needs the lock.
func (w *Workspace) prepare(e *program.Explorer) {
	w.stopPreparing()
	ctx, cancel := context.WithCancel(context.Background())
	w.stopPreparing = cancel
	go e.Prepare(ctx, w.pipeline.Pool.Background())
}

func (w *Workspace) review(ctx context.Context, groups []program.Group, units []*unit.Unit, totals *program.Totals) ([]*program.View, error) {
	views := make([]*program.View, len(groups))
	err := w.pipeline.Pool.Spread(ctx, len(groups), func(ctx context.Context, i int) error {
		own := slices.IndexFunc(units, func(u *unit.Unit) bool { return slices.Contains(groups[i].Units, u) })
		prog, err := w.pipeline.Analyse(ctx, groups[i], nil)
		if err == nil && own >= 0 {
			views[i], err = w.pipeline.Review(ctx, prog, units[own], totals)
		}
		return err
	})
	return slices.DeleteFunc(views, func(v *program.View) bool { return v == nil }), err
}

// load compiles what it takes to see the file.
func (w *Workspace) load(ctx context.Context, scan *project.Scan, path string, text []byte) (*opened, error) {
	o := &opened{real: unit.RealPath(path)}
	if text == nil {
		onDisk, err := w.pipeline.Loader.Read(path)
		if err != nil {
			return nil, err
		}
		text = onDisk.Bytes
	}
	o.overlay = unit.Overlay{path: text}
	var failure error
	for _, o.route = range scan.Routes(path) {
		jobs, err := scan.Jobs(o.route)
		if err != nil {
			return nil, err
		}
		units, errs := make([]*unit.Unit, len(jobs)), make([]error, len(jobs))
		if err := w.pipeline.Pool.Spread(ctx, len(jobs), func(ctx context.Context, i int) error {
			units[i], errs[i] = w.loadJob(ctx, path, o.overlay, jobs[i])
			return ctx.Err()
		}); err != nil {
			return nil, err
		}
		o.path, o.failed = o.route, slices.Contains(units, nil)
		if o.units = slices.DeleteFunc(units, func(u *unit.Unit) bool { return u == nil || u.Text(path) == nil }); len(o.units) > 0 {
			return o, nil
		}
		// Where a header fails both ways, the error in its usual setting says more.
		if failure == nil {
			failure = errs[0]
		}
	}
	if failure == nil {
		failure = errors.New("clang did not read the file")
	}
	return nil, failure
}

func (w *Workspace) loadJob(ctx context.Context, path string, overlay unit.Overlay, job unit.Job) (*unit.Unit, error) {
	previous, relink := w.previous(path, job)
	if relink && w.pipeline.Loader.Survey(overlay).Current(previous, job) {
		return previous.Reuse(job), nil
	}
	return w.pipeline.Load(ctx, unit.Request{Job: job, Overlay: overlay, Previous: previous, Remember: true})
}

// previous returns the latest unit that the job gave, if any.
func (w *Workspace) previous(path string, job unit.Job) (u *unit.Unit, relink bool) {
	realPath := unit.RealPath(job.Command.File)
	w.mu.Lock()
	defer w.mu.Unlock()
	if o := w.open[path]; o != nil {
		if u := find(o.units, job); u != nil {
			relink, o.relink = o.relink, false
			return u, relink
		}
	}
	return find(w.indexed[realPath].units, job), false
}

func find(units []*unit.Unit, job unit.Job) *unit.Unit {
	if i := slices.IndexFunc(units, func(u *unit.Unit) bool { return u.Key() == job.Key() }); i >= 0 {
		return units[i]
	}
	return nil
}

// world returns the indexed files, with the open ones as the editor has them.
func (w *Workspace) world() files {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.withOpen(w.indexed)
}

func (w *Workspace) withOpen(indexed files) files {
	world := files{}
	maps.Copy(world, indexed)
	for _, path := range slices.Sorted(maps.Keys(w.open)) {
		if o := w.open[path]; o.route == path && !o.excluded && !o.isHeader() {
			world[o.real] = o.file
		}
	}
	return world
}

// with returns a copy with another version of a file.
func (f files) with(path string, version file) files {
	changed := files{}
	maps.Copy(changed, f)
	changed[path] = version
	return changed
}

func (f files) linked() (all program.Files) {
	for _, path := range slices.Sorted(maps.Keys(f)) {
		switch all.Units = append(all.Units, f[path].units...); {
		case f[path].failed:
			all.Failed = append(all.Failed, f[path].path)
		case len(f[path].units) == 0:
			all.Nearby = append(all.Nearby, f[path].path)
		}
	}
	return all
}

// Forget closes a file. Other files then see it as it is on disk.
func (w *Workspace) Forget(path string) {
	w.mu.Lock()
	o := w.open[path]
	delete(w.open, path)
	w.mu.Unlock()
	if o == nil || o.route != path || !w.indexer.covers(o.real) {
		return
	}
	survey := w.pipeline.Loader.Survey(nil)
	current := func(units []*unit.Unit) bool { return len(units) > 0 && survey.Current(units[0], units[0].Job) }
	w.mu.Lock()
	indexed := w.indexed[o.real].units
	w.mu.Unlock()
	if current(indexed) || !current(o.units) {
		return
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.indexed = w.indexed.with(o.real, o.file)
}

// Close writes to the cache what is still waiting.
func (w *Workspace) Close() { w.saver.flush() }
