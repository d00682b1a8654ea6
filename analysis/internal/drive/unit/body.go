package unit

import (
	"bytes"
	"compress/flate"
	"context"
	"fmt"
	"slices"
	"sync"
	"weak"

	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/front/lower"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/source"
)

// shelfRoom is how many instructions of packed units stay unpacked. Each takes
// about half a kilobyte.
const shelfRoom = 200_000

// body is the bulky part of a unit.
type body struct {
	module  *llvm.Module
	source  lower.Source
	flags   []string // that it was compiled with; only for a baseline
	patch   *patch   // if the module holds only some of the functions
	lowered sync.Map // the index of a function -> its IR, left by Lower for its next caller
}

func (c *code) newBody(module *llvm.Module) *body {
	var sources sync.Map // holds each file's tokens for as long as the body lives
	return &body{
		module: module,
		source: func(path string) *source.File {
			return remember(&sources, path, func() *source.File {
				if text := c.Text(path); text != nil {
					return text.Source()
				}
				return nil
			})
		},
	}
}

// function returns one of the unit's functions, with the texts that its positions refer to.
func (b *body) function(i int) (*llvm.Func, lower.Source) {
	switch {
	case b.patch == nil:
		return b.module.Funcs[i], b.source
	case b.patch.funcs[i] != nil:
		return b.patch.funcs[i], b.source
	}
	return b.patch.base.shelf.resident.function(i)
}

// shelfState says where a unit's body is.
type shelfState struct {
	resident *body // nil for a packed unit

	mu       sync.Mutex
	unpacked weak.Pointer[body]
	packed   []byte // nil if it is on disk
}

// shelf keeps the bodies that were unpacked last from being collected.
type shelf struct {
	mu     sync.Mutex
	bodies []shelved
	size   int
}

type shelved struct {
	body *body
	size int
}

func (s *shelf) put(b *body, size int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.bodies, s.size = append(s.bodies, shelved{b, size}), s.size+size
	// The newest few stay whatever their size, since workers may be in the middle of them.
	const inUse = 4
	for s.size > shelfRoom && len(s.bodies) > inUse {
		s.size -= s.bodies[0].size
		s.bodies = slices.Delete(s.bodies, 0, 1)
	}
}

// Tidy lets go of the bodies of all packed units.
func (l *Loader) Tidy() {
	l.shelf.mu.Lock()
	defer l.shelf.mu.Unlock()
	l.shelf.bodies, l.shelf.size = nil, 0
}

// Weight is the memory that the unit takes while it is unpacked, in instructions.
func (u *Unit) Weight() int {
	const fileCost = 500 // types, declarations and buffers
	return fileCost + u.Instructions()
}

// Packed reports whether the unit's IR takes up little memory when it is not in use.
func (u *Unit) Packed() bool { return u.shelf.resident == nil }

func (u *Unit) hold(b *body, packed []byte, indexed bool) {
	if packed == nil {
		u.shelf.resident = b
		return
	}
	if !indexed || !u.loader.disk.putUnit(u, packed) {
		u.shelf.packed = packed
	}
	u.shelve(b)
}

func (u *Unit) shelve(b *body) {
	u.shelf.unpacked = weak.Make(b)
	u.loader.shelf.put(b, u.Weight())
}

func (u *Unit) body(ctx context.Context) (*body, error) {
	if !u.Packed() {
		return u.shelf.resident, nil
	}
	u.shelf.mu.Lock()
	defer u.shelf.mu.Unlock()
	if b := u.shelf.unpacked.Value(); b != nil {
		return b, nil
	}
	module, err := u.unpack(ctx)
	if err != nil {
		return nil, err
	}
	b := u.newBody(module)
	u.shelve(b)
	return b, nil
}

// unpack reads the IR again. If the disk has lost it, the unit's own texts are compiled again.
func (u *Unit) unpack(ctx context.Context) (*llvm.Module, error) {
	packed := u.shelf.packed
	if packed == nil {
		packed = u.loader.disk.getIR(u)
	}
	if packed != nil {
		return llvm.Read(flate.NewReader(bytes.NewReader(packed)), u.Path())
	}
	overlay := Overlay{}
	for _, text := range u.Texts {
		overlay[text.Path], _ = forClang(text)
	}
	out, err := u.loader.compile(ctx, u.Job.Command, overlay, true)
	if err != nil {
		return nil, err
	}
	b := u.newBody(out.module)
	if !slices.EqualFunc(out.module.Funcs, u.Funcs, func(f *llvm.Func, known Function) bool {
		return lower.Digest(f, b.source) == known.Digest
	}) {
		return nil, fmt.Errorf("%s now compiles to other code than when it was indexed", u.Path())
	}
	u.shelf.packed = out.packed
	return out.module, nil
}

// UnavailableError wraps the reason why a unit's IR cannot be had again.
type UnavailableError struct{ error }

func (e UnavailableError) Unwrap() error { return e.error }

// Lower returns one of Funcs in our own IR. With keep, the next call need not lower it again.
func (u *Unit) Lower(ctx context.Context, i int, keep bool) (*ir.Func, error) {
	b, err := u.body(ctx)
	if err != nil {
		return nil, UnavailableError{err}
	}
	left, _ := b.lowered.LoadAndDelete(i)
	fn, _ := left.(*ir.Func)
	if fn == nil {
		if fn, err = lower.Func(b.function(i)); err != nil {
			return nil, err
		}
	}
	if keep {
		b.lowered.Store(i, fn)
	}
	return fn, nil
}

// Position returns the place of an instruction of one of Funcs; zero if it cannot be had.
func (u *Unit) Position(ctx context.Context, i int, at ir.Loc) llvm.Pos {
	b, err := u.body(ctx)
	if err != nil {
		return llvm.Pos{}
	}
	f, _ := b.function(i)
	pos := u.respell(f.Pos(at))
	if b.patch != nil && b.patch.funcs[i] == nil {
		return b.patch.move(pos)
	}
	return pos
}

// GlobalPosition returns where the unit defines a global; zero if it does not.
func (u *Unit) GlobalPosition(ctx context.Context, g ir.Symbol) llvm.Pos {
	b, err := u.body(ctx)
	if err != nil {
		return llvm.Pos{}
	}
	if p := b.patch; p != nil {
		if old := p.base.globalPos(g); old.Line > 0 && !p.replaces(old) {
			return p.move(old)
		}
	}
	return u.respell(b.module.GlobalPos(g))
}

// packer compresses IR as it is read.
type packer struct {
	*flate.Writer
	out bytes.Buffer
}

var packers = sync.Pool{New: func() any {
	p := new(packer)
	p.Writer, _ = flate.NewWriter(&p.out, flate.BestSpeed) // fails only for a wrong level
	return p
}}

func newPacker() *packer { return packers.Get().(*packer) }

func (p *packer) finish() []byte {
	_ = p.Close() // it writes to memory
	packed := bytes.Clone(p.out.Bytes())
	p.out.Reset()
	p.Reset(&p.out)
	packers.Put(p)
	return packed
}
