// Package unit turns a compile command into a translation unit: its functions,
// what is remembered of them, and the texts that it was made from.
//
// It knows nothing of other units. A unit never changes; its IR may be packed
// away, and comes back when it is needed.
package unit

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"fencepost/analysis/internal/base/codec"
	"fencepost/analysis/internal/drive/memo"
	"fencepost/analysis/internal/front/build"
	"fencepost/analysis/internal/front/config"
	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/front/stated"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/whole/link"
)

// Job is one way to compile a file.
type Job struct {
	Command build.Command
	Variant int // which of the file's commands
	Config  *config.Config
}

// Key is the same for all versions of a job.
type Key struct {
	File    string
	Variant int
}

// Key identifies the job.
func (j Job) Key() Key { return Key{j.Command.File, j.Variant} }

// Unit is a compiled file under a configuration.
type Unit struct {
	Job
	*code
}

// code is what depends on nothing in the configuration but its contracts.
type code struct {
	facts
	Texts   []*Text       // of Inputs
	Entries []*memo.Entry // by function

	loader     *Loader
	pack       *memo.Pack // nil if nothing is remembered
	shelf      shelfState
	globalSums func() []codec.Sum
	unused     func() []bool
	entrances  func() Entrances
	realPath   func() string
	headers    func() Headers
	baseline   func() *baseline // for the next version
	paths      sync.Map         // as the debug info spells it -> *Text, nil for a system header
}

// facts is the part of a unit that is plain data, and outlives a restart.
type facts struct {
	Command       codec.Sum
	Rules         codec.Sum // of the contracts in the configuration
	Inputs        []input   // the file, then the user's headers
	SystemHeaders []string
	SystemSum     codec.Sum

	Funcs    []Function
	Globals  []*ir.Global
	Link     link.Names
	Assembly bool // outside functions
	Bounds   []build.BoundsReport
	Mismatch string // see [build.Output]

	Statements stated.Statements
}

type input struct {
	Path string
	Sum  codec.Sum
}

// Function is what is known of a definition without its body.
type Function struct {
	Symbol       ir.Symbol
	Name         string
	Pos          llvm.Pos
	Instructions int
	Digest       codec.Sum // zero for most functions if nothing is remembered

	External bool
	Weak     bool // another definition may replace it
	Inline   bool // other files may hold the same definition
	Exposed  bool // it has callers that no code shows
	System   bool // it stands in a system header
}

// Path is the file that was compiled.
func (u *Unit) Path() string { return u.Job.Command.File }

// RealPath is Path with its links followed.
func (u *Unit) RealPath() string { return u.realPath() }

// Stamp differs between units whose inputs or configuration do.
func (u *Unit) Stamp() codec.Sum {
	return codec.Hash(&struct {
		code      codec.Sum
		dir, text string
	}{u.stamp(), u.Config.Dir, u.Config.Text})
}

func (f *facts) stamp() codec.Sum {
	return codec.Hash(&facts{Command: f.Command, Rules: f.Rules, Inputs: f.Inputs, SystemSum: f.SystemSum})
}

// SameCode reports whether two units of one file are known to hold the same program text.
// Only a unit that remembers has the digests that tell.
func (u *Unit) SameCode(other *Unit) bool {
	return u.Remembers() && other.Remembers() && u.Mismatch == other.Mismatch && u.Assembly == other.Assembly &&
		slices.Equal(u.Funcs, other.Funcs) && slices.Equal(u.globalSums(), other.globalSums()) &&
		slices.Equal(u.Statements.Contracts, other.Statements.Contracts)
}

// Instructions is the size of all the functions.
func (c *code) Instructions() (n int) {
	for i := range c.Funcs {
		n += c.Funcs[i].Instructions
	}
	return n
}

// GlobalSum returns the hash of one of Globals.
func (u *Unit) GlobalSum(i int) codec.Sum { return u.globalSums()[i] }

func (l *Loader) newCode() *code {
	c := &code{loader: l}
	c.unused, c.baseline = sync.OnceValue(c.findUnused), sync.OnceValue(c.newBaseline)
	c.entrances, c.headers = sync.OnceValue(c.findEntrances), sync.OnceValue(c.readHeaders)
	c.realPath = sync.OnceValue(func() string { return RealPath(c.Inputs[0].Path) })
	c.globalSums = sync.OnceValue(func() []codec.Sum {
		sums := make([]codec.Sum, len(c.Globals))
		for i, g := range c.Globals {
			sums[i] = codec.Hash(g)
		}
		return sums
	})
	return c
}

// Text returns the user's file with a path, under any of its names; nil if the unit has none.
func (c *code) Text(path string) *Text {
	return remember(&c.paths, path, func() *Text {
		i := slices.IndexFunc(c.Texts, func(t *Text) bool { return t.Path == path })
		if _, system := slices.BinarySearch(c.SystemHeaders, path); i < 0 && !system && path != "" {
			target := RealPath(path)
			i = slices.IndexFunc(c.Texts, func(t *Text) bool { return RealPath(t.Path) == target })
		}
		if i < 0 {
			return nil
		}
		return c.Texts[i]
	})
}

// respell gives a position the path that the unit's inputs have.
func (c *code) respell(pos llvm.Pos) llvm.Pos {
	if text := c.Text(pos.File); text != nil {
		pos.File = text.Path
	}
	return pos
}

// WrapPrefix starts the name of a function to which the linker's --wrap sends the calls of another.
const WrapPrefix = "__wrap_"

// link lists what the unit offers to others, and what it needs of them. Names
// are sorted, so that nothing depends on the order in which clang emits them.
func (c *code) link(undefined []ir.Symbol) {
	slices.Sort(undefined)
	slices.SortFunc(c.Globals, func(a, b *ir.Global) int { return cmp.Compare(a.Symbol, b.Symbol) })
	file := link.Names{Uses: slices.Compact(undefined)}
	for _, f := range c.Funcs {
		switch {
		case !f.External:
		case f.Weak || f.Inline || f.System:
			file.Offers = append(file.Offers, f.Symbol)
		default:
			file.Defines = append(file.Defines, f.Symbol)
			if wrapped, ok := strings.CutPrefix(f.Name, WrapPrefix); ok && !slices.Contains(file.Uses, ir.Symbol(wrapped)) {
				file.Uses = append(file.Uses, ir.Symbol(wrapped))
				slices.Sort(file.Uses)
			}
		}
	}
	for _, g := range c.Globals {
		if name, _, ok := llvm.Alias(g); ok {
			file.Defines = append(file.Defines, name)
		}
		switch _, declared := slices.BinarySearch(file.Uses, g.Symbol); {
		case !g.External || declared:
		case g.Defined && len(g.Init) > 0:
			file.Defines = append(file.Defines, g.Symbol)
		default: // old C repeats `int n;` in every file, and expects the linker to merge them
			file.Offers = append(file.Offers, g.Symbol)
		}
	}
	slices.Sort(file.Defines)
	slices.Sort(file.Offers)
	c.Link = file
}
