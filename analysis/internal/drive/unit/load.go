package unit

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"
	"unique"

	"fencepost/analysis/internal/base/codec"
	"fencepost/analysis/internal/base/work"
	"fencepost/analysis/internal/drive/memo"
	"fencepost/analysis/internal/front/build"
	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/front/lower"
	"fencepost/analysis/internal/source"
	"fencepost/cache"
)

// Loader makes units. It is safe for concurrent use.
type Loader struct {
	clang *build.Clang
	disk  *disk
	texts texts
	shelf shelf

	systemNames sync.Map // a system header's path -> the identifiers in it
	macroSets   sync.Map // a file's path -> *macroSet
}

// NewLoader returns a loader that keeps what it can in store, which may be nil.
func NewLoader(clang *build.Clang, store *cache.Store) *Loader {
	return &Loader{clang: clang, disk: openDisk(store, clang.ID), texts: texts{limit: clang.Limits.Source}}
}

// Request says how to load a unit.
type Request struct {
	Job      Job
	Overlay  Overlay
	Previous *Unit // an earlier version, to take over what is remembered; may be nil
	Remember bool  // later versions are to reuse the work on this one
	Packed   bool  // hold the IR compressed, since many units will be held
	Indexed  bool  // Packed, and stored for [Survey.Restore]
}

// Reuse returns the code of u under the configuration of job, for which it must be current.
func (u *Unit) Reuse(job Job) *Unit { return &Unit{job, u.code} }

// Rejection is the error for a file that clang does not accept.
type Rejection struct {
	error
	inputs facts
}

func (r *Rejection) Unwrap() error { return r.error }

// Load compiles a file. The error is a message for the user, or that of ctx.
func (l *Loader) Load(ctx context.Context, pool *work.Pool, req Request) (*Unit, error) {
	base := req.baseline()
	if base == nil {
		return l.loadWhole(ctx, pool, req)
	}
	u, rejected := l.loadPatched(ctx, pool, req, base)
	if u != nil {
		return u, nil
	}
	u, err := l.loadWhole(ctx, pool, req)
	if rejected && err == nil {
		u.baseline = noBaseline // the emptying is at fault, and would be again
	}
	return u, err
}

// baseline returns the code to patch, or nil.
func (r Request) baseline() *baseline {
	if r.Previous == nil || !r.Remember || r.Packed || r.Indexed {
		return nil
	}
	return r.Previous.baseline()
}

func noBaseline() *baseline { return nil }

func (l *Loader) loadWhole(ctx context.Context, pool *work.Pool, req Request) (*Unit, error) {
	c := l.newCode()
	pack := make(chan *memo.Pack, 1)
	go func() { pack <- l.packFor(req) }() // while clang runs
	var out compiled
	err := pool.Do(ctx, func() (err error) {
		out, err = l.compileSteadily(ctx, req)
		return err
	})
	if c.pack = <-pack; out.texts == nil {
		return nil, err
	}
	if c.describeInputs(req.Job, out); err != nil {
		return nil, &Rejection{err, c.facts}
	}
	c.Funcs, c.Globals = make([]Function, len(out.module.Funcs)), slices.Clone(out.module.Globals())
	body := c.newBody(out.module)
	err = pool.Each(ctx, len(c.Funcs), func(i int) error {
		c.Funcs[i] = c.describeFunction(body, out.module.Funcs[i])
		return nil
	})
	if err != nil {
		return nil, err
	}
	c.link(slices.Clone(out.module.Undefined()))
	if err := pool.Do(ctx, func() error { return c.readStatements(ctx, req, out) }); err != nil {
		return nil, err
	}
	c.attachEntries()
	body.flags = req.Job.Command.Flags
	u := &Unit{req.Job, c}
	u.hold(body, out.packed, req.Indexed)
	return u, nil
}

func (l *Loader) packFor(req Request) *memo.Pack {
	switch {
	case !req.Remember:
		return nil
	case req.Previous != nil && req.Previous.pack != nil:
		return req.Previous.pack
	}
	return memo.DecodePack(l.disk.get(packEntry, req.Job))
}

// compiled is one run of clang.
type compiled struct {
	build.Output
	module *llvm.Module
	packed []byte
	texts  []*Text
}

// compileSteadily compiles until the texts that it returns are those that clang saw.
// One run will do, unless a header changes under clang or needs an overlay.
func (l *Loader) compileSteadily(ctx context.Context, req Request) (compiled, error) {
	const attempts = 3
	shown := Overlay{}
	paths := append([]string{req.Job.Command.File}, slices.Collect(maps.Keys(req.Overlay))...)
	if req.Previous != nil {
		for _, in := range req.Previous.Inputs[1:] {
			paths = append(paths, in.Path)
		}
	}
	for attempt := 1; ; attempt++ {
		start := time.Now()
		for _, path := range paths {
			// This foresees most overlays. Clang has the better message for a file that cannot be read.
			_, _, _ = l.readTexts([]string{path}, req.Overlay, shown, start)
		}
		out, failure := l.compile(ctx, req.Job.Command, shown, req.Packed || req.Indexed)
		if _, rejected := errors.AsType[*build.CompileError](failure); failure != nil && !rejected {
			return compiled{}, failure
		}
		var steady bool
		var err error
		paths = append(paths[:1], out.Headers...)
		out.texts, steady, err = l.readTexts(paths, req.Overlay, shown, start)
		if err == nil && steady || attempt == attempts {
			return out, cmp.Or(failure, err)
		}
	}
}

// readTexts reads files, and adds to shown those that clang must not take from
// the disk. They are steady if a clang that started at since saw the same.
func (l *Loader) readTexts(paths []string, overlay, shown Overlay, since time.Time) (texts []*Text, steady bool, err error) {
	steady = true
	for _, path := range paths {
		text, changed, err := l.texts.read(path)
		content, overlaid := overlay.find(path)
		if overlaid = overlaid && (err != nil || !bytes.Equal(content, text.Bytes)); overlaid {
			text = newText(path, content)
		} else if err != nil {
			return nil, false, err
		}
		content, altered := forClang(text)
		if earlier, seen := shown[path]; overlaid || altered || seen {
			shown[path], steady = content, steady && seen && bytes.Equal(earlier, content)
		} else {
			steady = steady && (changed.Before(since) || changed.After(time.Now()))
		}
		texts = append(texts, text)
	}
	return texts, steady, nil
}

// forClang returns a text as it is compiled: without #line, so that positions are true.
func forClang(text *Text) (content []byte, altered bool) {
	if blanked := source.WithoutLineDirectives(text.Bytes); blanked != nil {
		return blanked, true
	}
	return text.Bytes, false
}

func (l *Loader) compile(ctx context.Context, cmd build.Command, overlay Overlay, pack bool) (out compiled, err error) {
	out.Output, err = l.clang.Compile(ctx, cmd, overlay, func(r io.Reader) (err error) {
		if pack {
			packer := newPacker()
			defer func() { out.packed = packer.finish() }()
			r = io.TeeReader(r, packer)
		}
		out.module, err = llvm.Read(r, cmd.File)
		return err
	})
	if ctx.Err() != nil {
		err = ctx.Err()
	}
	return out, err
}

func (c *code) describeInputs(job Job, out compiled) {
	c.Texts = out.texts
	c.facts = facts{
		Command: codec.Hash(&job.Command), Rules: job.rulesSum(), SystemHeaders: shared(out.SystemHeaders),
		SystemSum: c.loader.Survey(nil).systemSum(out.SystemHeaders), Bounds: out.Bounds,
		Assembly: out.module != nil && out.module.Assembly, Mismatch: out.Mismatch,
	}
	for _, text := range out.texts {
		c.Inputs = append(c.Inputs, input{text.Path, text.Sum})
	}
	for i, b := range c.Bounds {
		c.Bounds[i].File = c.respell(llvm.Pos{File: b.File}).File
	}
	sortBounds(c.Bounds)
}

// shared makes paths, which are nearly the same for all units, take up room once.
func shared(paths []string) []string {
	for i, path := range paths {
		paths[i] = unique.Make(path).Value()
	}
	return paths
}

func (c *code) describeFunction(b *body, f *llvm.Func) Function {
	d := Function{
		Symbol: f.Decl.Symbol, Name: f.Decl.Name, Pos: c.respell(f.DeclPos()), Instructions: f.Instructions(),
		External: f.External, Weak: f.Weak, Inline: f.Inline, Exposed: f.Exposed,
	}
	if d.System = c.Text(d.Pos.File) == nil; d.System {
		d.Pos.File = strings.Clone(d.Pos.File)
	}
	if d.Weak && declaredInline(b.source(d.Pos.File), d) {
		d.Weak, d.Inline = false, true
	}
	if c.pack != nil || d.External && (d.Weak || d.Inline) {
		d.Digest = lower.Digest(f, b.source)
	}
	return d
}

// declaredInline tells a C99 inline function, which is made weak so that clang emits it, from one that the user made weak.
func declaredInline(file *source.File, f Function) bool {
	if file == nil {
		return false
	}
	definitions := file.Functions()
	i := slices.IndexFunc(definitions, func(d source.Function) bool { return d.Name == f.Name })
	if i < 0 {
		return false
	}
	head := file.Text[definitions[i].Head.Start:definitions[i].Head.End]
	return bytes.Contains(bytes.ToLower(head), []byte("inline"))
}

func (c *code) attachEntries() {
	if c.pack == nil {
		c.Entries = make([]*memo.Entry, len(c.Funcs))
		for i := range c.Entries {
			c.Entries[i] = new(memo.Entry)
		}
		return
	}
	digests := make([]codec.Sum, len(c.Funcs))
	for i := range digests {
		digests[i] = c.Funcs[i].Digest
	}
	c.Entries = c.pack.Entries(digests)
}

// Remembers reports whether work on the unit is kept for later versions.
func (u *Unit) Remembers() bool { return u.pack != nil }
