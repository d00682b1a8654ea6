package unit

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"

	"fencepost/analysis/internal/base/codec"
	"fencepost/analysis/internal/base/work"
	"fencepost/analysis/internal/front/build"
	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/ir"
)

// Most saves change the bodies of a few functions. Clang then gets the file with
// the other bodies emptied, and those functions are taken from the last compile of
// the whole. Wherever the result might differ from a new whole compile, there is one.

// A patch puts functions of one module in the place of those of a baseline.
type patch struct {
	*edit
	base  *baseline
	funcs []*llvm.Func // by function of the baseline; nil where that stands
}

// loadPatched returns nil if the file has to be compiled whole.
// It also says whether clang rejected the emptied file.
func (l *Loader) loadPatched(ctx context.Context, pool *work.Pool, req Request, base *baseline) (u *Unit, rejected bool) {
	survey, path := l.Survey(req.Overlay), req.Job.Command.File
	text, others := survey.text(path), base.facts
	others.Inputs = others.Inputs[1:]
	if text == nil || !survey.holds(&others, req.Job) {
		return nil, false
	}
	file := text.Source()
	e := editBetween(base, file)
	if e == nil || !e.small() {
		return nil, false
	}
	content, _ := forClang(text)
	control := make(chan *legacy, 1)
	go func() { // while clang runs
		defer close(control)
		if slices.Contains(e.changed, true) {
			control <- l.control(ctx, pool, req, base, e)
		}
	}()
	out, err := l.compileAs(ctx, pool, req, e.emptied(file, e.after, content, base.mayEmpty))
	old, edited := <-control
	if _, rejected = errors.AsType[*build.CompileError](err); err != nil {
		return nil, rejected
	}
	if out.Mismatch != base.Mismatch || edited && (old == nil || !base.keeps(old, legacyOf(out, e.after))) {
		return nil, false
	}
	c := l.newCode()
	c.pack, c.baseline, out.texts[0] = base.pack, base.baseline, text
	c.describeInputs(req.Job, out)
	b := c.newBody(out.module)
	b.source(path) // keeps the tokens
	b.patch = &patch{edit: e, base: base, funcs: make([]*llvm.Func, len(base.Funcs))}
	if !slices.Equal(c.Inputs[1:], others.Inputs) || c.SystemSum != others.SystemSum || !c.patchFunctions(b) || !c.patchNames(b) ||
		!c.patchStatements(b.patch) {
		return nil, false
	}
	c.patchBounds(b.patch)
	c.attachEntries()
	c.shelf.resident = b
	return &Unit{req.Job, c}, false
}

// compileAs compiles the file of a request with another text.
func (l *Loader) compileAs(ctx context.Context, pool *work.Pool, req Request, text []byte) (out compiled, err error) {
	overlay, path := Overlay{}, req.Job.Command.File
	maps.Copy(overlay, req.Overlay)
	maps.DeleteFunc(overlay, func(other string, _ []byte) bool { return RealPath(other) == RealPath(path) })
	overlay[path], req.Overlay = text, overlay
	err = pool.Do(ctx, func() (err error) {
		out, err = l.compileSteadily(ctx, req)
		return err
	})
	return out, err
}

// small reports whether most of the code is unchanged.
func (e *edit) small() bool {
	all, changed := 0, 0
	for i, b := range e.after {
		size := b.inside.End - b.inside.Start
		if all += size; e.changed[i] {
			changed += size
		}
	}
	return 3*changed < 2*all
}

func (p *patch) inFile(pos llvm.Pos) bool { return pos.File == p.base.Texts[0].Path }

// replaces reports whether a position of the baseline is in a changed function.
func (p *patch) replaces(pos llvm.Pos) bool { return p.inFile(pos) && p.touches(p.before, pos.Line) }

// holds reports whether a new position is in a changed function.
func (p *patch) holds(pos llvm.Pos) bool { return p.inFile(pos) && p.touches(p.after, pos.Line) }

// move returns where a position of the baseline now is.
func (p *patch) move(pos llvm.Pos) llvm.Pos {
	if p.inFile(pos) && pos.Line > 0 {
		pos.Line = p.moved(pos.Line)
	}
	return pos
}

// globalPos is a position of the baseline.
func (b *baseline) globalPos(g ir.Symbol) llvm.Pos {
	return b.respell(b.shelf.resident.module.GlobalPos(g))
}

// patchFunctions fails unless the file has the same functions as before, in the expected places.
func (c *code) patchFunctions(b *body) bool {
	p, found := b.patch, 0
	c.Funcs = slices.Clone(p.base.Funcs)
	for _, f := range b.module.Funcs {
		i, ok := p.base.funcAt[f.Decl.Symbol]
		if !ok || f.Exposed != c.Funcs[i].Exposed {
			return false
		}
		old := c.Funcs[i].Pos
		if !p.replaces(old) {
			continue
		}
		if p.base.usesEarly(f, old.Line) || p.base.usesEarly(p.base.shelf.resident.module.Funcs[i], old.Line) {
			return false
		}
		// The debug info on a struct may have come from a body that is now empty.
		if slices.ContainsFunc(f.Mentions().Types, func(t codec.Sum) bool { return !p.base.types[t] }) {
			return false
		}
		if p.funcs[i], c.Funcs[i] = f, c.describeFunction(b, f); !p.holds(c.Funcs[i].Pos) {
			return false
		}
		found++
	}
	for i, f := range p.base.Funcs {
		if p.replaces(f.Pos) {
			found--
		} else {
			c.Funcs[i].Pos = p.move(f.Pos)
		}
	}
	return found == 0
}

// patchNames works out the globals and the undefined names. It fails where a
// change to one may bring in or leave out others.
func (c *code) patchNames(b *body) bool {
	p, base := b.patch, b.patch.base
	lost, gained := p.mentions()
	gone := func(symbol ir.Symbol) bool { return lost[symbol] > 0 && lost[symbol] == base.mentioned[symbol] }
	fresh := map[ir.Symbol]*ir.Global{}
	for _, g := range b.module.Globals() {
		fresh[g.Symbol] = g
	}
	for i, old := range base.Globals {
		g, own := fresh[old.Symbol], p.replaces(base.globalPos(old.Symbol))
		same := g != nil && codec.Hash(g) == base.globalSums()[i]
		shared := old.Name == "" && !gone(old.Symbol) && (lost[old.Symbol] > 0) != gained[old.Symbol]
		leaves := own && old.Name != "" || gone(old.Symbol)
		switch {
		case shared: // a literal stands where it is first emitted
			return false
		case same || g == nil && !leaves:
			c.Globals = append(c.Globals, old)
			delete(fresh, old.Symbol)
		case !leaves || slices.ContainsFunc(old.Init, func(cell ir.Cell) bool { return cell.Target != "" }):
			return false
		}
	}
	c.Globals = slices.AppendSeq(c.Globals, maps.Values(fresh))
	for symbol := range lost {
		if i, ok := base.funcAt[symbol]; ok && base.Funcs[i].System && gone(symbol) && !gained[symbol] {
			return false
		}
	}
	undefined := slices.DeleteFunc(slices.Clone(base.Link.Uses), gone)
	c.link(append(undefined, b.module.Undefined()...))
	return true
}

// mentions counts what the changed functions mentioned, and lists what they now do.
func (p *patch) mentions() (lost map[ir.Symbol]int, gained map[ir.Symbol]bool) {
	lost, gained = map[ir.Symbol]int{}, map[ir.Symbol]bool{}
	for i, f := range p.funcs {
		if f == nil {
			continue
		}
		for _, symbol := range p.base.shelf.resident.module.Funcs[i].Mentions().Symbols {
			lost[symbol]++
		}
		for _, symbol := range f.Mentions().Symbols {
			gained[symbol] = true
		}
	}
	return lost, gained
}

// patchBounds keeps clang's new reports on the changed functions, and the old ones on the rest.
func (c *code) patchBounds(p *patch) {
	c.Bounds = slices.DeleteFunc(c.Bounds, func(r build.BoundsReport) bool { return !p.holds(llvm.Pos{File: r.File, Line: r.Line}) })
	for _, r := range p.base.Bounds {
		if at := (llvm.Pos{File: r.File, Line: r.Line}); !p.replaces(at) {
			r.Line = p.move(at).Line
			c.Bounds = append(c.Bounds, r)
		}
	}
	sortBounds(c.Bounds)
}

func sortBounds(reports []build.BoundsReport) {
	slices.SortStableFunc(reports, func(a, b build.BoundsReport) int { return cmp.Or(cmp.Compare(a.File, b.File), a.Line-b.Line) })
}
